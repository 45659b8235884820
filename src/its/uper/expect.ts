import { EncodeError, within } from "./errors.js";
import type { Range } from "./layout.js";
import { describeRange } from "./rules.js";

const SHOWN_LENGTH = 40;

function describe(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > SHOWN_LENGTH ? `${value.slice(0, SHOWN_LENGTH)}…` : value);
  }
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object" && value !== null) return "an object";
  return typeof value === "bigint" ? `${value}n` : String(value);
}

export function mismatch(expected: string, value: unknown): EncodeError {
  return new EncodeError(value === undefined ? "is missing" : `expected ${expected}, not ${describe(value)}`);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * Makes a function that checks that a value is an object with only these fields, and returns their values in this
 * order. A field that is `undefined` counts as absent, as it does in JSON.
 */
export function expectFields(names: readonly string[]): (value: unknown) => unknown[] {
  const places = new Map(names.map((name, place) => [name, place]));
  return (value) => {
    if (!isObject(value)) throw mismatch("an object", value);
    const values: unknown[] = new Array(names.length);
    for (const name in value) {
      const place = places.get(name);
      if (place !== undefined) values[place] = value[name];
      else if (value[name] !== undefined) {
        throw within(name, new EncodeError(`is not a field here; the fields are ${names.join(", ")}`));
      }
    }
    return values;
  };
}

export function expectInteger(value: unknown, min = Number.MIN_SAFE_INTEGER, max = Number.MAX_SAFE_INTEGER): number {
  if (typeof value !== "number" || !Number.isSafeInteger(value)) throw mismatch("a whole number", value);
  if (value < min || value > max) throw new EncodeError(`value ${value} is outside ${min} to ${max}`);
  return value;
}

export function expectLength(length: number, size: Range): void {
  if (length < size.min || length > size.max) {
    throw new EncodeError(`has length ${length}, and must have ${describeRange(size)}`);
  }
}

export function expectText(value: unknown, pattern: RegExp, expected: string): string {
  if (typeof value !== "string" || !pattern.test(value)) throw mismatch(expected, value);
  return value;
}

export function expectHex(value: unknown): Buffer {
  const hex = expectText(value, /^[0-9a-f]*$/i, "bytes in hex");
  if (hex.length % 2 !== 0) throw mismatch("two hex digits for each byte", value);
  return Buffer.from(hex, "hex");
}

/** `length` bits in hex, left-aligned. */
export function expectBits(value: unknown, length: number): Buffer {
  const bytes = expectHex(value);
  const size = Math.ceil(length / 8);
  if (bytes.length !== size) throw mismatch(`${size * 2} hex digits for ${length} bits`, value);
  const unused = (1 << (size * 8 - length)) - 1;
  if ((bytes.at(-1) ?? 0) & unused) throw mismatch(`only the leftmost ${length} bits to be used`, value);
  return bytes;
}

/** Runs the check of one field, naming the field in any error. */
export function inField<T>(name: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw within(name, error);
  }
}
