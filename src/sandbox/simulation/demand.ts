import type { Random } from "../random.js";
import type { SignalGroup } from "./plan.js";

// All times here are in tenths of a second, the unit of a controller.

/** Traffic swells and ebbs over a quarter of an hour, so that a short watch sees both at any hour of the day. */
const WAVE_PERIOD = 9000;
/** Headways are this many times longer in the ebb, and shorter at the peak. */
const WAVE_DEPTH = 3;

/** The road users that only the detectors see: when they come, and how much green they need. */
export class Demand {
  readonly #random: Random;
  readonly #phase: number;

  constructor(random: Random) {
    this.#random = random;
    this.#phase = random.int(0, WAVE_PERIOD);
  }

  /** How long after its red begins somebody waits for a group again. */
  pause({ headway }: SignalGroup, now: number): number {
    if (!Number.isFinite(headway)) return headway;
    const ebb = WAVE_DEPTH ** Math.sin((2 * Math.PI * ((now + this.#phase) % WAVE_PERIOD)) / WAVE_PERIOD);
    return this.#random.int(0, Math.round(headway * ebb));
  }

  greenNeeded({ minGreen, maxGreen, headway }: SignalGroup): number {
    return !Number.isFinite(headway) ? minGreen : this.#random.int(minGreen, maxGreen);
  }
}
