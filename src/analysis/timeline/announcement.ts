import type { ChangeReason } from "../../its/signals.js";
import { stateEnd, type Timing } from "../../its/state-end.js";
import type { Mark } from "../../its/timing.js";
import type { Moment } from "./moment.js";
import { ABSENT, type SpatGroup } from "./spat.js";

const HOUR_MS = 3_600_000;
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

/** Reads a group's marks. `previous` is what it last announced, unless there was a break since. */
export function readEnds(sent: SpatGroup, moment: Moment, previous: Ends | undefined): Ends {
  // Anchoring within the hour keeps the arithmetic in small integers, which is several times as fast.
  const hour = Math.floor(moment.stamp / HOUR_MS) * HOUR_MS;
  const { earliest, likely, latest } = stateEnd(timingOf(sent), (moment.stamp - hour) | 0);
  const setIn = previous && moment;
  return {
    earliest: endOf(sent.earliest, earliest, hour, setIn, previous?.earliest),
    likely: endOf(sent.likely, likely, hour, setIn, previous?.likely),
    latest: endOf(sent.latest, latest, hour, setIn, previous?.latest),
  };
}

function timingOf({ earliest, likely, latest }: SpatGroup): Timing | undefined {
  if (earliest === ABSENT) return undefined;
  return {
    minEndTime: earliest,
    likelyTime: likely === ABSENT ? undefined : likely,
    maxEndTime: latest === ABSENT ? undefined : latest,
  };
}

function endOf(mark: number, read: Mark, hour: number, setIn?: Moment, previous?: End): End | undefined {
  if (read.kind === "unknown") return undefined;
  if (previous?.mark === mark) return previous;
  return { mark, at: read.kind === "at" ? hour + read.time : Number.POSITIVE_INFINITY, setIn };
}

/** Whether `later`, which should not come before `earlier`, does. A passed mark that is left standing does not count. */
export function contradicts(earlier: End | undefined, later: End | undefined, { stamp }: Moment): boolean {
  if (!earlier || !later || !(earlier.at - later.at > MARK_ROUNDING_MS)) return false;
  const isLeftStanding = later.at <= stamp && (!later.setIn || later.at > later.setIn.stamp);
  return !isLeftStanding;
}
