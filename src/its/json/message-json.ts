import { HEADER_SIZE, readingsBy } from "../catalogue.js";
import { compileWriter } from "./compiler.js";
import { FAILED, STAGE_SIZE, writeWhole } from "./runtime.js";

const writersOf = readingsBy(compileWriter);

/**
 * Writes on the page the JSON of what `decodeMessage` gives, without making the object, and returns the offset
 * after it. On `FAILED` the message is faulty or very large: ask `decodeMessage`.
 */
export function writeMessageJson(offset: number, bytes: Uint8Array, start: number, end: number): number {
  if (end - start < HEADER_SIZE || end - start > STAGE_SIZE) return FAILED;
  const writers = writersOf(bytes[start + 1] ?? 0, bytes[start] ?? 0);
  return writers ? writeWhole(writers, offset, bytes, start, end) : FAILED;
}
