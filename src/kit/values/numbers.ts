import bytes from "bytes";
import { UsageError } from "../errors.js";
import { quote } from "./text.js";

/** A parser of whole numbers in a range. */
export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text.trim()) ? Number(text) : Number.NaN;
    if (value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    throw new UsageError(`${quote(text)} is not a whole number ${range}`);
  };
}

/** Bytes from "64MiB", "64MB", "64M" or "4096". Every unit is a power of 1,024. */
export function parseSize(text: string): number {
  const [, amount, prefix = ""] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(text.trim()) ?? [];
  const size = amount === undefined ? null : bytes.parse(prefix ? `${amount}${prefix}b` : amount);
  if (!size)
    throw new UsageError(`${quote(text)} is not a size above zero`, { hint: "Write it like 512KiB or 64MiB." });
  return size;
}

export function formatSize(size: number): string {
  return (bytes.format(size, { unitSeparator: " ", decimalPlaces: 1 }) ?? "").replace(/([KMGTP])B$/i, "$1iB");
}
