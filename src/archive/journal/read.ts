import { parseLine } from "../../formats/capture/line.js";
import { readCapture } from "../../formats/capture/read.js";
import type { Break } from "../../formats/format.js";
import { isGzip } from "../../formats/gunzip.js";
import { identify } from "../../formats/open.js";
import type { Batch, Item } from "../../records/batch.js";
import { LONGEST_UNBROKEN_MS } from "../../records/event.js";
import type { FileBytes } from "../bytes.js";
import { AFTERMATH_MS, STAND_IN_MS, StandIn, type View } from "../view.js";
import { inflate } from "./members.js";
import { areInOrder, samplesOf } from "./probe.js";

const NEWLINE = 0x0a;
/** The second byte of a payload is its type, and 5 is a MAPEM. */
const MAY_BE_CONTEXT = /"(event|message|header)"|"payload": ?"..05/;

export type Range = [start: number, end: number];

/** The items of a capture between two offsets, which must be those of whole lines or gzip members. */
export async function* readJournal(file: FileBytes, [start, end]: Range, view: View): AsyncGenerator<Batch> {
  const name = start === 0 ? file.path : `${file.path} (from byte ${start})`;
  const options = { ...view.options, parse: sieve(view) ?? view.options.parse };
  const text = isGzip(file.read(0, 2)) ? inflate(file, start, end) : file.chunks(start, end);
  const chunks = view.from === Infinity && !view.withStandIns ? withContextOnly(text) : text;
  // A journal has one JSON object on each line. With an empty head, `readCapture` looks for no other layout.
  const head = { bytes: Buffer.alloc(0), text: "" };
  for await (const batch of readCapture({ name, head, chunks, openInner: identify }, options)) {
    if (view.options.signal?.aborted) return;
    yield batch;
  }
}

/** Passes over whole pieces of text that hold no event and no MAPEM. */
async function* withContextOnly(chunks: AsyncIterable<Buffer | Break>): AsyncGenerator<Buffer | Break> {
  let isAtLineStart = true;
  for await (const chunk of chunks) {
    const isAtLineEnd = !("kind" in chunk) && chunk.at(-1) === NEWLINE;
    if (!isAtLineStart || !isAtLineEnd || MAY_BE_CONTEXT.test(chunk.toString("latin1"))) yield chunk;
    isAtLineStart = isAtLineEnd;
  }
}

/** The bytes of a capture that the view needs, with a margin for lines that are a little out of order. */
export function rangeFor(file: FileBytes, size: number, { from, until, withContext }: View): Range {
  // An event or MAPEM can be anywhere before the period.
  const earliest = withContext ? -Infinity : from - LONGEST_UNBROKEN_MS;
  const latest = until + (withContext ? AFTERMATH_MS : LONGEST_UNBROKEN_MS);
  if (earliest === -Infinity && latest === Infinity) return [0, size];
  const samples = samplesOf(file, size);
  if (!areInOrder(samples)) return [0, size];
  const after = samples.findIndex(({ time }) => time > latest);
  const before = samples.findLastIndex(({ time }) => time < earliest);
  return [samples[before - 1]?.offset ?? 0, (after === -1 ? undefined : samples[after + 1]?.offset) ?? size];
}

const RECORD = /^\{"time": ?"[^"]*", ?"tlc": ?"([^"\\]*)",[^{]*?"received": ?(\d{1,14}),[^{]*?"payload": ?"..(..)/;
const MAPEM_ID = "05";

/** A parser that drops the records that the view does not need by their text, which is quicker than parsing them. */
function sieve(view: View): ((line: string) => Item | undefined) | undefined {
  const { from, until, isSelected, withContext, withStandIns } = view;
  if (!isSelected && from === -Infinity && until === Infinity) return undefined;
  let stoodInAt = -Infinity;
  return (line) => {
    const match = RECORD.exec(line);
    if (!match) return parseLine(line);
    const time = Number(match[2]);
    const isInPeriod = time >= from && time < until;
    const isNeeded = isInPeriod || (withContext && time < from && match[3] === MAPEM_ID);
    if (isNeeded && (isSelected?.(match[1] ?? "") ?? true)) return parseLine(line);
    const crossesEdge = (stoodInAt < from && time >= from) || (stoodInAt < until && time >= until);
    if (!withStandIns || (Math.abs(time - stoodInAt) < STAND_IN_MS && !crossesEdge)) return undefined;
    stoodInAt = time;
    return new StandIn(time);
  };
}
