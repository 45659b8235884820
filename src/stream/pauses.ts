import type { Connection } from "./connection.js";

const CHECK_MS = 250;
/** Shorter stalls and clock steps are common on a busy machine, and shift too few messages to matter. */
const SHORTEST_MS = 2000;
/** This long after a pause, all that the operating system buffered during it has been read. */
const DRAIN_MS = 2000;

interface Handlers {
  onStall(from: number, until: number): void;
  /** The wall clock went from `from` to `until` while no time passed for this process. */
  onClockStep(from: number, until: number): void;
}

/** Tracks when we were not reading, because the buffer was full or the process stood still, and when the clock stepped. */
export class Pauses {
  #last: { from: number; until: number } | undefined;
  #awakeAt = Date.now();
  /** The same moment on the steady clock, which is never set. */
  #steadyAt = performance.now();
  readonly #timer = setInterval(() => this.check(Date.now()), CHECK_MS).unref();

  constructor(private readonly handlers: Handlers) {}

  /** Looks for a stall or a clock step. Call it for each read and event, because after a stall those may come before the timer. */
  check(now: number): void {
    const from = this.#awakeAt;
    // This runs for every read, and most reads share their millisecond with the one before.
    if (now === from) return;
    const steadyFrom = this.#steadyAt;
    this.#awakeAt = now;
    this.#steadyAt = performance.now();
    const passedMs = Math.round(this.#steadyAt - steadyFrom);
    const isPaused = this.#last?.until === Number.POSITIVE_INFINITY;
    // A caller may have taken `now` just before a stall, so a step is confirmed with a new reading.
    const hasStepped =
      Math.abs(now - from - passedMs) >= SHORTEST_MS && Math.abs(Date.now() - from - passedMs) >= SHORTEST_MS;
    if (!hasStepped && passedMs < SHORTEST_MS) return;
    if (!hasStepped) this.#awakeAt = Date.now();
    if (!isPaused) this.#last = { from: Math.min(from, now), until: this.#awakeAt };
    if (!isPaused && passedMs >= SHORTEST_MS) this.handlers.onStall(from, from + passedMs);
    if (hasStepped) this.handlers.onClockStep(from + passedMs, now);
  }

  begin(): void {
    this.#last = { from: Date.now(), until: Number.POSITIVE_INFINITY };
  }

  end(): void {
    this.check(Date.now());
    if (this.#last) this.#last.until = Date.now();
  }

  /**
   * The time up to which a connection that has ended gave us everything. That is when its last byte was read. If that
   * byte was read after a pause it was already old, and the service may have cut us off long before.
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
