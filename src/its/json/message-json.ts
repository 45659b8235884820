import { HEADER_SIZE, readingsBy } from "../catalogue.js";
import { compileWriter } from "./compiler.js";
import { FAILED, STAGE_SIZE, writeWhole } from "./runtime.js";

const writersOf = readingsBy(compileWriter);

/**
 * Writes the JSON of what `decodeMessage` would return to the page, without building the object, and returns the offset
 * after it. `FAILED` means that the message is faulty or very large; use `decodeMessage` then.
 */
export function writeMessageJson(offset: number, bytes: Uint8Array, start: number, end: number): number {
  if (end - start < HEADER_SIZE || end - start > STAGE_SIZE) return FAILED;
  const writers = writersOf(bytes[start + 1] ?? 0, bytes[start] ?? 0);
  return writers ? writeWhole(writers, offset, bytes, start, end) : FAILED;
}
