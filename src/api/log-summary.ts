import { connectedSpan, heldSpans, joinSpans, loggedTlcs, overlap, type Span, wasHeldAtEnd } from "./log-spans.js";
import type { SessionLog } from "./types.js";

export type SummaryKey = "tlc" | "account";

export interface LogSummary {
  /** The TLC or the account, in the field of that name. */
  tlc?: string;
  account?: string;
  /** The session type, in a summary that keeps the types apart. */
  type?: string;
  sessions: number;
  /** Sessions that had ended; the rest were still running. */
  ended: number;
  /** Time connected within the period. */
  connectedMs: number;
  /** The most frequent first. */
  endReasons: { reason: string; count: number }[];
}

/** A row for each TLC or account, with the time of all its sessions added up. The most ended sessions come first. */
export function summariseLogs(logs: readonly SessionLog[], by: SummaryKey, period: Span): LogSummary[] {
  return summarise(logs, by, period, (spans) => spans);
}

/**
 * A row for each TLC or account and session type, in the order of `summariseLogs`. Sessions that ran at the same time
 * count once, so no row is connected for longer than the period.
 */
export function summariseLogsByType(logs: readonly SessionLog[], by: SummaryKey, period: Span): LogSummary[] {
  const order = new Map(summariseLogs(logs, by, period).map((row, index) => [row[by], index]));
  const rows = [...new Set(logs.map(({ type }) => type))].flatMap((type) => {
    const ofType = logs.filter((log) => log.type === type);
    return summarise(ofType, by, period, joinSpans).map((row) => ({ ...row, type }));
  });
  const place = (row: LogSummary): number => order.get(row[by]) ?? 0;
  return rows.sort((a, b) => place(a) - place(b) || String(b.type).localeCompare(String(a.type)));
}

function summarise(
  logs: readonly SessionLog[],
  by: SummaryKey,
  period: Span,
  combine: (spans: Span[]) => Span[],
): LogSummary[] {
  const tallies = new Map<string, { row: LogSummary; spans: Span[] }>();
  for (const log of logs) {
    for (const key of by === "tlc" ? loggedTlcs(log) : [log.account ?? "unknown"]) {
      const { row, spans } = tallies.get(key) ?? { row: emptySummary(by, key), spans: [] as Span[] };
      tallies.set(key, { row, spans });
      row.sessions++;
      const connected = by === "tlc" ? heldSpans(log, key) : [connectedSpan(log)];
      spans.push(...connected.flatMap((span) => (span && overlap(span, period)) ?? []));
      if (log.ended && (by === "account" || wasHeldAtEnd(log, key))) countEnd(row, log.endReason ?? "no reason given");
    }
  }
  for (const { row, spans } of tallies.values()) {
    row.connectedMs = combine(spans).reduce((sum, { from, until }) => sum + until - from, 0);
    row.endReasons.sort((a, b) => b.count - a.count);
  }
  return [...tallies]
    .sort(([aKey, a], [bKey, b]) => b.row.ended - a.row.ended || aKey.localeCompare(bKey))
    .map(([, { row }]) => row);
}

export function emptySummary(by: SummaryKey, key: string): LogSummary {
  return { [by]: key, sessions: 0, ended: 0, connectedMs: 0, endReasons: [] };
}

function countEnd(row: LogSummary, stated: string): void {
  // "… exceeded the limit by 1753.600000 payload/s" is one reason, whatever the amount.
  const reason = String(stated).replace(/(?<=\bby )\d+(\.\d+)?/g, "N");
  const known = row.endReasons.find((each) => each.reason === reason);
  if (known) known.count++;
  else row.endReasons.push({ reason, count: 1 });
  row.ended++;
}
