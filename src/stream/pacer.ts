import type { Limit } from "./terms.js";

// The share of a limit that is used. The network may bunch payloads up, and the service cuts a breach without warning.
const SHARE = 0.9;
// Timers are coarse, so a sender may catch up on this much delay.
const CATCH_UP_MS = 20;

/** Keeps an amount, such as payloads or bytes, inside a limit: evenly spread, and never over it in any window. */
export class Pacer {
  /** The most that one window may hold. */
  readonly budget: number;
  readonly #window: { time: number; amount: number }[] = [];
  #inWindow = 0;
  #nextSlot = Number.NEGATIVE_INFINITY;

  constructor(private readonly limit: Limit) {
    this.budget = Math.max(1, (limit.perSecond * limit.windowMs * (1 + SHARE)) / 2 / 1000);
  }

  /** The earliest time at which this amount may go. */
  earliest(amount: number): number {
    let excess = this.#inWindow + amount - this.budget;
    let time = this.#nextSlot;
    for (const entry of this.#window) {
      if (excess <= 0) break;
      excess -= entry.amount;
      time = Math.max(time, entry.time + this.limit.windowMs);
    }
    return time;
  }

  spend(amount: number, time: number): void {
    this.#nextSlot = Math.max(this.#nextSlot, time - CATCH_UP_MS) + (amount * 1000) / (this.limit.perSecond * SHARE);
    this.#window.push({ time, amount });
    this.#inWindow += amount;
    while ((this.#window[0]?.time ?? time) < time - this.limit.windowMs)
      this.#inWindow -= this.#window.shift()?.amount ?? 0;
  }
}
