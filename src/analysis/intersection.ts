import type { IntersectionReferenceId, IntersectionState } from "../its/message.js";
import { type StatusBit, statusBits } from "../its/signals.js";
import { anchorTimeMark } from "../its/timing.js";
import type { Histogram } from "./histogram.js";
import { SignalGroup, STALE_MS } from "./signal-group.js";

/** A controller's clock that moves this much against the exchange's between two messages was set. */
const CLOCK_STEP_MS = 1000;
const OVERRULING: readonly StatusBit[] = [
  "preemptIsActive",
  "signalPriorityIsActive",
  "manualControlIsEnabled",
  "stopTimeIsActivated",
];

/** Standby is no fault: many intersections flash all night. */
export const FAULT_BITS: readonly StatusBit[] = [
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
  readonly groups = new Map<number, SignalGroup>();
  #bits = "";
  #last: Arrival | undefined;

  constructor(
    readonly id: IntersectionReferenceId,
    private readonly tolerance: number,
    private readonly likelyErrors: Histogram,
  ) {}

  update(state: IntersectionState, arrival: Arrival): void {
    const { received, published, time } = arrival;
    const last = this.#last;
    const elapsed = time === undefined || last?.time === undefined ? undefined : time - last.time;
    // A message that was overtaken would look like a change of state and back.
    if (elapsed !== undefined && elapsed < 0 && elapsed >= -CLOCK_STEP_MS) return;
    const wasSet = !last || elapsed === undefined || Math.abs(elapsed - (published - last.published)) > CLOCK_STEP_MS;

    if (state.status !== this.#bits) this.status = statusBits(state.status);
    this.#bits = state.status;
    this.name = state.name;
    this.revision = state.revision;
    this.#last = arrival;

    const moment = { received, time, releases: wasSet || this.status.some((bit) => OVERRULING.includes(bit)) };
    for (const movement of state.states) this.#group(movement.signalGroup).update(movement, moment);
  }

  /** Counted from the message's own time plus the time since it came, so neither side's clock has to be right. */
  countdown({ timing, heardAt }: SignalGroup, now: number): Countdown | "stale" {
    const last = this.#last;
    if (!last || now - heardAt > STALE_MS) return "stale";
    const anchor = last.time ?? last.published;
    const remaining = (mark: number | undefined): Remaining => {
      const read = anchorTimeMark(mark, anchor);
      return read.kind === "at" ? read.time - anchor - Math.max(0, now - last.received) : read.kind;
    };
    return {
      earliest: remaining(timing?.minEndTime),
      likely: remaining(timing?.likelyTime),
      latest: remaining(timing?.maxEndTime),
    };
  }

  #group(id: number): SignalGroup {
    const known = this.groups.get(id);
    if (known) return known;
    const group = new SignalGroup(id, this.tolerance, this.likelyErrors);
    this.groups.set(id, group);
    return group;
  }
}
