import type { PayloadRecord } from "../../records/record.js";
import { Histogram, type Spread } from "../histogram.js";

/** The 95th percentile is over the limit when more than this share of the messages is. */
const TOLERATED_SHARE = 0.05;
/** A TLC that sends on change may send ten messages a minute, and then one or two slow ones make no percentile. */
const LEAST_SLOW = 3;

/** The three legs are known only from a monitor's envelope. */
export interface LatencySummary extends Spread {
  toExchange: Spread | undefined;
  inExchange: Spread | undefined;
  toUs: Spread | undefined;
}

/** How long a TLC's messages take to reach us, and where they spend that time. */
export class Latency {
  readonly #whole = new Histogram();
  readonly #toExchange = new Histogram();
  readonly #inExchange = new Histogram();
  readonly #toUs = new Histogram();
  /** Counted apart from the histogram, so that its rounding never decides a verdict. */
  readonly #weight = { all: 0, slow: 0, slowToExchange: 0 };
  #fadedAt: number | undefined;

  /** With a `halfLife`, older messages weigh less and less. */
  constructor(
    private readonly limit: number,
    private readonly halfLife = Number.POSITIVE_INFINITY,
  ) {}

  /** Returns how long the message took. That is never less than its first leg, even if our own clock is behind. */
  add({ published, sent }: PayloadRecord, origin: number, received: number): number {
    this.#fade(received);
    const toExchange = published === null ? Number.NEGATIVE_INFINITY : published - origin;
    const took = Math.max(received - origin, toExchange);
    this.#whole.add(received - origin);
    this.#weight.all++;
    if (took > this.limit) this.#weight.slow++;
    if (published === null || sent === null) return took;
    if (toExchange > this.limit) this.#weight.slowToExchange++;
    this.#toExchange.add(toExchange);
    this.#inExchange.add(sent - published);
    this.#toUs.add(received - sent);
    return took;
  }

  summary(): LatencySummary | undefined {
    const whole = this.#whole.spread();
    if (!whole) return undefined;
    return {
      ...whole,
      toExchange: this.#toExchange.spread(),
      inExchange: this.#inExchange.spread(),
      toUs: this.#toUs.spread(),
    };
  }

  /** Whether the 95th percentile is over the limit. */
  get isSlow(): boolean {
    return this.#isTooMany(this.#weight.slow);
  }

  /** Whether the leg from the TLC to the exchange is over the limit by itself. */
  get isSlowToExchange(): boolean {
    return this.#isTooMany(this.#weight.slowToExchange);
  }

  /** Fewer than `LEAST_SLOW` count only if there are several and they are most of what came. */
  #isTooMany(slow: number): boolean {
    const { all } = this.#weight;
    return slow >= LEAST_SLOW ? slow > all * TOLERATED_SHARE : slow > 1 && slow > all / 2;
  }

  #fade(time: number): void {
    this.#fadedAt ??= time;
    const halvings = (time - this.#fadedAt) / this.halfLife;
    if (halvings < 1) return;
    const factor = 0.5 ** halvings;
    for (const histogram of [this.#whole, this.#toExchange, this.#inExchange, this.#toUs]) histogram.fade(factor);
    for (const key of ["all", "slow", "slowToExchange"] as const) this.#weight[key] *= factor;
    this.#fadedAt = time;
  }
}
