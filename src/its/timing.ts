import type { IntersectionState, Spatem } from "./message.js";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const TENTH = 100;

/** A DSecond from here on is reserved or "unavailable"; the second before it is a leap second. */
const DSECOND_LIMIT = 61_000;

const TIME_MARK_OVER_AN_HOUR = 36_000;
export const TIME_MARK_UNKNOWN = 36_001;

/** A mark this far behind its message has passed. One further behind is in the next hour. */
const JUST_PASSED = 5 * MINUTE;

/** What a TimeMark says. `time` is UTC milliseconds, and is before the message's own when the mark has just passed. */
export type Mark = { kind: "at"; time: number } | { kind: "overAnHour" } | { kind: "unknown" };

/**
 * The UTC milliseconds of a minute of the year and a DSecond, or `undefined` if either is absent or unavailable.
 * The year is not sent, so it is the one that puts the result nearest to `reference`.
 */
export function messageTime(
  moy: number | undefined,
  dSecond: number | undefined,
  reference: number,
): number | undefined {
  if (moy === undefined || dSecond === undefined || dSecond >= DSECOND_LIMIT) return undefined;
  const referenceYear = new Date(reference).getUTCFullYear();
  let nearest: number | undefined;
  for (let year = referenceYear - 1; year <= referenceYear + 1; year++) {
    const minute = Date.UTC(year, 0) + moy * MINUTE;
    // Rules out the invalid 527040 in any year, and day 366 in most.
    if (minute >= Date.UTC(year + 1, 0)) continue;
    const time = minute + dSecond;
    if (nearest === undefined || Math.abs(time - reference) < Math.abs(nearest - reference)) nearest = time;
  }
  return nearest;
}

/** When an intersection's state was made. The SPAT's own `timeStamp`, which is minutes, stands in for `moy`. */
export function intersectionTime(
  spat: Spatem["spat"],
  state: IntersectionState,
  reference: number,
): number | undefined {
  return messageTime(state.moy, state.timeStamp, reference) ?? messageTime(spat.timeStamp, state.timeStamp, reference);
}

/** A DSecond alone, in the minute that puts it nearest to `reference`. */
export function nearestTime(dSecond: number | undefined, reference: number): number | undefined {
  if (dSecond === undefined || dSecond >= DSECOND_LIMIT) return undefined;
  const earliest = reference - MINUTE / 2;
  return earliest + modulo(dSecond - earliest, MINUTE);
}

/** Reads a TimeMark against `anchor`, the time of the message that holds it. An absent mark is unknown. */
export function anchorTimeMark(mark: number | undefined, anchor: number): Mark {
  if (mark === undefined || mark >= TIME_MARK_UNKNOWN) return { kind: "unknown" };
  if (mark === TIME_MARK_OVER_AN_HOUR) return { kind: "overAnHour" };
  const earliest = anchor - JUST_PASSED;
  return { kind: "at", time: earliest + modulo(mark * TENTH - earliest, HOUR) };
}

export function toMinuteOfTheYear(time: number): number {
  return Math.floor((time - Date.UTC(new Date(time).getUTCFullYear(), 0)) / MINUTE);
}

export function toDSecond(time: number): number {
  return Math.floor(modulo(time, MINUTE));
}

/** The TimeMark of `time`, rounded down. With the message's time as `anchor`, a far time is "over an hour". */
export function toTimeMark(time: number, anchor = time): number {
  return time - anchor >= HOUR - JUST_PASSED ? TIME_MARK_OVER_AN_HOUR : Math.floor(modulo(time, HOUR) / TENTH);
}

function modulo(value: number, period: number): number {
  return ((value % period) + period) % period;
}
