import { onAbort, sleep } from "../../kit/timers.js";
import { type Batch, isRecord, timeOf } from "../../records/batch.js";

// Between separate recordings lies time that nobody wants to sit through.
const LONGEST_WAIT_MS = 30_000;
/** A reader that has fallen further behind than this does not get the rest in a rush. */
const LAG_FORGIVEN_MS = 1000;

/** Plays a capture in time, at a speed that can change, with pauses and single steps. */
export class Pace {
  #speed: number;
  #isPaused = false;
  /** The capture's time at a moment of our own clock. Absent until the first item. */
  #anchor: { time: number; at: number } | undefined;
  /** The time of the last item handed over, and of the one that is waiting. */
  #latest = 0;
  #next: number | undefined;
  /** How many records to hand over whatever their time. */
  #owed = 0;
  #change = new AbortController();

  constructor(speed: number) {
    this.#speed = speed;
  }

  get speed(): number {
    return this.#speed;
  }

  get isPaused(): boolean {
    return this.#isPaused;
  }

  /** The capture's time. It runs on between items, and never past one that has not been handed over. */
  get now(): number | undefined {
    return this.#anchor && Math.floor(Math.max(this.#latest, Math.min(this.#clock, this.#next ?? this.#latest)));
  }

  setSpeed(speed: number): void {
    if (!this.#isPaused) this.#moveTo(this.now);
    this.#speed = speed;
  }

  setPaused(isPaused: boolean): void {
    this.#moveTo(this.now);
    this.#isPaused = isPaused;
    this.#owed = 0;
  }

  /** Pauses, and moves on by this much of the capture's time. */
  step(ms: number): void {
    if (!this.#isPaused) this.setPaused(true);
    if (this.#anchor) this.#moveTo(this.#clock + ms);
  }

  /** Pauses, and moves on to the next record. */
  stepToRecord(): void {
    if (!this.#isPaused) this.setPaused(true);
    this.#owed++;
    this.#change.abort();
  }

  /** Hands over each item when it is due. */
  async *play(batches: AsyncIterable<Batch>, signal: AbortSignal): AsyncGenerator<Batch> {
    const stopListening = onAbort(signal, () => this.#change.abort());
    try {
      for await (const batch of batches) {
        let start = 0;
        for (const [index, item] of batch.entries()) {
          const time = timeOf(item);
          if (time === undefined) continue;
          // A small step back is the order of two sessions; a large one is the next machine's file.
          if (!this.#anchor || time < this.#latest - LONGEST_WAIT_MS) this.#jumpTo(time);
          if (time > this.#latest && this.#msUntil(time) >= 1) {
            if (index > start) yield batch.slice(start, index);
            start = index;
            await this.#waitFor(time, signal);
            if (signal.aborted) return;
          }
          this.#pass(time, isRecord(item));
        }
        yield batch.slice(start);
      }
    } finally {
      stopListening();
    }
  }

  get #clock(): number {
    const { time = 0, at = 0 } = this.#anchor ?? {};
    if (this.#isPaused) return time;
    return Number.isFinite(this.#speed) ? time + (performance.now() - at) * this.#speed : this.#latest;
  }

  /** By our own clock. Negative once the item is overdue. */
  #msUntil(time: number): number {
    if (!this.#isPaused) return (time - this.#clock) / this.#speed;
    return this.#owed > 0 || time <= this.#clock ? 0 : Number.POSITIVE_INFINITY;
  }

  async #waitFor(time: number, signal: AbortSignal): Promise<void> {
    this.#next = time;
    for (let wait = this.#msUntil(time); wait >= 1 && !signal.aborted; wait = this.#msUntil(time)) {
      this.#change = new AbortController();
      await sleep(Math.min(wait, LONGEST_WAIT_MS), this.#change.signal);
      if (wait > LONGEST_WAIT_MS && !this.#isPaused && !this.#change.signal.aborted) this.#moveTo(time);
    }
    this.#next = undefined;
  }

  #pass(time: number, isRecord: boolean): void {
    if (this.#owed > 0 && time > this.#clock) {
      this.#moveTo(time);
      if (isRecord) this.#owed--;
    } else if (this.#msUntil(time) < -LAG_FORGIVEN_MS) {
      this.#anchor = { time, at: performance.now() - LAG_FORGIVEN_MS };
    }
    this.#latest = Math.max(this.#latest, time);
  }

  #jumpTo(time: number): void {
    this.#latest = time;
    this.#moveTo(time);
  }

  #moveTo(time: number | undefined): void {
    if (time !== undefined) this.#anchor = { time, at: performance.now() };
    this.#change.abort();
  }
}
