import { existsSync, lstatSync, statSync } from "node:fs";
import { basename } from "node:path";
import { errorCode } from "../kit/errors.js";
import { type Item, isRecord, timeOf } from "../records/batch.js";
import { BlockFile, isParquet } from "./block/file.js";
import { FileBytes } from "./bytes.js";
import { type Fingerprint, fingerprintOf } from "./fingerprint.js";
import { areInOrder, firstItems, samplesOf, tailOf } from "./journal/probe.js";
import { blockPathOf, isRecordedName } from "./names.js";
import { isSideline } from "./tally.js";

/** One file of an archive, as far as its first and last bytes tell. */
export interface Part {
  path: string;
  /** A block is Parquet, and a journal is a capture in UTF-8. Any other file or pipe is read from start to end. */
  kind: "block" | "journal" | "other";
  size: number;
  /** The time of its first item. It is -Infinity while unknown. */
  start: number;
  /** No item lies outside these. They are infinite where unknown. */
  from: number;
  until: number;
  /** Some of its TLCs, by which the files of one recorder are recognised. */
  tlcs: readonly string[];
  /**
   * Whether it has neither SPATEMs nor events, like a log export's file of MAPEMs. Such a file supplements the others,
   * and does not tell when tlex was listening.
   */
  isSideline?: boolean;
  /** The TLCs that the first line of a journal lists as connected. Absent if that line is no `capture` event. */
  opensWith?: readonly string[];
  /** The last item of a journal. */
  last?: Item;
  /** The fingerprint of the file, or for a block that of its source. A pipe has none. */
  source?: Fingerprint;
  /** Whether tlex wrote it under this name, so that tlex may remove it. */
  isOurs: boolean;
  /** Other files with the same records, which are not read. */
  copies: Part[];
  /** The neighbours in its track. */
  previous?: Part;
  next?: Part;
}

/** Throws an `UnknownFile` for a Parquet file that is damaged or not ours. */
export function describePart(path: string): Part {
  const unknown = { size: 0, start: -Infinity, from: -Infinity, until: Infinity, tlcs: [], isOurs: false };
  const part: Part = { path, kind: "other", ...unknown, copies: [] };
  if (path === "-" || statSync(path, { throwIfNoEntry: false })?.isFile() === false) return part;
  const file = openOrItsBlock(path);
  try {
    const described = { ...part, path: file.path, size: file.size };
    const found = isParquet(file) ? describeBlock(file) : describeCapture(file, described.size);
    return { ...described, ...found, isOurs: found.isOurs === true && !isLink(file.path) };
  } finally {
    file.close();
  }
}

/** Opens a file, or the block that replaced it if it was compacted a moment ago. */
export function openOrItsBlock(path: string): FileBytes {
  try {
    return new FileBytes(path);
  } catch (error) {
    // On Windows, a file that is being removed gives EPERM.
    const isGone = errorCode(error) === "ENOENT" || errorCode(error) === "EPERM";
    if (isGone && isRecordedName(path) && existsSync(blockPathOf(path))) return new FileBytes(blockPathOf(path));
    throw error;
  }
}

function isLink(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() === true;
}

function describeBlock(file: FileBytes): Partial<Part> {
  const { name, source, start, from, until, hasUntimed, isSideline, sample } = new BlockFile(file).summary;
  const bounds = hasUntimed || from === null || until === null ? {} : { from, until };
  const times = { start: start ?? -Infinity, ...bounds };
  return { kind: "block", ...times, tlcs: sample, isSideline, source, isOurs: name === basename(file.path) };
}

function describeCapture(file: FileBytes, size: number): Partial<Part> {
  const source = fingerprintOf(file, size);
  const items = firstItems(file);
  const [first] = items;
  const start = first && timeOf(first);
  // A recorder that is killed as it starts a file leaves it empty.
  if (!first || start === undefined) return { source, isOurs: size === 0 && isRecordedName(file.path) };
  const opensWith = !isRecord(first) && first.event === "capture" ? first.tlcs : undefined;
  const isOurs = isRecordedName(file.path);
  const part: Partial<Part> = { kind: "journal", start, ...judgeBy(items), opensWith, source, isOurs };
  if (isOurs) part.isSideline = false;
  // Only the recorder is known to write in order of time. A file with another name may have been joined from several.
  if (!isOurs && !(opensWith && areInOrder(samplesOf(file, size)))) return part;
  const last = tailOf(file, size)?.last;
  const until = (last && timeOf(last)) ?? Infinity;
  return until < start ? { ...part, last } : { ...part, from: start, until, last };
}

/** What the first items of a file tell of it. */
export function judgeBy(items: readonly Item[]): Pick<Part, "tlcs" | "isSideline"> {
  const lists = items.map((item) => {
    if (isRecord(item)) return item.tlc ?? [];
    return item.event === "scope" ? item.added : item.event === "tick" ? [] : item.tlcs;
  });
  return { tlcs: [...new Set(lists.flat())], isSideline: items.every(isSideline) };
}
