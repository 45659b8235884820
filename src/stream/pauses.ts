import type { Connection } from "./connection.js";

const CHECK_MS = 250;
/** Shorter hitches are common on a busy machine, and delay too few messages to matter. */
const SHORTEST_STALL_MS = 2000;
/** What the system held for us during a pause has been read this long after it. */
const DRAIN_MS = 2000;

/** When we were not reading: by choice, with a full buffer, or because the whole process stood still. */
export class Pauses {
  #last: { from: number; until: number } | undefined;
  #awakeAt = Date.now();
  readonly #timer = setInterval(() => this.check(Date.now()), CHECK_MS).unref();

  constructor(private readonly onStall: (from: number, until: number) => void) {}

  /** After a stall a socket may get its turn before the timer, so this is also to be called for each read and event. */
  check(now: number): void {
    const from = this.#awakeAt;
    this.#awakeAt = now;
    if (now - from < SHORTEST_STALL_MS || this.#last?.until === Number.POSITIVE_INFINITY) return;
    this.#last = { from, until: now };
    this.onStall(from, now);
  }

  begin(): void {
    this.#last = { from: Date.now(), until: Number.POSITIVE_INFINITY };
  }

  end(): void {
    this.check(Date.now());
    if (this.#last) this.#last.until = Date.now();
  }

  /**
   * Up to when a connection that has ended gave us everything. That is its last byte, unless we read that byte only
   * after a pause: then it was old, and the service may have cut us off long before.
   */
  completeUntil({ lastHeardAt, openedAt, lastRecord }: Connection): number {
    this.check(Date.now());
    const pause = this.#last;
    if (!pause || lastHeardAt > pause.until + DRAIN_MS) return lastHeardAt;
    const received = lastRecord?.received ?? pause.from;
    const age = Math.max(0, received - (lastRecord?.sent ?? lastRecord?.origin ?? received));
    return Math.min(Math.max(Math.max(received, pause.from) - age, openedAt), lastHeardAt);
  }

  close(): void {
    clearInterval(this.#timer);
  }
}
