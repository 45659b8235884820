import type { MovementPhaseState } from "../../its/message.js";
import { aspectOf, type Colour } from "../../its/signals.js";
import type { Announcement } from "./announcement.js";
import type { Latest, Moment } from "./moment.js";
import type { SignalGroup } from "./signal-group.js";

/**
 * How a state ended: with a `change` that we saw; or out of sight, because our `watch` ended, the group was not heard
 * for longer than the `silence` limit, the controller's `clock` was set, or its `mode` changed to or from regular.
 */
export type Ending = "change" | "watch" | "silence" | "clock" | "mode";

/** A stretch in which a signal group showed one thing. Permissive and protected green are one state; so are ambers. */
export class State {
  readonly colour: Colour;
  readonly flashing: boolean;
  latest: Latest;
  /** The first SPATEM of the next state, if we saw the change. */
  after: Moment | undefined;
  ending: Ending | undefined;
  /** Its latest announcement. */
  announcement: Announcement | undefined;
  /** Whether any of its announcements did not bind, as under priority. */
  isReleased = false;

  constructor(
    readonly group: SignalGroup,
    /** As last sent. */
    public state: MovementPhaseState,
    /** Its first SPATEM. */
    readonly first: Moment,
    /** The last SPATEM of the previous state, and what that showed, if we saw the change. */
    readonly before: Moment | undefined,
    readonly previous: MovementPhaseState | undefined,
  ) {
    ({ colour: this.colour, flashing: this.flashing } = aspectOf(state));
    this.latest = { moment: first };
  }

  /** Its latest SPATEM. */
  get last(): Moment {
    return this.latest.moment;
  }

  get from(): number {
    return this.first.time;
  }

  get until(): number {
    return (this.after ?? this.last).time;
  }

  /** Whether we saw both its start and its end. */
  get isWhole(): boolean {
    return this.before !== undefined && this.after !== undefined;
  }

  /** Whether the controller was in regular operation. That holds for all of a state or for none of it. */
  get isRegular(): boolean {
    return this.first.isRegular;
  }

  /** It lasted at least this long. */
  get lowMs(): number {
    return this.last.clock - this.first.clock;
  }

  /** It lasted at most this long. This is infinite unless the state is whole. */
  get highMs(): number {
    const { before, after } = this;
    return before && after ? Math.max(after.clock, after.stamp + after.slack) - before.clock : Number.POSITIVE_INFINITY;
  }

  /** The best estimate: from its first SPATEM to the first of the next state, or to its last if it has no next. */
  get durationMs(): number {
    return (this.after ?? this.last).clock - this.first.clock;
  }
}

/** Whether this is the steady red, amber or green of a Dutch signal's cycle. */
export function isInCycle(state: MovementPhaseState | undefined): boolean {
  if (!state) return false;
  const { colour, flashing } = aspectOf(state);
  return !flashing && (colour === "red" || colour === "amber" || colour === "green");
}
