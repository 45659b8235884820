export interface Stats {
  /** Payloads that entered the exchange. A simulated TLC publishes only while a session listens to it. */
  published: number;
  /** Payloads written whole to a client's socket, resent ones included. */
  written: number;
  /** Kept MAPEMs that were sent again. */
  resent: number;
  /** Payloads that the exchange would not pass on: out of scope, of a reserved type, or too long for an envelope. */
  refused: number;
  /** Sessions created through the API. */
  sessions: number;
  /** Sessions that are connected now. */
  connected: number;
  faults: number;
}

export function emptyStats(): Stats {
  return { published: 0, written: 0, resent: 0, refused: 0, sessions: 0, connected: 0, faults: 0 };
}
