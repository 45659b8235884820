import type { Ending } from "./connection.js";

const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 15_000;
/** A connection that ends sooner than this never really worked. */
export const STEADY_MS = 1000;
const MOST_STEPS_FOR_FLAPPING = 4;
const FREE_RECONNECTS = 5;
// A Bye may mean that somebody is taking the TLCs over on purpose, so they get a head start.
const STEPS_AFTER_BYE = 3;

/** How long to wait before each attempt at a new session. */
export class Backoff {
  #shortLives = 0;
  #step = 0;
  #atOnce = false;

  /** Resets the wait after a connection has ended. If connections keep ending within a second, the first wait is longer. */
  restart({ cause }: Ending, livedMs: number): void {
    this.#shortLives = livedMs < STEADY_MS ? this.#shortLives + 1 : 0;
    this.#atOnce = cause === "reconnect" && this.#shortLives <= FREE_RECONNECTS;
    const flapping = Math.min(Math.floor(this.#shortLives / 3), MOST_STEPS_FOR_FLAPPING);
    this.#step = flapping + (cause === "bye" ? STEPS_AFTER_BYE : 0);
  }

  /** The next wait in milliseconds. It doubles, with jitter so that clients that were cut together do not come back together. */
  next(): number {
    if (this.#atOnce) {
      this.#atOnce = false;
      return 0;
    }
    return Math.min(FIRST_DELAY_MS * 2 ** this.#step++, LONGEST_DELAY_MS) * (0.5 + Math.random() / 2);
  }
}
