import type { PayloadRecord } from "../../records/record.js";
import { Histogram, type Spread } from "../histogram.js";

/** The 95th percentile is over the limit when more than this share of the messages is. */
const TOLERATED_SHARE = 0.05;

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

  add({ origin, published, sent }: PayloadRecord, received: number): void {
    if (origin === null) return;
    this.#fade(received);
    const latency = received - origin;
    this.#whole.add(latency);
    this.#weight.all++;
    if (latency > this.limit) this.#weight.slow++;
    if (published === null || sent === null) return;
    if (published - origin > this.limit) this.#weight.slowToExchange++;
    this.#toExchange.add(published - origin);
    this.#inExchange.add(sent - published);
    this.#toUs.add(received - sent);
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
    return this.#weight.slow > this.#weight.all * TOLERATED_SHARE;
  }

  /** Whether the leg from the TLC to the exchange is over the limit by itself. */
  get isSlowToExchange(): boolean {
    return this.#weight.slowToExchange > this.#weight.all * TOLERATED_SHARE;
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
