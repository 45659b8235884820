const SECOND = 1000;
const RECENT_SECONDS = 120;
const MOST_SLOTS = 90;

export interface Slot {
  messages: number;
  /** Of those messages whose latency was measured. */
  timed: number;
  latencySum: number;
  latencyMax: number;
}

/** A TLC's traffic over time: each of the last seconds, and the whole run in slots that widen as it goes on. */
export class Activity {
  /** The milliseconds of one slot. */
  step = SECOND;
  /** By start time. */
  slots = new Map<number, Slot>();
  readonly #seconds = new Float64Array(RECENT_SECONDS);
  readonly #counts = new Uint32Array(RECENT_SECONDS);
  /** Where the latest message was counted. Most messages fall in the same second as the one before. */
  #current: { second: number; index: number; slot: Slot } | undefined;

  add(time: number, latency: number | null): void {
    const second = Math.floor(time / SECOND);
    const { index, slot } = this.#current?.second === second ? this.#current : this.#enter(second);
    this.#counts[index] = (this.#counts[index] ?? 0) + 1;
    slot.messages++;
    if (latency !== null) {
      slot.timed++;
      slot.latencySum += latency;
      slot.latencyMax = Math.max(slot.latencyMax, latency);
    }
  }

  /** The messages in each of the last whole seconds before `now`, oldest first. */
  perSecond(now: number, seconds: number): number[] {
    const first = Math.floor(now / SECOND) - seconds;
    const counts: number[] = [];
    for (let second = first; second < first + seconds; second++) counts.push(this.#countIn(second));
    return counts;
  }

  #enter(second: number): { index: number; slot: Slot } {
    const index = second % RECENT_SECONDS;
    this.#counts[index] = this.#countIn(second);
    this.#seconds[index] = second;
    while (this.slots.size >= MOST_SLOTS) this.#widen();
    this.#current = { second, index, slot: this.#slotAt(second * SECOND) };
    return this.#current;
  }

  #countIn(second: number): number {
    const index = second % RECENT_SECONDS;
    return this.#seconds[index] === second ? (this.#counts[index] ?? 0) : 0;
  }

  #slotAt(time: number): Slot {
    const start = time - (time % this.step);
    let slot = this.slots.get(start);
    if (!slot) {
      slot = { messages: 0, timed: 0, latencySum: 0, latencyMax: 0 };
      this.slots.set(start, slot);
    }
    return slot;
  }

  #widen(): void {
    const narrow = this.slots;
    this.step *= 2;
    this.slots = new Map();
    for (const [start, { messages, timed, latencySum, latencyMax }] of narrow) {
      const slot = this.#slotAt(start);
      slot.messages += messages;
      slot.timed += timed;
      slot.latencySum += latencySum;
      slot.latencyMax = Math.max(slot.latencyMax, latencyMax);
    }
  }
}
