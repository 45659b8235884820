import type { MovementEvent } from "./message.js";
import { aspectOf } from "./signals.js";
import { anchorTimeMark, type Mark } from "./timing.js";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

/** An earliest end this far ahead, and after the likely or latest end, is a mark from the previous hour. */
const LEFT_STANDING_MS = 15 * MINUTE;
/** Amber and red-amber last seconds. */
const LONGEST_TRANSITION_MS = MINUTE;
/** Beyond half an hour, a mark is more likely to have passed than to lie ahead. */
const LONGEST_STATE_MS = 30 * MINUTE;

export type Timing = NonNullable<MovementEvent["timing"]>;

/** When a state is announced to end. The three marks may contradict each other, as they did in the message. */
export interface StateEnd {
  earliest: Mark;
  likely: Mark;
  latest: Mark;
}

/**
 * Reads the three end marks against `anchor`, the time of their message. Every countdown and rule uses this reading.
 *
 * Some controllers leave `minEndTime` standing long after it has passed, so that it reads as a time in the next hour.
 * Such a mark is put back in the past. One that lies a plausible time ahead stands, whatever the other marks say.
 */
export function stateEnd(timing: Timing | undefined, anchor: number): StateEnd {
  const earliest = anchorTimeMark(timing?.minEndTime, anchor);
  const likely = anchorTimeMark(timing?.likelyTime, anchor);
  const latest = anchorTimeMark(timing?.maxEndTime, anchor);
  if (earliest.kind !== "at" || earliest.time - anchor <= LEFT_STANDING_MS) return { earliest, likely, latest };
  const hasPassed = [likely, latest].some((other) => other.kind === "at" && other.time < earliest.time - MINUTE);
  return { earliest: hasPassed ? { kind: "at", time: earliest.time - HOUR } : earliest, likely, latest };
}

/** Whether a signal in this state can have `remainingMs` to go. An amber cannot have 26 minutes. */
export function isPlausibleEnd(state: MovementEvent["eventState"], remainingMs: number): boolean {
  const { colour, flashing } = aspectOf(state);
  const isTransition = !flashing && (colour === "amber" || colour === "redAmber");
  return remainingMs <= (isTransition ? LONGEST_TRANSITION_MS : LONGEST_STATE_MS);
}
