import type { ChalkInstance } from "chalk";
import type { Analysis } from "../../analysis/analysis.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { printable } from "../../kit/values/text.js";
import { CLOSED_BY_US } from "../../records/event.js";
import { marked } from "../check/marks.js";
import { type Gist, gistOn, type Headline } from "../check/verdict.js";

const RATE_SECONDS = 5;

/** While our connection is down, nobody can say that a TLC is healthy now. */
export function presentVerdict(analysis: Analysis, tlc: Tlc, now: number): Gist {
  const verdict = gistOn(analysis, tlc, now);
  const isCutOff = tlc.watch.lostAt !== undefined && tlc.watch.lostReason !== CLOSED_BY_US;
  return isCutOff && verdict.status === "ok" ? { ...verdict, status: "unknown" } : verdict;
}

/** Messages a second, over the last whole seconds of our watch. */
export function presentRate({ activity, watch }: Tlc, now: number): number | undefined {
  const seconds = Math.min(RATE_SECONDS, Math.floor(now / 1000) - Math.ceil((now - watch.duration(now)) / 1000));
  return seconds > 0 ? activity.perSecond(now, seconds).reduce((sum, count) => sum + count) / seconds : undefined;
}

export function findingLine({ severity, rule, message }: Headline, color: ChalkInstance): string {
  return `${marked(severity, rule, color)}  ${printable(message)}`;
}
