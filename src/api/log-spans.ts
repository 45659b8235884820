import { isObject, tryJson } from "../kit/values/json.js";
import type { ScopeChange, SessionLog } from "./types.js";

// A service may log that a session's TLCs were taken out just before it logs the end.
const CLEARING_MS = 1000;

/** A period in epoch milliseconds. */
export interface Span {
  from: number;
  until: number;
}

/** Every TLC that was in the session at some time, from its history and from its details. */
export function loggedTlcs(log: SessionLog): string[] {
  const changed = historyOf(log).flatMap(({ tlcIdentifier }) => tlcIdentifier ?? []);
  return [...new Set([...changed, ...tlcsInDetails(log)].filter((tlc) => typeof tlc === "string"))];
}

/** When the session was connected, or nothing if it never was. `until` is infinite while it runs. */
export function connectedSpan({ connected, ended }: SessionLog): Span | undefined {
  const span = { from: Date.parse(connected ?? ""), until: ended ? Date.parse(ended) : Number.POSITIVE_INFINITY };
  return span.from <= span.until ? span : undefined;
}

/** When the session was connected and held this TLC. */
export function heldSpans(log: SessionLog, tlc: string): Span[] {
  const connected = connectedSpan(log);
  return connected ? scopeSpans(log, tlc).flatMap((span) => overlap(span, connected) ?? []) : [];
}

/** Whether the TLC was still in the session when it ended. One that was taken out earlier did not drop with it. */
export function wasHeldAtEnd(log: SessionLog, tlc: string): boolean {
  return scopeSpans(log, tlc).some(({ until }) => endsWithSession(log, until));
}

/** Whether a TLC that left the session at this time did so because the session ended. */
export function endsWithSession({ ended }: SessionLog, time: number): boolean {
  return time >= Date.parse(ended ?? "") - CLEARING_MS;
}

/** The time that two spans share, if any. */
export function overlap(a: Span, b: Span): Span | undefined {
  const span = { from: Math.max(a.from, b.from), until: Math.min(a.until, b.until) };
  return span.from < span.until ? span : undefined;
}

/** Joins spans that touch or overlap, in order of time. A joined span has the other fields of the one that ends last. */
export function joinSpans<T extends Span>(spans: readonly T[]): T[] {
  const joined: T[] = [];
  for (const span of spans.toSorted((a, b) => a.from - b.from)) {
    const last = joined.at(-1);
    if (!last || span.from > last.until) joined.push(span);
    else if (span.until > last.until) joined[joined.length - 1] = { ...span, from: last.from };
  }
  return joined;
}

export function historyOf({ tlcScopeHistory }: SessionLog): ScopeChange[] {
  return Array.isArray(tlcScopeHistory) ? tlcScopeHistory : [];
}

/** A TLC that the history never adds, or first removes, was in the session from its start. */
function scopeSpans(log: SessionLog, tlc: string): Span[] {
  const changes = historyOf(log)
    .filter(({ tlcIdentifier }) => tlcIdentifier === tlc)
    .map(({ scope, timestamp }) => ({ time: Date.parse(timestamp ?? ""), isOut: /^removed$/i.test(String(scope)) }))
    .filter(({ time }) => !Number.isNaN(time))
    .sort((a, b) => a.time - b.time);
  const spans: Span[] = [];
  let since = changes[0]?.isOut === false ? undefined : Number.NEGATIVE_INFINITY;
  for (const { time, isOut } of changes) {
    if (isOut && since !== undefined) spans.push({ from: since, until: time });
    since = isOut ? undefined : (since ?? time);
  }
  return since === undefined ? spans : [...spans, { from: since, until: Number.POSITIVE_INFINITY }];
}

function tlcsInDetails({ details }: SessionLog): unknown[] {
  const fields = typeof details === "string" ? tryJson(details) : details;
  return isObject(fields) ? [fields.tlcIdentifier, fields.tlcIdentifiers].flat() : [];
}
