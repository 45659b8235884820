import type { TlexClient } from "./client.js";
import { endsWithSession, heldSpans, joinSpans, loggedTlcs, overlap, type Span } from "./log-spans.js";
import type { SessionLog } from "./types.js";

const LOOK_BACK_MS = 366 * 86_400_000;

/** A time in which no session of type TLC that held the TLC was connected. */
export interface LoggedOutage extends Span {
  cause: "disconnected" | "never-connected";
  /** Why the session before it ended, if the logs say. */
  reason: string | null;
}

/** When each TLC was connected, according to the logs of the sessions of type TLC. */
export class Uptime {
  /** The earliest moment at which any TLC was connected. */
  firstConnected: number | undefined;
  readonly #spans = new Map<string, (Span & { reason: string | null })[]>();

  add(logs: readonly SessionLog[]): void {
    for (const log of logs.filter(({ type }) => String(type).toUpperCase() === "TLC")) {
      for (const tlc of loggedTlcs(log)) {
        const spans = this.#spans.get(tlc) ?? [];
        this.#spans.set(tlc, spans);
        for (const span of heldSpans(log, tlc)) {
          const reason = endsWithSession(log, span.until) ? log.endReason : "Removed from its session";
          spans.push({ ...span, reason: reason ? String(reason) : null });
          this.firstConnected = Math.min(span.from, this.firstConnected ?? span.from);
        }
      }
    }
  }

  outages(tlc: string, period: Span): LoggedOutage[] {
    const up = joinSpans(this.#spans.get(tlc) ?? []).filter(({ from }) => from < period.until);
    const cause = up.length > 0 ? "disconnected" : "never-connected";
    return [{ until: period.from, reason: null }, ...up].flatMap(({ until: from, reason }, index) => {
      const outage = overlap({ from, until: up[index]?.from ?? period.until }, period);
      return outage ? { ...outage, cause, reason } : [];
    });
  }
}

/**
 * The logs of sessions that were created before the period, if `listed` shows no sign of holding those already.
 * The service does not say whether it lists the sessions that ran in a period or those that were created in it. In the
 * second case a TLC that has been connected for months would seem never to have connected.
 */
export async function earlierLogs(
  client: TlexClient,
  listed: readonly SessionLog[],
  period: Span,
): Promise<SessionLog[]> {
  if (listed.some(({ created }) => Date.parse(created ?? "") < period.from)) return [];
  const from = Math.max(0, period.from - LOOK_BACK_MS);
  return from < period.from ? client.logs.list({ from, until: period.from }) : [];
}
