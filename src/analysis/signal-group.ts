import type { MovementEvent, MovementPhaseState, MovementState } from "../its/message.js";
import { aspectOf, currentEvent, groupName } from "../its/signals.js";
import { stageOf } from "../its/stages.js";
import { TIME_MARK_UNKNOWN } from "../its/timing.js";
import { combine, type Evidence } from "./evidence.js";
import { Forecast, type Timing } from "./forecast.js";
import type { Histogram } from "./histogram.js";
import type { Span } from "./watch.js";

/** After this long without a SPATEM, a group may have gone round and be in the same state anew. */
export const STALE_MS = 5000;
/** An end that is known less precisely than this says nothing of `likelyTime`. */
const PRECISE_MS = 1500;
const MOST_PHASES = 90;

/** A state, and from when until when we heard of it. */
export interface Phase extends Span {
  state: MovementPhaseState;
}

/** When a SPATEM came, and what it can be held to. */
export interface Moment {
  received: number;
  /** By the controller's clock. Absent if it gave none, and then nothing is judged. */
  time: number | undefined;
  /** What was announced before no longer binds: the clock was set, or priority changed the plan. */
  releases: boolean;
}

/** One signal group: what it shows, what it showed, and whether it kept its word. */
export class SignalGroup {
  name = "";
  /** The latest, oldest first. */
  readonly phases: Phase[] = [];
  timing: Timing | undefined;
  /** When its latest SPATEM was received. */
  heardAt = Number.NEGATIVE_INFINITY;
  early: Evidence | undefined;
  #late: Evidence | undefined;
  #untimed: Evidence | undefined;
  #hasGivenTiming = false;
  #forecast = new Forecast();
  #time: number | undefined;
  #isInterrupted = false;

  constructor(
    readonly id: number,
    private readonly tolerance: number,
    private readonly likelyErrors: Histogram,
  ) {}

  /** A state that is overdue counts before it has ended. */
  get late(): Evidence | undefined {
    if (this.#time === undefined) return this.#late;
    return combine(this.#late, this.#forecast.ranLate(this.#time, this.tolerance, this.heardAt));
  }

  /** Only if it never gave any: a red that waits for traffic rightly does not know its end. */
  get untimed(): Evidence | undefined {
    return this.#hasGivenTiming ? undefined : this.#untimed;
  }

  update(movement: MovementState, moment: Moment): void {
    const { received, time } = moment;
    const event = currentEvent(movement);
    const { eventState: state, timing } = event;
    const phase = this.phases.at(-1);
    const pause = time !== undefined && this.#time !== undefined ? time - this.#time : received - this.heardAt;
    const follows = phase !== undefined && !this.#isInterrupted && Math.abs(pause) <= STALE_MS;
    const changed = phase?.state !== state;

    const released = moment.releases || this.#isInterrupted || hasExcuse(event);
    if (changed && !released && time !== undefined && isRegular(state)) this.#judgeEnd(time, pause, received);
    if (changed || released || !follows) this.#forget(changed && follows);
    if (timing && time !== undefined && isRegular(state)) this.#forecast.announce(timing, time);

    if (follows) phase.until = received;
    if (changed || !follows) this.phases.push({ state, from: received, until: received });
    if (this.phases.length > MOST_PHASES) this.phases.shift();

    this.#hasGivenTiming ||= saysAnything(timing) || stageOf(timing?.confidence) === "noDemand";
    this.#countUntimed(state, received, 1);
    this.name = groupName(movement);
    this.timing = timing;
    this.heardAt = received;
    this.#time = time;
    this.#isInterrupted = false;
  }

  /** The last SPATEM came `count` more times, with nothing new but its time. */
  prolong({ received, time }: Omit<Moment, "releases">, count: number): void {
    const phase = this.phases.at(-1);
    if (!phase) return;
    phase.until = received;
    this.heardAt = received;
    this.#time = time;
    this.#countUntimed(phase.state, received, count);
  }

  interrupt(): void {
    this.#isInterrupted = true;
  }

  #countUntimed(state: MovementPhaseState, received: number, count: number): void {
    if (this.#hasGivenTiming || !isRegular(state)) return;
    this.#untimed = combine(this.#untimed, { first: received, last: received, count, worst: undefined });
  }

  #judgeEnd(time: number, pause: number, received: number): void {
    const { likely } = this.#forecast;
    this.early = combine(this.early, this.#forecast.endedEarly(time, this.tolerance, received));
    if (likely !== undefined && pause <= PRECISE_MS) this.likelyErrors.add(Math.abs(time - likely));
  }

  #forget(sawChange: boolean): void {
    this.#late = this.late;
    this.#forecast = new Forecast(sawChange);
  }
}

/** A signal that is dark or flashing is outside the cycle, and has no end to announce. */
function isRegular(state: MovementPhaseState): boolean {
  const { colour, flashing } = aspectOf(state);
  return !flashing && colour !== "dark" && colour !== "unknown";
}

function saysAnything(timing: Timing | undefined): boolean {
  const marks = [timing?.minEndTime, timing?.likelyTime, timing?.maxEndTime];
  return marks.some((mark) => mark !== undefined && mark < TIME_MARK_UNKNOWN);
}

/** The standard's way to say that an ambulance or an open bridge has overruled the plan. */
function hasExcuse({ regional }: MovementEvent): boolean {
  if (!regional) return false;
  return regional.some(
    ({ regExtValue }) => typeof regExtValue === "object" && (regExtValue.stateChangeReason ?? "unknown") !== "unknown",
  );
}
