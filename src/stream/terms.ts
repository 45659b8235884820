import { parse } from "tinyduration";
import { sessionTlcs } from "../api/sessions.js";
import { type Session, SINGLEPLEX } from "../api/types.js";
import { AppError } from "../kit/errors.js";

/** An average that may not be passed over a sliding window. */
export interface Limit {
  perSecond: number;
  windowMs: number;
}

/** The address and limits of a session's connection, parsed from its details. */
export interface Terms {
  token: string;
  host: string;
  port: number;
  tls: boolean;
  /** The TLC of a singleplex session, whose datagrams do not name it. */
  soleTlc: string | null;
  keepAliveMs: number;
  clockLimitMs: number;
  payloads: Limit;
  bytes: Limit;
}

// The values of the specification's examples, for a session that leaves one out.
const USUAL = { keepAliveMs: 5000, clockLimitMs: 3000, windowMs: 5000, payloads: 1200, kilobytes: 120 };

export function termsOf(session: Session): Terms {
  const { token, details = {} } = session;
  const { host, port } = details.listener ?? {};
  if (typeof host !== "string" || host === "" || !(Number(port) > 0 && Number(port) < 65_536)) {
    throw new AppError("The session has no listener to connect to", {
      code: "bad_response",
      hint: "Only TCPStreaming sessions can be streamed.",
    });
  }
  return {
    token,
    host,
    port: Number(port),
    tls: details.securityMode !== "NONE",
    soleTlc: session.protocol === SINGLEPLEX ? (sessionTlcs(session)[0] ?? null) : null,
    keepAliveMs: milliseconds(details.keepAliveTimeout) ?? USUAL.keepAliveMs,
    clockLimitMs: milliseconds(details.clockDiffLimit) ?? USUAL.clockLimitMs,
    payloads: {
      perSecond: Number(details.payloadRateLimit) || USUAL.payloads,
      windowMs: milliseconds(details.payloadRateLimitDuration) ?? USUAL.windowMs,
    },
    // A kilobyte may be 1,024 bytes to the service; the smaller reading is safe under both.
    bytes: {
      perSecond: (Number(details.payloadThroughputLimit) || USUAL.kilobytes) * 1000,
      windowMs: milliseconds(details.payloadThroughputLimitDuration) ?? USUAL.windowMs,
    },
  };
}

function milliseconds(iso: string | undefined): number | undefined {
  try {
    const { days = 0, hours = 0, minutes = 0, seconds = 0 } = parse(iso ?? "");
    return (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000 || undefined;
  } catch {
    return undefined;
  }
}
