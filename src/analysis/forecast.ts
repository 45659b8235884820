import type { MovementEvent } from "../its/message.js";
import { anchorTimeMark } from "../its/timing.js";
import { type Evidence, occurrence } from "./evidence.js";

/** No controller plans further ahead; a mark beyond this is an old one that reads as the next hour's. */
const HORIZON_MS = 15 * 60_000;
/** `likelyTime` is measured as it stood when it first came this near. The very last one is always right. */
const LIKELY_LEAD_MS = 10_000;

export type Timing = NonNullable<MovementEvent["timing"]>;

/** All that was announced about the end of one state of one group, by the controller's own clock. */
export class Forecast {
  likely: number | undefined;
  /** Vehicles act on every announcement, so the strictest of them binds. */
  #earliest = Number.NEGATIVE_INFINITY;
  #latest = Number.POSITIVE_INFINITY;
  #previous: Timing | undefined;

  announce(timing: Timing, time: number): void {
    const previous = this.#previous;
    this.#previous = timing;
    // A mark that stays as it is while time passes is no new promise.
    if (timing.minEndTime !== previous?.minEndTime) {
      this.#earliest = Math.max(this.#earliest, within(HORIZON_MS, timing.minEndTime, time) ?? this.#earliest);
    }
    if (timing.maxEndTime !== previous?.maxEndTime) {
      this.#latest = Math.min(this.#latest, within(HORIZON_MS, timing.maxEndTime, time) ?? this.#latest);
    }
    this.likely ??= within(LIKELY_LEAD_MS, timing.likelyTime, time);
  }

  /** A negative breach, if the state was over at `time` and should not have been. */
  endedEarly(time: number, tolerance: number, received: number): Evidence | undefined {
    return this.#earliest - time > tolerance ? occurrence(received, time - this.#earliest) : undefined;
  }

  /** A positive breach, if the state still held at `time` and should not have. */
  ranLate(time: number, tolerance: number, received: number): Evidence | undefined {
    return time - this.#latest > tolerance ? occurrence(received, time - this.#latest) : undefined;
  }
}

function within(ahead: number, mark: number | undefined, anchor: number): number | undefined {
  const read = anchorTimeMark(mark, anchor);
  return read.kind === "at" && read.time - anchor <= ahead ? read.time : undefined;
}
