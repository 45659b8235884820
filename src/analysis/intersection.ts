import type { IntersectionReferenceId, IntersectionState } from "../its/message.js";
import { type StatusBit, statusBits } from "../its/signals.js";
import { anchorTimeMark, type Mark } from "../its/timing.js";
import { earliestEnd } from "./forecast.js";
import type { Histogram } from "./histogram.js";
import { SignalGroup, STALE_MS } from "./signal-group.js";

/** A controller's clock that moves this much against the exchange's between two messages was set. */
const CLOCK_STEP_MS = 1000;
/** The groups are brought up to date at least this often. */
const REPEATS_MS = 1000;
const OVERRULING: readonly StatusBit[] = [
  "preemptIsActive",
  "signalPriorityIsActive",
  "manualControlIsEnabled",
  "stopTimeIsActivated",
];

/** Standby is no fault: many intersections flash all night. */
const FAULT_BITS: readonly StatusBit[] = [
  "failureFlash",
  "failureMode",
  "off",
  "noValidMAPisAvailableAtThisTime",
  "noValidSPATisAvailableAtThisTime",
];

/** Milliseconds to go, negative once the moment has passed. */
export type Remaining = number | "overAnHour" | "unknown";

export interface Countdown {
  earliest: Remaining;
  likely: Remaining;
  latest: Remaining;
}

export interface Arrival {
  received: number;
  published: number;
  /** The message's own time, if it has one. */
  time: number | undefined;
}

/** One intersection as its SPATEMs tell it. */
export class Intersection {
  name: string | undefined;
  revision = 0;
  status: readonly StatusBit[] = [];
  faults: readonly StatusBit[] = [];
  readonly groups = new Map<number, SignalGroup>();
  #bits = "";
  /** The last SPATEM that the groups were told of, the groups that it held, and its repeats since. */
  #last: Arrival | undefined;
  #shown: SignalGroup[] = [];
  #repeated: { last: Arrival; count: number } | undefined;
  #isInStep = true;

  constructor(
    readonly id: IntersectionReferenceId,
    private readonly tolerance: number,
    private readonly likelyErrors: Histogram,
  ) {}

  update(state: IntersectionState, arrival: Arrival): void {
    const { received, time } = arrival;
    const { elapsed, wasSet } = advance(this.#repeated?.last ?? this.#last, arrival);
    // A message that was overtaken would look like a change of state and back.
    this.#isInStep = elapsed >= 0 || elapsed < -CLOCK_STEP_MS;
    if (!this.#isInStep) return;
    this.#applyRepeats();

    if (state.status !== this.#bits) {
      this.#bits = state.status;
      this.status = statusBits(state.status);
      this.faults = this.status.filter((bit) => FAULT_BITS.includes(bit));
    }
    this.name = state.name;
    this.revision = state.revision;
    this.#last = arrival;

    const moment = { received, time, releases: wasSet || this.status.some((bit) => OVERRULING.includes(bit)) };
    this.#shown = state.states.map((movement) => {
      const group = this.#group(movement.signalGroup);
      group.update(movement, moment);
      return group;
    });
  }

  /** Takes the last state again at a later time, unless there is reason to look at it in full. */
  repeat(arrival: Arrival): boolean {
    const { elapsed, wasSet } = advance(this.#repeated?.last ?? this.#last, arrival);
    if (!this.#isInStep || wasSet || elapsed < 0 || advance(this.#last, arrival).elapsed > REPEATS_MS) return false;
    this.#repeated = { last: arrival, count: (this.#repeated?.count ?? 0) + 1 };
    return true;
  }

  /** We stopped listening, so the next SPATEM does not follow on from the last. */
  interrupt(): void {
    this.#applyRepeats();
    for (const group of this.groups.values()) group.interrupt();
  }

  /** Counted from the message's own time plus the time since it came, so neither side's clock has to be right. */
  countdown({ timing, heardAt }: SignalGroup, now: number): Countdown | "stale" {
    const last = this.#last;
    if (!last || now - heardAt > STALE_MS) return "stale";
    const anchor = last.time ?? last.published;
    const remaining = (mark: Mark): Remaining =>
      mark.kind === "at" ? mark.time - anchor - Math.max(0, now - last.received) : mark.kind;
    return {
      earliest: remaining(earliestEnd(timing, anchor)),
      likely: remaining(anchorTimeMark(timing?.likelyTime, anchor)),
      latest: remaining(anchorTimeMark(timing?.maxEndTime, anchor)),
    };
  }

  #applyRepeats(): void {
    if (!this.#repeated) return;
    const { last, count } = this.#repeated;
    for (const group of this.#shown) group.prolong(last, count);
    this.#last = last;
    this.#repeated = undefined;
  }

  #group(id: number): SignalGroup {
    const known = this.groups.get(id);
    if (known) return known;
    const group = new SignalGroup(id, this.tolerance, this.likelyErrors);
    this.groups.set(id, group);
    return group;
  }
}

/** How far the controller's clock moved between two messages. If either has no time, it counts as set. */
function advance(from: Arrival | undefined, to: Arrival): { elapsed: number; wasSet: boolean } {
  if (from?.time === undefined || to.time === undefined) return { elapsed: 0, wasSet: true };
  const elapsed = to.time - from.time;
  return { elapsed, wasSet: Math.abs(elapsed - (to.published - from.published)) > CLOCK_STEP_MS };
}
