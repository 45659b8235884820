import { formatDuration } from "../../kit/values/duration.js";
import { listSome, plural } from "../../kit/values/text.js";
import { CLOSED_BY_US, type StreamEvent } from "../../records/event.js";
import type { Latch } from "./latch.js";

/** A shorter loss opens no alert. The reconnects that the exchange routinely asks for take far less time. */
const LEAST_LOST_MS = 2000;

/** The alert about tlex's own connection. There is only one, however many sessions are down. */
export class ConnectionAlert {
  readonly #lost = new Map<string, { since: number; reason: string }>();
  readonly #waitMs: number;
  #troubleSince: number | undefined;

  constructor(
    private readonly latch: Latch,
    forMs: number,
  ) {
    this.#waitMs = Math.max(forMs, LEAST_LOST_MS);
  }

  add(event: StreamEvent, time: number): void {
    if (event.event === "disconnected" && event.reason !== CLOSED_BY_US) {
      for (const tlc of event.tlcs)
        if (!this.#lost.has(tlc)) this.#lost.set(tlc, { since: time, reason: event.reason });
    }
    // A connection may have been dead for a long time before we noticed, and then reconnect at once. Only the gap shows
    // it.
    if (event.event === "gap") this.#raise(event.from, event.until, event.tlcs, event.reason);
    const back = event.event === "connected" || event.event === "capture" ? event.tlcs : [];
    for (const tlc of event.event === "scope" ? [...event.added, ...event.removed] : back) this.#lost.delete(tlc);
  }

  /** `trouble` says that a recorder which we follow is not writing. */
  check(now: number, trouble: string | undefined): void {
    const [first] = this.#lost.values();
    this.#troubleSince = trouble === undefined ? undefined : (this.#troubleSince ?? now);
    if (first) this.#raise(first.since, now, [...this.#lost.keys()], first.reason);
    else if (trouble !== undefined) this.#raise(this.#troubleSince ?? now, now, [], trouble);
    else this.latch.clear(now, `tlex is listening again, after ${formatDuration(now - (this.latch.since ?? now))}`);
    this.latch.settle(now);
  }

  #raise(since: number, now: number, tlcs: readonly string[], reason: string): void {
    if (now - since < this.#waitMs) return;
    this.latch.since = Math.min(since, this.latch.since ?? since);
    const whom = tlcs.length === 0 ? "the TLCs" : tlcs.length > 3 ? plural(tlcs.length, "TLC") : listSome(tlcs);
    this.latch.raise(since + this.#waitMs, "error", `tlex itself cannot hear ${whom}: ${reason}`);
  }
}
