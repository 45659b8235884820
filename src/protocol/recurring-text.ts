import { readText } from "./fields.js";

// Several times the identifiers and publisher tokens of a whole country, so that few of them share a slot.
const SLOT_BITS = 15;
const HASHED_BYTES = 8;
const LONGEST_KEPT = 64;

let slots: string[] | undefined;

/** Reads text that comes again and again. Checking the string of last time is cheaper than making a new one. */
export function readRecurringText(bytes: Buffer, start: number, end: number): string {
  const length = end - start;
  if (length > LONGEST_KEPT) return readText(bytes, start, end);
  let hash = length;
  for (let at = Math.max(start, end - HASHED_BYTES); at < end; at++)
    hash = Math.imul(hash ^ (bytes[at] ?? 0), 0x9e3779b1);
  const slot = hash >>> (32 - SLOT_BITS);
  slots ??= new Array<string>(2 ** SLOT_BITS).fill("");
  const known = slots[slot] ?? "";
  let same = known.length === length;
  for (let index = 0; same && index < length; index++) same = known.charCodeAt(index) === bytes[start + index];
  if (same) return known;
  const text = readText(bytes, start, end);
  slots[slot] = text;
  return text;
}
