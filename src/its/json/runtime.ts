// The functions that compiled writers call. A message is first copied to the stage, a buffer with spare room at its
// end, so that writers need no bounds check at each field.
import { BitReader } from "../uper/bit-reader.js";
import type { Decoder } from "../uper/decoder.js";
import { DecodeError } from "../uper/errors.js";
import { ADD_GRP_C, FRAGMENT } from "../uper/rules.js";
import { page } from "./page.js";
import { phraseOf } from "./phrase.js";

/**
 * Reads a value at a bit position of the stage and writes its JSON at an offset of the page. It returns the offset
 * after the JSON and leaves `stage.position` after the value, or returns `FAILED` without saying why.
 */
export type Writer = (offset: number, position: number) => number;

export const FAILED = -1;

/** In bytes. Only a very large MAPEM exceeds this, and a message that fits cannot have a fragmented open type. */
export const STAGE_SIZE = FRAGMENT;

/**
 * The stage's spare bytes. Compiled code checks its position only at each list item, and reads less than this between
 * two checks.
 */
const SLACK = 4096;

const staged = new Uint8Array(STAGE_SIZE + SLACK);
export const input = new DataView(staged.buffer);

/** In bits: the staged message's size, and where the last writer stopped. */
export const stage = { size: 0, position: 0 };

let source: Uint8Array | undefined;
let sourceView: DataView = input;

/**
 * Writes a whole message, which must fit the stage. `readings` are the layouts that it may follow, and the first that
 * fits is used.
 */
export function writeWhole(
  readings: readonly Writer[],
  offset: number,
  bytes: Uint8Array,
  start: number,
  end: number,
): number {
  // A batch's records share a buffer, so one view serves them all; `set` would need a new array for each.
  if (bytes !== source) {
    source = bytes;
    sourceView = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }
  const from = sourceView;
  const size = end - start;
  let at = 0;
  for (; at + 4 <= size; at += 4) input.setInt32(at, from.getInt32(start + at, true), true);
  for (; at < size; at++) input.setUint8(at, from.getUint8(start + at));
  stage.size = size * 8;
  return writeExactly(readings, offset, 0, size * 8);
}

/** The counterpart of `decodeExactly`. */
function writeExactly(readings: readonly Writer[], offset: number, position: number, end: number): number {
  let untried = readings.length;
  for (const write of readings) {
    const next = write(offset, position);
    const padding = end - stage.position;
    untried--;
    if (next === FAILED || padding < 0 || padding >= 8) continue;
    if (untried === 0 || bitsAt(stage.position, 8) >>> (8 - padding) === 0) return next;
  }
  return FAILED;
}

function bitsAt(position: number, width: number): number {
  return (input.getInt32(position >>> 3) << (position & 7)) >>> (32 - width);
}

/** Reads from the stage with the bounds-checked `BitReader`, for encodings that are too rare to be worth compiling. */
function readChecked<T>(position: number, read: Decoder<T>): T | undefined {
  const reader = new BitReader(staged, 0, stage.size / 8);
  reader.position = position;
  try {
    const value = read(reader);
    stage.position = reader.position;
    return value;
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return undefined;
  }
}

/** A writer that decodes the value to an object first. */
export function slowWriter(decode: Decoder): Writer {
  return (offset, position) => {
    const value = readChecked(position, decode);
    return value === undefined ? FAILED : page.value(offset, value);
  };
}

/** A writer that is built when first used, as most of them never are. */
export function lazyWriter(build: () => Writer): Writer {
  let write: Writer | undefined;
  return (offset, position) => {
    write ??= build();
    return write(offset, position);
  };
}

/** The position after a sequence's unknown additions, or `FAILED`. */
export function skipAdditions(position: number): number {
  return readChecked(position, (reader) => reader.additions()) ? stage.position : FAILED;
}

/** Writes a regional extension by the first of AddGrpC's readings that fits, or else as hex. */
export function regionalWriter(readings: readonly Writer[]): Writer {
  const opening = phraseOf('{"regionId":');
  const middle = phraseOf(',"regExtValue":');
  const quote = phraseOf('"');
  const closing = phraseOf("}");
  return (offset, position) => {
    const regionId = bitsAt(position, 8);
    const short = bitsAt(position + 8, 1) === 0;
    const start = position + (short ? 16 : 24);
    const end = start + 8 * (short ? bitsAt(position + 8, 8) : bitsAt(position + 9, 15));
    if (end > stage.size) return FAILED;
    const inside = page.phrase(page.small(page.phrase(offset, opening), regionId), middle);
    let next = regionId === ADD_GRP_C ? writeExactly(readings, inside, start, end) : FAILED;
    if (next === FAILED) next = page.phrase(writeHex(page.phrase(inside, quote), start, end - start), quote);
    stage.position = end;
    return page.phrase(next, closing);
  };
}

/** A run of bits as hex digits, left-aligned. */
export function writeHex(offset: number, position: number, width: number): number {
  let next = offset;
  for (let done = 0; done < width; done += 8) {
    const unused = Math.max(0, done + 8 - width);
    next = page.hex(next, (bitsAt(position + done, 8) >>> unused) << unused);
  }
  return next;
}
