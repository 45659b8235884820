import type { Analysis } from "../../analysis/analysis.js";
import type { Spread } from "../../analysis/histogram.js";
import type { LatencySummary } from "../../analysis/timeline/latency.js";
import type { RequestSummary } from "../../analysis/timeline/requests.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { isoTime } from "../../records/event.js";
import { type Gist, type Status, tally, type Verdict } from "./verdict.js";

/** One TLC's figures, as `check` and `top` print them. */
export interface PlainTlc {
  tlc: string;
  name: string | null;
  /** From its topology file. */
  streets: string | null;
  status: Status;
  watchedMs: number;
  lastSeen: string | null;
  messages: Tlc["counts"];
  spatemsPerSecond: number | null;
  latencyMs: LatencySummary | null;
  likelyTimeErrorMs: Spread | null;
  requests: RequestSummary;
}

export function plainTlc({ tlc, status }: Gist, now: number): PlainTlc {
  const watchedMs = tlc.watch.duration(now);
  const { lastHeard } = tlc.silence;
  return {
    tlc: tlc.id,
    name: tlc.name ?? null,
    streets: tlc.topology?.streets ?? null,
    status,
    watchedMs,
    lastSeen: lastHeard === undefined ? null : isoTime(lastHeard),
    messages: tlc.counts,
    spatemsPerSecond: watchedMs > 0 ? Math.round((tlc.watchedSpatems * 10_000) / watchedMs) / 10 : null,
    latencyMs: tlc.latency.summary() ?? null,
    likelyTimeErrorMs: tlc.likelyErrors.spread() ?? null,
    requests: tlc.requests.summary(),
  };
}

/** What `stream check --json` prints. */
export function checkDocument(analysis: Analysis, verdicts: readonly Verdict[]): object {
  const { span = { from: 0, until: 0 }, gaps, rules, limits } = analysis;
  return {
    findings: verdicts.flatMap(({ findings }) => findings),
    tlcs: verdicts.map((verdict) => plainTlc(verdict, span.until)),
    summary: tally(verdicts),
    from: isoTime(span.from),
    until: isoTime(span.until),
    gaps,
    rules,
    limitsMs: limits,
  };
}
