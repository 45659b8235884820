/** What the exchange can do wrong. `everyMs` is the default period; `forMs` is how long a lasting fault holds. */
export const FAULTS = {
  reconnect: { description: "Ask every client to reconnect", everyMs: 30_000, forMs: 0 },
  bye: { description: "Say Bye and close every connection", everyMs: 30_000, forMs: 0 },
  reset: { description: "Reset every connection in the middle of a frame", everyMs: 30_000, forMs: 0 },
  garbage: { description: "Send bytes that are no frame, so that framing is lost", everyMs: 30_000, forMs: 0 },
  silence: { description: "Send nothing on open connections, not even keep-alives", everyMs: 60_000, forMs: 15_000 },
  corrupt: { description: "Cut payloads short, so that they do not decode", everyMs: 10_000, forMs: 500 },
  outage: { description: "Answer API requests with 503, or drop them", everyMs: 60_000, forMs: 5_000 },
  unauthorized: {
    description: "Answer API requests with 401, although the token is good",
    everyMs: 60_000,
    forMs: 3_000,
  },
  forbidden: { description: "Answer API requests with a proxy's web page and 403", everyMs: 60_000, forMs: 3_000 },
  refuse: { description: "End the sessions with the last TLC, and refuse that TLC", everyMs: 60_000, forMs: 15_000 },
  shrink: { description: "List only a third of the TLCs, once", everyMs: 150_000, forMs: 0 },
  rotate: { description: "Replace the MONITOR_ADMIN token, and delete the old one", everyMs: 120_000, forMs: 0 },
} as const;

export type FaultName = keyof typeof FAULTS;

export interface Fault {
  name: FaultName;
  everyMs?: number;
  forMs?: number;
}
