import { messageTime, nearestTime } from "../../its/timing.js";
import type { Arrival, Moment } from "./moment.js";
import { ABSENT } from "./spat.js";

const MINUTE_MS = 60_000;
/** A controller's clock that moves this much against the exchange's between two messages was set. */
const CLOCK_STEP_MS = 1000;
/** If whole-second stamps vary this much against the exchange's clock, the controller rounds its time down. */
const ROUNDING_SHOWS_MS = 200;

/** Reads the own time of one intersection's SPATEMs. */
export class Clock {
  /** The minute last sent, and when it began. Working that out takes longer than reading a whole message. */
  #minute = ABSENT;
  #minuteStart = 0;
  /** While every stamp has been a whole second: the least and the most that publication came after it. */
  #delays: { least: number; most: number } | undefined = {
    least: Number.POSITIVE_INFINITY,
    most: Number.NEGATIVE_INFINITY,
  };

  /**
   * `minute` is the intersection's own and `spatMinute` the message's. A minute that is left out is the exchange's.
   * One that is sent as invalid gives no time.
   */
  timeOf(minute: number, spatMinute: number, second: number, published: number): number | undefined {
    if (second === ABSENT) return undefined;
    if (this.#delays && second % 1000 !== 0) this.#delays = undefined;
    if (minute === ABSENT && spatMinute === ABSENT) return nearestTime(second, published);
    return this.#timeIn(minute, second, published) ?? this.#timeIn(spatMinute, second, published);
  }

  /** `own` is what `timeOf` gave, and `last` is the previous SPATEM unless there was a break since. */
  momentOf({ time, published }: Arrival, own: number | undefined, isRegular: boolean, last?: Moment): Moment {
    const stamp = own ?? published;
    const clock = last?.stamp === stamp ? last.clock + Math.max(0, published - last.published) : stamp;
    const slack = this.#roundsDown(published - stamp) ? 1000 : Math.min(CLOCK_STEP_MS, clock - stamp);
    return { time, published, stamp, clock, slack, hasOwnTime: own !== undefined, isRegular };
  }

  #roundsDown(delay: number): boolean {
    const delays = this.#delays;
    if (!delays) return false;
    delays.least = Math.min(delays.least, delay);
    delays.most = Math.max(delays.most, delay);
    return delays.most - delays.least > ROUNDING_SHOWS_MS;
  }

  #timeIn(minute: number, second: number, published: number): number | undefined {
    if (minute === ABSENT) return undefined;
    const isKnown = minute === this.#minute && second < MINUTE_MS && published - this.#minuteStart < 60 * MINUTE_MS;
    if (isKnown) return this.#minuteStart + second;
    const time = messageTime(minute, second, published);
    if (time === undefined) return undefined;
    this.#minute = minute;
    this.#minuteStart = time - second;
    return time;
  }
}

/** A message that was overtaken on the way would look like a change of state and back. */
export function isOvertaken(last: Moment, own: number | undefined): boolean {
  return own !== undefined && last.hasOwnTime && own < last.stamp && own >= last.stamp - CLOCK_STEP_MS;
}

/** Whether the controller's clock was set between two messages. */
export function wasSet(last: Moment, next: Moment): boolean {
  return Math.abs(next.clock - last.clock - (next.published - last.published)) > CLOCK_STEP_MS;
}
