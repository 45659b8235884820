import type { PayloadRecord } from "../records/record.js";
import { combine, type Evidence, occurrence } from "./evidence.js";
import { Histogram, type Spread } from "./histogram.js";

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
  #weight = { all: 0, slow: 0 };
  #slow: Evidence | undefined;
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
    if (latency > this.limit) {
      this.#weight.slow++;
      this.#slow = combine(this.#slow, occurrence(received, latency));
    }
    if (published === null || sent === null) return;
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

  /** The slow messages, if there are too many. */
  get excess(): Evidence | undefined {
    return this.#weight.slow > this.#weight.all * TOLERATED_SHARE ? this.#slow : undefined;
  }

  #fade(time: number): void {
    this.#fadedAt ??= time;
    const halvings = (time - this.#fadedAt) / this.halfLife;
    if (halvings < 1) return;
    const factor = 0.5 ** halvings;
    for (const histogram of [this.#whole, this.#toExchange, this.#inExchange, this.#toUs]) histogram.fade(factor);
    this.#weight = { all: this.#weight.all * factor, slow: this.#weight.slow * factor };
    this.#fadedAt = time;
  }
}
