import { entry } from "./sheet.js";

const SHORT_RUN_MS = 3 * 3_600_000;
const FINE_MINUTES = 3;
const COARSE_MINUTES = 30;

/** Tallies by local time of day, with all days together. A run of a few hours gets finer slots than a longer one. */
export class TimeOfDay<T> {
  readonly #coarse = new Map<number, T>();
  #fine: Map<number, T> | undefined = new Map();
  #first: number | undefined;

  constructor(private readonly create: () => T) {}

  /** The tallies that a value at this time belongs in. */
  at(time: number): T[] {
    this.#first ??= time;
    if (Math.abs(time - this.#first) > SHORT_RUN_MS) this.#fine = undefined;
    const date = new Date(time);
    const minute = date.getHours() * 60 + date.getMinutes();
    const slot = (slots: Map<number, T>, size: number): T => entry(slots, minute - (minute % size), this.create);
    return [slot(this.#coarse, COARSE_MINUTES), ...(this.#fine ? [slot(this.#fine, FINE_MINUTES)] : [])];
  }

  /** Each slot's first minute of the day and its length in minutes, in order. */
  slots(): { minute: number; minutes: number; tally: T }[] {
    const minutes = this.#fine ? FINE_MINUTES : COARSE_MINUTES;
    const slots = [...(this.#fine ?? this.#coarse)].map(([minute, tally]) => ({ minute, minutes, tally }));
    return slots.sort((a, b) => a.minute - b.minute);
  }
}
