import { basename } from "node:path";

const RECORDED_NAME = /^tlex-\d{8}T\d{6}Z(_\d{4,})?\.ndjson\.gz$/;
const KEPT_MAPS = ".maps.parquet";

/** "tlex-20260302T081504Z", or with a number for later files of the same second. */
export function stemAt(time: number, number: number): string {
  const stamp = new Date(time).toISOString().replace(/[-:]|\.\d+/g, "");
  return `tlex-${stamp}${number ? `_${String(number).padStart(4, "0")}` : ""}`;
}

/** Whether `record` gave the file its name. No capture with any other name is ever removed. */
export function isRecordedName(path: string): boolean {
  return RECORDED_NAME.test(basename(path));
}

function stemOf(path: string): string {
  return path.replace(/(\.[a-z]{2,7})?(\.gz)?$/i, "");
}

/** Where the block of a capture goes. */
export function blockPathOf(path: string): string {
  return `${stemOf(path)}.parquet`;
}

/** Where the MAPEMs that this file needs are kept, once the files before it have been removed. */
export function keptMapsPathOf(path: string): string {
  return stemOf(path) + KEPT_MAPS;
}

export function isKeptMapsPath(path: string): boolean {
  return path.endsWith(KEPT_MAPS);
}
