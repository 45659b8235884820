import { Option } from "@commander-js/extra-typings";
import { isDuration, parseDuration } from "../../kit/values/duration.js";
import { parseTime } from "../../kit/values/time.js";
import { checkPeriod, type PeriodFlags } from "./period.js";

const DAY_MS = 86_400_000;

export interface LogPeriodFlags extends PeriodFlags {
  /** Gives the start of the period from its end. */
  since?(until: number): number;
}

export function sinceOption(description = "the period up to now, or a moment as for --from (default: 24h)"): Option {
  return new Option("--since <duration>", description).argParser(parseSince).conflicts("from");
}

/** The period that the flags ask for: by default the last 24 hours. */
export function logPeriod({
  since = (end) => end - DAY_MS,
  from,
  until = Date.now(),
}: LogPeriodFlags): Required<PeriodFlags> {
  return checkPeriod({ from: from ?? Math.max(0, since(until)), until });
}

function parseSince(text: string): (until: number) => number {
  if (isDuration(text)) {
    const length = parseDuration(text);
    return (until) => until - length;
  }
  const moment = parseTime(text);
  return () => moment;
}
