import type { IntersectionReferenceId, IntersectionState } from "../../its/message.js";
import { type StatusBit, statusBits } from "../../its/signals.js";
import type { IntersectionMap } from "../../map/intersection.js";
import type { Lane } from "../../map/lane.js";
import type { PayloadRecord } from "../../records/record.js";
import type { End } from "./announcement.js";
import { Clock, isOvertaken, wasSet } from "./clock.js";
import type { Misuse } from "./facts.js";
import type { Arrival, Latest, Moment } from "./moment.js";
import { SignalGroup } from "./signal-group.js";
import { ABSENT, type Spat, type SpatGroup, type SpatIntersection } from "./spat.js";
import type { Ending } from "./state.js";
import type { Tlc } from "./tlc.js";

/** A controller takes this long to go through its start-up sequence. */
const START_UP_MS = 15_000;
const TENTHS_PER_HOUR = 36_000;
const ALWAYS_GREEN = 255;

/** These status bits overrule the signal plan, so that what was announced no longer binds. */
const OVERRULING: readonly StatusBit[] = [
  "preemptIsActive",
  "signalPriorityIsActive",
  "manualControlIsEnabled",
  "stopTimeIsActivated",
];
/** With these status bits the signals do not run their cycle, or the message does not show it. */
const SUSPENDING: readonly StatusBit[] = [
  "failureFlash",
  "failureMode",
  "off",
  "standbyOperation",
  "noValidSPATisAvailableAtThisTime",
];
/** Standby is no fault: many intersections flash all night. */
const FAULTS: readonly StatusBit[] = [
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

/** One intersection as its SPATEMs tell it. */
export class Intersection {
  name: string | undefined;
  revision = 0;
  status: readonly StatusBit[] = [];
  /** Those bits of the status that are a fault. */
  faults: readonly StatusBit[] = [];
  enabledLanes: readonly number[] = [];
  readonly groups = new Map<number, SignalGroup>();
  /** Its latest SPATEM, and the first of those that it has sent without a break. */
  last: Moment | undefined;
  unbrokenSince: Moment | undefined;
  /** Whether every group is `unavailable`. */
  isUnavailable = false;
  /** Goes up when a group's state, the revision or the enabled lanes change, so that rules can skip all other SPATEMs. */
  changes = 0;
  readonly #clock = new Clock();
  /** The groups in the order of the last SPATEM, which the next one most likely has too. */
  readonly #order: SignalGroup[] = [];
  /** Set if the last SPATEM means the same when it comes again with a later time. */
  #repeatable: { minute: number; spatMinute: number; latest: Latest } | undefined;
  #bits = ABSENT;
  #words = ABSENT;
  #isOverruled = false;
  #isSuspended = false;
  #suspendedAt = Number.NEGATIVE_INFINITY;

  constructor(
    readonly tlc: Tlc,
    readonly id: IntersectionReferenceId,
  ) {}

  /** The intersection in the MAPEM, unless there is none or a newer one may have passed us by. */
  get mapped(): IntersectionMap | undefined {
    return this.tlc.isMapCurrent ? this.tlc.map.intersection(this.id) : undefined;
  }

  /** Whether its status is normal, and yet no group has shown anything but `unavailable`. */
  get hasShownNothing(): boolean {
    if (!this.isUnavailable || !this.last?.isRegular) return false;
    return [...this.groups.values()].every(({ phases }) => phases.every(({ state }) => state === "unavailable"));
  }

  /** A revocable lane is in use only while the SPATEM enables it. */
  uses(lane: Lane): boolean {
    return !lane.isRevocable || this.enabledLanes.includes(lane.id);
  }

  /** Takes in the intersection at `index` of a SPATEM, and returns its own time. */
  update(spat: Spat, index: number, record: PayloadRecord, arrival: Arrival): number | undefined {
    const sent = spat.intersection(index);
    const own = this.#clock.timeOf(sent.minute, spat.minute, sent.second, arrival.published);
    const last = this.unbrokenSince && this.last;
    this.#repeatable = undefined;
    if (last && isOvertaken(last, own)) return own;

    const hasNewStatus = sent.status !== this.#bits;
    if (hasNewStatus) this.#setStatus(sent.status);
    const moment = this.#momentOf(arrival, own, last);
    const ending = last && this.#breakBetween(last, moment);
    if (ending) this.interrupt(ending);
    this.unbrokenSince ??= moment;
    this.last = moment;
    if (sent.words !== this.#words || sent.words === ABSENT) this.#setWords(sent, decoded(record, index));

    const latest = { moment };
    this.#repeatable = { minute: sent.minute, spatMinute: spat.minute, latest };
    const wasUnavailable = this.isUnavailable;
    if (this.#updateGroups(sent, record, index, latest) || sent.revision !== this.revision) {
      this.revision = sent.revision;
      this.isUnavailable = this.#areAllUnavailable();
      this.changes++;
    }
    const { facts } = this.tlc;
    if (hasNewStatus || this.unbrokenSince === moment || wasUnavailable !== this.isUnavailable) {
      facts.onStatus?.(this, moment);
    }
    facts.onSpatem?.(this, moment);
    return own;
  }

  /** Takes the last SPATEM again with another `timeStamp`. Returns its own time, or nothing if it must be read in full. */
  repeat(second: number, arrival: Arrival): number | undefined {
    const repeated = this.#repeatable;
    const last = this.unbrokenSince && this.last;
    if (!repeated || !last?.hasOwnTime) return undefined;
    const own = this.#clock.timeOf(repeated.minute, repeated.spatMinute, second, arrival.published);
    if (own === undefined || own < last.stamp) return undefined;
    const moment = this.#momentOf(arrival, own, last);
    if (this.#breakBetween(last, moment)) return undefined;
    this.last = moment;
    repeated.latest.moment = moment;
    this.tlc.facts.onSpatem?.(this, moment);
    return own;
  }

  /** Ends every state, because the next SPATEM does not follow on from the last. */
  interrupt(ending: Ending): void {
    this.unbrokenSince = undefined;
    for (const group of this.groups.values()) group.interrupt(ending);
  }

  /** Counted from the message's own time plus the time since it came, so neither side's clock has to be right. */
  countdown({ state }: SignalGroup, now: number): Countdown | "stale" {
    if (!state?.announcement || now - state.last.time > this.tlc.staleAfter) return "stale";
    const clock = state.last.clock + Math.max(0, now - state.last.time);
    const remaining = (end: End | undefined): Remaining =>
      !end ? "unknown" : Number.isFinite(end.at) ? end.at - clock : "overAnHour";
    const { earliest, likely, latest } = state.announcement;
    return { earliest: remaining(earliest), likely: remaining(likely), latest: remaining(latest) };
  }

  #momentOf(arrival: Arrival, own: number | undefined, last: Moment | undefined): Moment {
    if (this.#isSuspended) this.#suspendedAt = arrival.published;
    return this.#clock.momentOf(arrival, own, Math.abs(arrival.published - this.#suspendedAt) > START_UP_MS, last);
  }

  #breakBetween(last: Moment, moment: Moment): Ending | undefined {
    if (moment.published - last.published > this.tlc.staleAfter) return "silence";
    if (wasSet(last, moment)) return "clock";
    return last.isRegular === moment.isRegular ? undefined : "mode";
  }

  #updateGroups(sent: SpatIntersection, record: PayloadRecord, index: number, latest: Latest): boolean {
    const { moment } = latest;
    const binds = moment.isRegular && moment.hasOwnTime && !this.#isOverruled;
    let hasChanged = false;
    for (let place = 0; place < sent.groupCount; place++) {
      const part = sent.group(place);
      const expected = this.#order[place];
      const group = expected?.id === part.id ? expected : this.#groupAt(place, part.id);
      // A group that occurs twice in one message would look like a change of state.
      if (group.state?.latest === latest) {
        this.#misused(group, "twice", moment);
        continue;
      }
      const isAhead = mayStartLater(part, moment);
      if (isAhead) this.#repeatable = undefined;
      if (part.words !== group.words || part.words === ABSENT || isAhead) {
        const movement = decoded(record, index)?.states[place];
        if (movement) group.setWords(movement, part, moment);
      }
      if (group.update(part, latest, binds)) hasChanged = true;
      if (part.hasUnorderedEvents) this.#misused(group, "unorderedEvents", moment);
      if (part.id === 0) this.#misused(group, "zero", moment);
      if (part.id === ALWAYS_GREEN && group.state?.colour !== "green") this.#misused(group, "notGreen", moment);
    }
    return hasChanged;
  }

  #misused(group: SignalGroup, misuse: Misuse, moment: Moment): void {
    // A repeat of this SPATEM is read in full, so that it is counted too.
    this.#repeatable = undefined;
    this.tlc.facts.onMisuse?.(group, misuse, moment);
  }

  #areAllUnavailable(): boolean {
    for (const { state } of this.groups.values())
      if (state && !state.ending && state.colour !== "unknown") return false;
    return true;
  }

  #setStatus(bits: number): void {
    this.#bits = bits;
    this.status = statusBits(bits.toString(16));
    this.faults = this.status.filter((bit) => FAULTS.includes(bit));
    this.#isOverruled = this.status.some((bit) => OVERRULING.includes(bit));
    this.#isSuspended = this.status.some((bit) => SUSPENDING.includes(bit));
  }

  #setWords({ words }: SpatIntersection, state: IntersectionState | undefined): void {
    const lanes = state?.enabledLanes ?? [];
    if (String(lanes) !== String(this.enabledLanes)) this.changes++;
    this.#words = words;
    this.name = state?.name;
    this.enabledLanes = lanes;
  }

  #groupAt(place: number, id: number): SignalGroup {
    const known = this.groups.get(id);
    const group = known ?? new SignalGroup(this, id, this.tlc.groups.length);
    if (!known) this.tlc.groups.push(group);
    this.groups.set(id, group);
    this.#order[place] = group;
    return group;
  }
}

function decoded({ message }: PayloadRecord, index: number): IntersectionState | undefined {
  return message && "spat" in message ? message.spat.intersections[index] : undefined;
}

/** A quick test for a `startTime` in the next minutes. `currentEvent` then decides which event is the present one. */
function mayStartLater({ start }: SpatGroup, { stamp }: Moment): boolean {
  if (start === ABSENT) return false;
  const ahead = (start - (Math.floor(stamp / 100) % TENTHS_PER_HOUR) + TENTHS_PER_HOUR) % TENTHS_PER_HOUR;
  return ahead > 0 && ahead <= TENTHS_PER_HOUR / 10;
}
