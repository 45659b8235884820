import type { Analysis } from "../../analysis/analysis.js";
import type { Finding, Severity } from "../../analysis/finding.js";
import { SHORTEST_WATCH_MS } from "../../analysis/judge.js";
import { RULES, type Rule } from "../../analysis/rules.js";
import type { Tlc } from "../../analysis/tlc.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatCount, plural } from "../../kit/values/text.js";
import { isoTime } from "../../records/event.js";
import { describeFinding } from "./wording.js";

/** Of a run, the share that may go unwatched without a mention. */
const NEGLIGIBLE_SHARE = 0.1;

/** Worst first. A TLC is `unknown` when we saw too little of it to say. */
const STATUSES = ["error", "warning", "unknown", "ok"] as const;
export type Status = (typeof STATUSES)[number];

/** A finding as it is printed. `first` and `last` are ISO 8601. */
export interface PlainFinding {
  tlc: string;
  rule: Rule;
  severity: Severity;
  message: string;
  first: string;
  last: string;
  count: number;
  worstMs: number | null;
  details?: Finding["details"];
}

export interface Verdict {
  tlc: Tlc;
  status: Status;
  /** Errors first. */
  findings: PlainFinding[];
}

/** The verdict on one TLC, from the findings that lasted until `since` or later. */
export function verdictOn(analysis: Analysis, tlc: Tlc, now = analysis.now ?? 0, since = 0): Verdict {
  const findings = analysis
    .findings(tlc, now)
    .filter(({ evidence }) => evidence.last >= since)
    .sort((a, b) => STATUSES.indexOf(a.severity) - STATUSES.indexOf(b.severity))
    .map((finding) => {
      const { rule, severity, evidence, details } = finding;
      return {
        tlc: tlc.id,
        rule,
        severity,
        message: describeFinding(finding, analysis.limits),
        first: isoTime(evidence.first),
        last: isoTime(evidence.last),
        count: evidence.count,
        worstMs: evidence.worst ?? null,
        details,
      };
    });
  // With `silent` off, hearing nothing for long enough is no fault.
  const isKnown = analysis.rules.includes("silent")
    ? tlc.spatems !== undefined
    : tlc.heardAt !== undefined || tlc.watch.duration(now) >= SHORTEST_WATCH_MS;
  return { tlc, status: findings[0]?.severity ?? (isKnown ? "ok" : "unknown"), findings };
}

export function worstFirst(a: Verdict, b: Verdict): number {
  const gravest = ({ findings: [first] }: Verdict): number => (first ? RULES.indexOf(first.rule) : 0);
  return (
    STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status) ||
    gravest(a) - gravest(b) ||
    b.findings.length - a.findings.length ||
    byIdentifier(a, b)
  );
}

export function byIdentifier(a: Verdict, b: Verdict): number {
  return a.tlc.id < b.tlc.id ? -1 : 1;
}

export function tally(verdicts: readonly Verdict[]): Record<Status, number> {
  const counts = { error: 0, warning: 0, unknown: 0, ok: 0 };
  for (const { status } of verdicts) counts[status]++;
  return counts;
}

/** "2 with errors", for each status that occurs. */
export function describeTally(verdicts: readonly Verdict[]): [Status, string][] {
  const words = { error: "with errors", warning: "with warnings", unknown: "not judged", ok: "healthy" };
  const counts = tally(verdicts);
  return STATUSES.filter((status) => counts[status] > 0).map((status) => [
    status,
    `${formatCount(counts[status])} ${words[status]}`,
  ]);
}

/** "3 TLCs over 1m, some watched for only 20s, with 1 gap in our connection". */
export function describeRun({ tlcs, span = { from: 0, until: 0 }, gaps }: Analysis): string {
  const length = span.until - span.from;
  const watched = [...tlcs.values()].map(({ watch }) => watch.duration(span.until));
  const short = watched.filter((ms) => length - ms > Math.max(SHORTEST_WATCH_MS, length * NEGLIGIBLE_SHARE));
  const parts = [`${plural(tlcs.size, "TLC")} over ${formatDuration(length)}`];
  if (short.length > 0) {
    parts.push(`${short.length < tlcs.size ? "some " : ""}watched for only ${formatDuration(Math.min(...short))}`);
  }
  if (gaps > 0) parts.push(`with ${plural(gaps, "gap")} in our connection`);
  return parts.join(", ");
}
