import type { MovementEvent } from "../its/message.js";
import { anchorTimeMark, type Mark } from "../its/timing.js";
import { type Evidence, occurrence } from "./evidence.js";

const MINUTE_MS = 60_000;
/** A mark beyond this that we did not see being set may be an old one, which reads as the next hour's. */
const HORIZON_MS = 15 * MINUTE_MS;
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

  /** `isFromStart` says that we saw the state begin, so that even its first marks are new. */
  constructor(private readonly isFromStart = false) {}

  announce(timing: Timing, time: number): void {
    const previous = this.#previous;
    this.#previous = timing;
    const horizon = previous || this.isFromStart ? Number.POSITIVE_INFINITY : HORIZON_MS;
    // A mark that stays as it is while time passes is no new promise.
    if (timing.minEndTime !== previous?.minEndTime) {
      const earliest = within(horizon, earliestEnd(timing, time), time);
      if (earliest !== undefined) this.#earliest = Math.max(this.#earliest, earliest);
    }
    if (timing.maxEndTime !== previous?.maxEndTime) {
      const latest = within(horizon, anchorTimeMark(timing.maxEndTime, time), time);
      if (latest !== undefined) this.#latest = Math.min(this.#latest, latest);
    }
    this.likely ??= within(LIKELY_LEAD_MS, anchorTimeMark(timing.likelyTime, time), time);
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

/** Some controllers leave `minEndTime` standing long after it has passed. Far beyond the other marks, it is that. */
export function earliestEnd(timing: Timing | undefined, anchor: number): Mark {
  const earliest = anchorTimeMark(timing?.minEndTime, anchor);
  if (earliest.kind !== "at" || earliest.time - anchor < MINUTE_MS) return earliest;
  const others = [timing?.likelyTime, timing?.maxEndTime].map((mark) => anchorTimeMark(mark, anchor));
  const isOld = others.some((other) => other.kind === "at" && other.time < earliest.time - MINUTE_MS);
  return isOld ? { kind: "at", time: earliest.time - 60 * MINUTE_MS } : earliest;
}

function within(ahead: number, mark: Mark, anchor: number): number | undefined {
  return mark.kind === "at" && mark.time - anchor <= ahead ? mark.time : undefined;
}
