import { Option } from "@commander-js/extra-typings";
import { UsageError } from "../../kit/errors.js";
import { formatLocalTime, parseTime } from "../../kit/values/time.js";

export interface PeriodFlags {
  from?: number;
  until?: number;
}

export function periodOptions(): Option[] {
  const parse = (text: string): number => parseTime(text);
  return [
    new Option(
      "--from <time>",
      'from this moment: ISO, "2026-03-02 08:15", 25-03-2026 or yesterday; local if it has no zone',
    ).argParser(parse),
    new Option("--until <time>", "up to this moment; a date alone means the start of that day").argParser(parse),
  ];
}

export function checkPeriod<T extends PeriodFlags>(period: T): T {
  const { from, until } = period;
  if (from === undefined || until === undefined || from < until) return period;
  throw new UsageError(`The period is empty: ${formatLocalTime(from)} is not before ${formatLocalTime(until)}`, {
    hint: "--from must be before --until. A date alone means the start of that day.",
  });
}
