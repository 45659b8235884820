import type { Limits } from "../limits.js";
import { EndReason } from "./session.js";

const KILOBYTE = 1000;

class SlidingWindow {
  sum = 0;
  readonly #samples: { time: number; value: number }[] = [];

  constructor(readonly spanMs: number) {}

  get mean(): number {
    return this.sum / this.#samples.length;
  }

  get perSecond(): number {
    return (this.sum * 1000) / this.spanMs;
  }

  add(time: number, value: number): this {
    while (this.#samples[0] && this.#samples[0].time <= time - this.spanMs) {
      this.sum -= this.#samples[0].value;
      this.#samples.shift();
    }
    this.#samples.push({ time, value });
    this.sum += value;
    return this;
  }
}

/** Checks what one client sends against its session's limits. Each method returns the reason to cut the client, if any. */
export class Meter {
  readonly #limits: Limits;
  readonly #payloads: SlidingWindow;
  readonly #bytes: SlidingWindow;
  readonly #clockDiffs: SlidingWindow;

  constructor(limits: Limits) {
    this.#limits = limits;
    this.#payloads = new SlidingWindow(limits.payloadRateWindowMs);
    this.#bytes = new SlidingWindow(limits.payloadThroughputWindowMs);
    this.#clockDiffs = new SlidingWindow(limits.clockDiffWindowMs);
  }

  payload(size: number): string | undefined {
    const now = performance.now();
    const rate = this.#payloads.add(now, 1).perSecond - this.#limits.payloadRateLimit;
    if (rate > 0) return EndReason.exceeded("payload rate", this.#payloads.spanMs, rate, "payload/s");
    const throughput = this.#bytes.add(now, size).perSecond / KILOBYTE - this.#limits.payloadThroughputLimit;
    if (throughput > 0) return EndReason.exceeded("payload throughput", this.#bytes.spanMs, throughput, "KB/s");
    return undefined;
  }

  timestamps(t0: number, t1: number, t2: number, t3: number): string | undefined {
    const difference = Math.abs((t1 - t0 + (t2 - t3)) / 2);
    const excess = this.#clockDiffs.add(performance.now(), difference).mean - this.#limits.clockDiffLimitMs;
    return excess > 0 ? EndReason.exceeded("clock difference", this.#clockDiffs.spanMs, excess, "ms") : undefined;
  }
}
