import parse from "parse-duration";
import { UsageError } from "../errors.js";
import { quote } from "./text.js";

// The library reads a number out of any text, so the shape is checked first.
const UNIT = "ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?";
const DURATION = new RegExp(`^(\\d+(\\.\\d+)? ?(${UNIT}) ?)+$`, "i");

function withUnit(text: string): string {
  return text.trim().replace(/^\d+(\.\d+)?$/, "$&s");
}

export function isDuration(text: string): boolean {
  return DURATION.test(withUnit(text));
}

/** Milliseconds from "30s", "1h30m" or "2 days". A bare number is seconds. */
export function parseDuration(text: string): number {
  const ms = isDuration(text) ? parse(withUnit(text)) : null;
  if (!ms || ms < 1) {
    throw new UsageError(`${quote(text)} is not a duration above zero`, {
      hint: "Write it like 500ms, 30s, 5m or 2h.",
    });
  }
  return Math.round(ms);
}

const LARGE_UNITS = [
  ["d", 86_400, "h", 3600],
  ["h", 3600, "m", 60],
  ["m", 60, "s", 1],
] as const;

/** "250ms", "4.2s", "3m 20s", "2d 4h". */
export function formatDuration(ms: number): string {
  if (ms < 0) return `-${formatDuration(-ms)}`;
  if (ms < 999.5) return `${Math.round(ms)}ms`;
  const seconds = Math.round(ms / 1000);
  for (const [unit, size, subunit, subsize] of LARGE_UNITS) {
    if (seconds < size) continue;
    const rest = Math.floor((seconds % size) / subsize);
    return `${Math.floor(seconds / size)}${unit}${rest ? ` ${rest}${subunit}` : ""}`;
  }
  return `${Number((ms / 1000).toFixed(1))}s`;
}
