import { loggedTlcs } from "./logs.js";
import type { SessionLog } from "./types.js";

// A service may log that a session's TLCs were taken out just before it logs the end.
const CLEARING_MS = 1000;

export type SummaryKey = "tlc" | "account";

export interface LogSummary {
  /** The TLC or the account, in the field of that name. */
  tlc?: string;
  account?: string;
  sessions: number;
  /** Sessions that had ended; the rest were still running. */
  ended: number;
  /** Summed over its sessions, within the period. */
  connectedMs: number;
  /** The most frequent first. */
  endReasons: { reason: string; count: number }[];
}

type Span = readonly [from: number, until: number];

/** Who keeps dropping, and why: a row for each TLC or account, the one with the most ended sessions first. */
export function summariseLogs(logs: readonly SessionLog[], by: SummaryKey, period: Span): LogSummary[] {
  const rows = new Map<string, LogSummary>();
  for (const log of logs) {
    const connected: Span = [Date.parse(log.connected ?? ""), log.ended ? Date.parse(log.ended) : period[1]];
    for (const key of by === "tlc" ? loggedTlcs(log) : [log.account ?? "unknown"]) {
      const row = rows.get(key) ?? { [by]: key, sessions: 0, ended: 0, connectedMs: 0, endReasons: [] };
      rows.set(key, row);
      const spans = by === "tlc" ? spansInScope(log, key) : [period];
      row.sessions++;
      for (const span of spans) row.connectedMs += overlap([span, connected, period]);
      // A TLC that was taken out earlier did not drop when the session ended.
      const wasInAtEnd = by === "account" || spans.some(([, until]) => until >= connected[1] - CLEARING_MS);
      if (log.ended && wasInAtEnd) countEnd(row, log.endReason ?? "no reason given");
    }
  }
  for (const row of rows.values()) row.endReasons.sort((a, b) => b.count - a.count);
  return [...rows].sort(([aKey, a], [bKey, b]) => b.ended - a.ended || aKey.localeCompare(bKey)).map(([, row]) => row);
}

function countEnd(row: LogSummary, stated: string): void {
  // "… exceeded the limit by 1753.600000 payload/s" is one reason, whatever the amount.
  const reason = stated.replace(/(?<=\bby )\d+(\.\d+)?/g, "N");
  const known = row.endReasons.find((each) => each.reason === reason);
  if (known) known.count++;
  else row.endReasons.push({ reason, count: 1 });
  row.ended++;
}

function spansInScope({ tlcScopeHistory }: SessionLog, tlc: string): Span[] {
  const spans: [number, number][] = [];
  for (const { tlcIdentifier, scope, timestamp = "" } of tlcScopeHistory ?? []) {
    if (tlcIdentifier !== tlc) continue;
    const open = spans.at(-1);
    if (scope !== "REMOVED") spans.push([Date.parse(timestamp), Number.POSITIVE_INFINITY]);
    else if (open) open[1] = Date.parse(timestamp);
  }
  return spans;
}

/** The length of time that all spans share; none when one has no start, as for a session that never connected. */
function overlap(spans: readonly Span[]): number {
  const length = Math.min(...spans.map(([, until]) => until)) - Math.max(...spans.map(([from]) => from));
  return Math.max(length || 0, 0);
}
