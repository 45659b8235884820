import type { SessionType } from "../roles.js";

export const SINGLEPLEX = "TCPStreaming_Singleplex";
export const MULTIPLEX = "TCPStreaming_Multiplex";
export const SECURITY_MODES = ["NONE", "TLSv1.2"] as const;

type SecurityMode = (typeof SECURITY_MODES)[number];

export interface SessionRequest {
  account: string;
  type: SessionType;
  protocol: typeof SINGLEPLEX | typeof MULTIPLEX;
  securityMode: SecurityMode;
  tlcs: ReadonlySet<string>;
}

interface ScopeChange {
  timestamp: number;
  scope: "ADDED" | "REMOVED";
  tlcIdentifier: string;
}

/** A session. After it has ended, the same object serves as its log. */
export interface Session extends SessionRequest {
  token: string;
  created: number;
  connected?: number;
  remoteAddress?: string;
  ended?: number;
  endReason?: string;
  scopeHistory: ScopeChange[];
}

/** The service gives codes for some ends and sentences for others, and so does the sandbox. */
export const EndReason = {
  disconnect: "CLIENT_DISCONNECT",
  tlcDeleted: "TLC_DELETED",
  expired: "The listener expired before a connection was made",
  deleted: "The session was deleted through the API",
  reconnect: "The client was asked to reconnect",
  reset: "Connection reset",
  maintenance: "The streaming node is going down for maintenance",
  shutdown: "The sandbox is shutting down",
  backlog: "The client does not read its payloads",
  bye: (reason: string): string => (reason ? `The client said bye: ${reason}` : "The client said bye"),
  violation: (what: string): string => `Protocol violation: ${what}`,
  keepAlive: (timeoutMs: number): string => `No data was received in the last ${timeoutMs / 1000} seconds`,
  exceeded: (what: string, windowMs: number, excess: number, unit: string): string =>
    `Average ${what} in the last ${windowMs / 1000} seconds has exceeded the limit by ${excess.toFixed(6)} ${unit}`,
} as const;

/** The part of a session's `details` that its client chose. */
export function requestedDetails({ protocol, securityMode, tlcs }: Session): object {
  return {
    securityMode,
    ...(protocol === SINGLEPLEX ? { tlcIdentifier: [...tlcs][0] } : { tlcIdentifiers: [...tlcs] }),
  };
}

export function scopeChanges(scope: ScopeChange["scope"], tlcs: Iterable<string>, timestamp: number): ScopeChange[] {
  return Array.from(tlcs, (tlcIdentifier) => ({ timestamp, scope, tlcIdentifier }));
}
