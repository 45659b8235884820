/** The service may add fields, and they are kept. */
interface Open {
  [field: string]: unknown;
}

export const SESSION_TYPES = ["Monitor", "Broker", "TLC"] as const;
export type SessionType = (typeof SESSION_TYPES)[number];

export type SecurityMode = "TLSv1.2" | "NONE";

export const MULTIPLEX = "TCPStreaming_Multiplex";
export const SINGLEPLEX = "TCPStreaming_Singleplex";

export interface Listener extends Open {
  host: string;
  port: number;
  expiration?: string;
}

/** Durations are ISO 8601, such as `PT5S`. Sessions of other protocols have none of these. */
export interface SessionDetails extends Open {
  securityMode?: string;
  tlcIdentifiers?: string[];
  /** Instead of the list, in a singleplex session. */
  tlcIdentifier?: string;
  listener?: Listener;
  keepAliveTimeout?: string;
  clockDiffLimit?: string;
  clockDiffLimitDuration?: string;
  /** Payloads a second. */
  payloadRateLimit?: number;
  payloadRateLimitDuration?: string;
  /** Kilobytes a second. */
  payloadThroughputLimit?: number;
  payloadThroughputLimitDuration?: string;
}

export interface Session extends Open {
  token: string;
  domain?: string;
  type?: string;
  protocol?: string;
  details?: SessionDetails;
}

export interface SessionRequest {
  domain: string;
  tlcs: readonly string[];
  /** `Monitor` by default. */
  type?: SessionType;
  /** By default `TLSv1.2`, or `NONE` when the API's URL is `http:`. */
  securityMode?: SecurityMode;
  /** One TLC, not named in each datagram. For type `TLC` only. */
  singleplex?: boolean;
}

export interface ScopeChange extends Open {
  timestamp?: string;
  /** `ADDED` or `REMOVED`. */
  scope?: string;
  tlcIdentifier?: string;
}

/** Times are ISO 8601 in UTC, whichever form the service sent. */
export interface SessionLog extends Open {
  token: string;
  domain?: string;
  account?: string;
  type?: string;
  protocol?: string;
  created?: string;
  connected?: string | null;
  remoteAddress?: string | null;
  ended?: string | null;
  endReason?: string | null;
  tlcScopeHistory?: ScopeChange[] | null;
  /** The session's details, as JSON in a string. A log with no history names its TLCs only here. */
  details?: unknown;
}

export interface Tlc extends Open {
  uuid: string;
  identifier: string;
  type?: string;
  domain?: string;
  account?: string;
}

export interface Authorization extends Open {
  uuid: string;
  role?: string;
  domain?: string;
  account?: string;
  /** Limits TLC roles only. The service ignores it for Monitor and Broker roles. */
  tlcIdentifiers?: string[] | null;
}

export interface AuthorizationToken extends Open {
  uuid: string;
  /** The secret. */
  token: string;
  authorization: string;
}
