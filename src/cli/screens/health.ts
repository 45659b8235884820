import type { ChalkInstance } from "chalk";
import type { Analysis } from "../../analysis/analysis.js";
import type { Tlc } from "../../analysis/tlc.js";
import { printable } from "../../kit/values/text.js";
import { marked } from "../check/marks.js";
import { type PlainFinding, type Verdict, verdictOn } from "../check/verdict.js";

/** A finding leaves the screen this long after its last occurrence. */
const REMEMBERED_MS = 5 * 60_000;
const RATE_SECONDS = 5;

export function presentVerdict(analysis: Analysis, tlc: Tlc, now: number): Verdict {
  return verdictOn(analysis, tlc, now, now - REMEMBERED_MS);
}

/** Messages a second, over the last whole seconds of our watch. */
export function presentRate({ activity, watch }: Tlc, now: number): number | undefined {
  const seconds = Math.min(RATE_SECONDS, Math.floor(now / 1000) - Math.ceil((now - watch.duration(now)) / 1000));
  return seconds > 0 ? activity.perSecond(now, seconds).reduce((sum, count) => sum + count) / seconds : undefined;
}

export function findingLine({ severity, rule, message }: PlainFinding, color: ChalkInstance): string {
  return `${marked(severity, rule, color)}  ${printable(message)}`;
}
