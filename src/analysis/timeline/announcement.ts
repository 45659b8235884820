import type { ChangeReason } from "../../its/signals.js";
import { stateEnd } from "../../its/state-end.js";
import { anchorTimeMark, TIME_MARK_UNKNOWN } from "../../its/timing.js";
import type { Moment } from "./moment.js";
import { ABSENT, type SpatGroup } from "./spat.js";

const HOUR_MS = 3_600_000;
const FAR_MS = 5 * 60_000;
/** Marks are in tenths of a second, so a difference of one tenth may be rounding. */
export const MARK_ROUNDING_MS = 100;

/** One time mark. While a controller repeats a mark, it stays the same object and so keeps its first reading. */
export interface End {
  /** The TimeMark as it was sent. */
  readonly mark: number;
  /** By the controller's clock. "Over an hour" is infinite. */
  readonly at: number;
  /** The SPATEM that set it. There is none if the mark already stood when we began to listen. */
  readonly setIn: Moment | undefined;
}

/** What a signal group says about the end of its state. A mark that is absent or unknown is `undefined`. */
export interface Announcement {
  readonly moment: Moment;
  /** The group's previous SPATEM, if that was in the same state. */
  readonly before: Moment | undefined;
  readonly earliest: End | undefined;
  readonly likely: End | undefined;
  readonly latest: End | undefined;
  readonly confidence: number | undefined;
  readonly reason: ChangeReason | undefined;
  /**
   * Whether the controller can be held to it. It cannot when it gives a reason, reports priority, pre-emption, manual
   * control or stopped timing, is not in regular operation, or sends no time of its own.
   */
  readonly binds: boolean;
  /** Since when this red has shown a stage with demand. It means something only if the TLC `isStaged`. */
  readonly demandSince: Moment | undefined;
}

export type Ends = Pick<Announcement, "earliest" | "likely" | "latest">;

/** Reads one of a group's marks. `previous` is what it last announced, unless there was a break since. */
export function readEnd(
  mark: number,
  moment: Moment,
  previous: Ends | undefined,
  old: End | undefined,
): End | undefined {
  if (mark === ABSENT || mark === TIME_MARK_UNKNOWN) return undefined;
  if (old?.mark === mark) return old;
  // Anchoring within the hour keeps the arithmetic in small integers, which is several times as fast.
  const hour = Math.floor(moment.stamp / HOUR_MS) * HOUR_MS;
  const read = anchorTimeMark(mark, (moment.stamp - hour) | 0);
  return { mark, at: read.kind === "at" ? hour + read.time : Number.POSITIVE_INFINITY, setIn: previous && moment };
}

/** An earliest end that is far ahead may be a mark of the previous hour, which `stateEnd` tells from the other two. */
export function readEarliest(sent: SpatGroup, moment: Moment, previous: Ends | undefined): End | undefined {
  const end = readEnd(sent.earliest, moment, previous, previous?.earliest);
  if (!end || end === previous?.earliest || end.at - moment.stamp < FAR_MS) return end;
  const [likelyTime, maxEndTime] = [sent.likely, sent.latest].map((mark) => (mark === ABSENT ? undefined : mark));
  const { earliest } = stateEnd({ minEndTime: end.mark, likelyTime, maxEndTime }, moment.stamp);
  return earliest.kind === "at" ? { ...end, at: earliest.time } : end;
}

/** Whether `later`, which should not come before `earlier`, does. A passed mark that is left standing does not count. */
export function contradicts(earlier: End | undefined, later: End | undefined, { stamp }: Moment): boolean {
  if (!earlier || !later || !(earlier.at - later.at > MARK_ROUNDING_MS)) return false;
  const isLeftStanding = later.at <= stamp && (!later.setIn || later.at > later.setIn.stamp);
  return !isLeftStanding;
}
