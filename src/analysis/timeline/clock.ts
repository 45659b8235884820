import { messageTime, nearestTime } from "../../its/timing.js";
import type { Arrival, Moment } from "./moment.js";
import { ABSENT } from "./spat.js";

const MINUTE_MS = 60_000;
/** A controller's clock that moves this much against the exchange's between two messages was set. */
const CLOCK_STEP_MS = 1000;

/** Reads the own time of one intersection's SPATEMs. */
export class Clock {
  /** The minute last sent, and when it began. Working that out takes longer than reading a whole message. */
  #minute = ABSENT;
  #minuteStart = 0;

  /**
   * `minute` is the intersection's own and `spatMinute` the message's. A minute that is left out is the exchange's.
   * One that is sent as invalid gives no time.
   */
  timeOf(minute: number, spatMinute: number, second: number, published: number): number | undefined {
    if (second === ABSENT) return undefined;
    if (minute === ABSENT && spatMinute === ABSENT) return nearestTime(second, published);
    return this.#timeIn(minute, second, published) ?? this.#timeIn(spatMinute, second, published);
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

export function momentOf(arrival: Arrival, own: number | undefined, isRegular: boolean, last?: Moment): Moment {
  const { time, published } = arrival;
  const stamp = own ?? published;
  const clock = last?.stamp === stamp ? last.clock + Math.max(0, published - last.published) : stamp;
  const lag = Math.min(CLOCK_STEP_MS, clock - stamp);
  const slack = last && last.slack > lag && stamp % 1000 === 0 ? last.slack : lag;
  return { time, published, stamp, clock, slack, hasOwnTime: own !== undefined, isRegular };
}
