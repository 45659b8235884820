import { parseLine } from "../../formats/capture/line.js";
import { isGzip } from "../../formats/gunzip.js";
import { type Item, timeOf } from "../../records/batch.js";
import type { FileBytes } from "../bytes.js";
import { lastMember, startsAfter, textAt } from "./members.js";

/** Enough for the first lines, and then for a first line that lists ten thousand TLCs. */
const HEAD_SIZES = [4096, 128 * 1024];
const MOST_HEAD_LINES = 24;
const PLAIN_TAIL_SIZE = 256 * 1024;
/** A file that was gzipped in one piece is inflated to find its end only if it is this small. */
const SMALL_FILE = 16 * 1024;
const SAMPLE_SPACING = 128 * 1024;
const MOST_SAMPLES = 256;

function itemOn(line: string): Item | undefined {
  try {
    return parseLine(line);
  } catch {
    return undefined;
  }
}

/** The items on the first few lines. There are none unless the file starts as a capture in UTF-8. */
export function firstItems(file: FileBytes): Item[] {
  return itemsAt(file, 0, MOST_HEAD_LINES);
}

function itemsAt(file: FileBytes, offset: number, most: number): Item[] {
  const isZipped = isGzip(file.read(offset, 2));
  for (const size of HEAD_SIZES) {
    const text = isZipped ? textAt(file, offset, size) : file.read(offset, size).toString();
    if (!text?.startsWith("{")) return [];
    const lines = text.split("\n", most + 1).slice(0, -1);
    if (lines.length < Math.min(most, 2) && size !== HEAD_SIZES.at(-1)) continue;
    const items = lines.map(itemOn);
    return items[0] ? items.filter((item) => item !== undefined) : [];
  }
  return [];
}

export interface Tail {
  /** Where the last whole line or gzip member ends. */
  end: number;
  /** The last item that has a time. */
  last: Item | undefined;
}

/** The end of what is whole in a capture, looking no further back than `least`. */
export function tailOf(file: FileBytes, size: number, least = size > SMALL_FILE ? 1 : 0): Tail | undefined {
  const { end, text } = (isGzip(file.read(0, 2)) ? lastMember(file, size, least) : lastLines(file, size)) ?? {};
  if (end === undefined || text === undefined) return undefined;
  const items = text.slice(-PLAIN_TAIL_SIZE).split("\n").slice(-4).map(itemOn);
  return { end, last: items.findLast((item) => item && timeOf(item) !== undefined) };
}

function lastLines(file: FileBytes, size: number): { end: number; text: string } | undefined {
  const start = Math.max(0, size - PLAIN_TAIL_SIZE);
  const bytes = file.read(start, size - start);
  const length = bytes.lastIndexOf("\n") + 1;
  return length > 0 ? { end: start + length, text: bytes.toString("utf8", 0, length) } : undefined;
}

export interface Sample {
  offset: number;
  time: number;
}

/** The times at the starts of gzip members, spread evenly over the file. */
export function samplesOf(file: FileBytes, size: number): Sample[] {
  if (!isGzip(file.read(0, 2))) return [];
  const spacing = Math.max(SAMPLE_SPACING, Math.ceil(size / MOST_SAMPLES));
  const samples: Sample[] = [];
  for (let from = 0; from < size; from += spacing) {
    for (const offset of startsAfter(file, from, Math.min(size, from + Math.min(spacing, 8 * SAMPLE_SPACING)))) {
      const [item] = itemsAt(file, offset, 1);
      const time = item && timeOf(item);
      if (time === undefined) continue;
      if (offset !== samples.at(-1)?.offset) samples.push({ offset, time });
      break;
    }
  }
  return samples;
}

/** False if the clock was set back, or if files were joined out of order. */
export function areInOrder(samples: readonly Sample[]): boolean {
  return samples.every(({ time }, index) => time >= (samples[index - 1]?.time ?? time));
}
