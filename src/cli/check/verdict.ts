import type { Analysis, Finding } from "../../analysis/analysis.js";
import type { Severity } from "../../analysis/evidence.js";
import { RULES } from "../../analysis/rules/index.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatCount, plural } from "../../kit/values/text.js";
import { type PlainFinding, plainFinding } from "./finding.js";

/** This much of a run may go unwatched without a mention. */
const NEGLIGIBLE = { share: 0.1, ms: 1500 };

/** Worst first. A TLC is `unknown` when we saw too little of it to say. */
const STATUSES = ["error", "warning", "unknown", "ok"] as const;
export type Status = (typeof STATUSES)[number];

export type Headline = Pick<Finding, "rule" | "severity" | "message">;

/** A verdict without its evidence, which is too much to make and keep for the whole country each second. */
export interface Gist {
  tlc: Tlc;
  status: Status;
  /** Errors first. */
  findings: Headline[];
}

export interface Verdict extends Gist {
  findings: PlainFinding[];
  /** The same findings with their evidence as the analysis has it, for drawing. */
  sources: Finding[];
}

export function verdictOn(analysis: Analysis, tlc: Tlc, now = analysis.now ?? 0): Verdict {
  const sources = errorsFirst(analysis.findings(tlc, now));
  const findings = sources.map((finding) => plainFinding(tlc, finding));
  return { tlc, status: statusOf(analysis, tlc, findings[0]?.severity, now), findings, sources };
}

export function gistOn(analysis: Analysis, tlc: Tlc, now: number): Gist {
  const findings = errorsFirst(analysis.findings(tlc, now)).map(({ rule, severity, message }) => ({
    rule,
    severity,
    message,
  }));
  return { tlc, status: statusOf(analysis, tlc, findings[0]?.severity, now), findings };
}

function errorsFirst(findings: Finding[]): Finding[] {
  return findings.sort((a, b) => STATUSES.indexOf(a.severity) - STATUSES.indexOf(b.severity));
}

/** `warning` says that there was no error, which a glimpse of a live run does not show. */
function statusOf(analysis: Analysis, tlc: Tlc, worst: Severity | undefined, now: number): Status {
  if (worst === "warning" && analysis.hasMissedMost(tlc, now)) return "unknown";
  return worst ?? (analysis.hasSeenEnough(tlc, now) ? "ok" : "unknown");
}

export function worstFirst(a: Gist, b: Gist): number {
  const gravest = ({ findings: [first] }: Gist): number => (first ? RULES.indexOf(first.rule) : 0);
  return (
    STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status) ||
    gravest(a) - gravest(b) ||
    b.findings.length - a.findings.length ||
    byIdentifier(a, b)
  );
}

export function byIdentifier(a: Gist, b: Gist): number {
  return a.tlc.id < b.tlc.id ? -1 : 1;
}

export function tally(verdicts: readonly Gist[]): Record<Status, number> {
  const counts = { error: 0, warning: 0, unknown: 0, ok: 0 };
  for (const { status } of verdicts) counts[status]++;
  return counts;
}

/** "2 with errors", for each status that occurs. */
export function describeTally(verdicts: readonly Gist[]): [Status, string][] {
  const words = { error: "with errors", warning: "with warnings", unknown: "not judged", ok: "healthy" };
  const counts = tally(verdicts);
  return STATUSES.filter((status) => counts[status] > 0).map((status) => [
    status,
    `${formatCount(counts[status])} ${words[status]}`,
  ]);
}

/** "3 TLCs over 1m, some watched for only 20s, with 1 gap in our connection". */
export function describeRun({ tlcs, span = { from: 0, until: 0 }, gaps, liveRun }: Analysis): string {
  const length = Math.max(span.until - span.from, liveRun?.until ? liveRun.until - liveRun.from : 0);
  const watched = [...tlcs.values()].map(({ watch }) => watch.duration(span.until));
  const short = watched.filter((ms) => length - ms > Math.max(NEGLIGIBLE.ms, length * NEGLIGIBLE.share));
  const parts = [`${plural(tlcs.size, "TLC")} over ${formatDuration(length)}`];
  if (short.length > 0) {
    const least = Math.min(...short);
    const some = short.length < tlcs.size || (least === 0 && Math.max(...short) > 0) ? "some " : "";
    parts.push(some + (least > 0 ? `watched for only ${formatDuration(least)}` : "not watched at all"));
  }
  if (gaps > 0) parts.push(`with ${plural(gaps, "gap")} in our connection`);
  return parts.join(", ");
}
