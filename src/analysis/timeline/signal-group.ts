import { PHASE_STATES } from "../../its/layouts/spatem.js";
import type { MovementState } from "../../its/message.js";
import { aspectOf, type ChangeReason, changeReason, currentEvent, groupName } from "../../its/signals.js";
import { STAGE_CONFIDENCE } from "../../its/stages.js";
import type { MapGroup } from "../../map/intersection.js";
import { type DeclaredGroup, declaredFor } from "../../map/topology.js";
import type { Span } from "../watch.js";
import { type Announcement, type Ends, readEarliest, readEnd } from "./announcement.js";
import type { Intersection } from "./intersection.js";
import type { Latest, Moment } from "./moment.js";
import { type Phase, Phases } from "./phases.js";
import { ABSENT, type SpatGroup } from "./spat.js";
import { type Ending, State } from "./state.js";

/** Turns what the SPATEMs say of one signal group into states and announcements. */
export class SignalGroup {
  /** Its `movementName`, or else its name in the topology, or else its number as `#7`. */
  name: string;
  /** What the TLC's topology declares of it. */
  readonly declared: DeclaredGroup | undefined;
  /** The latest state. After a break it has an `ending`, and stays here for display. */
  state: State | undefined;
  /** The digest of what `setWords` was last given. */
  words = ABSENT;
  readonly #phases = new Phases();
  #reason: ChangeReason | undefined;
  #hasNewReason = false;
  // What it last sent.
  #number = ABSENT;
  #earliest = ABSENT;
  #likely = ABSENT;
  #latest = ABSENT;
  #confidence = ABSENT;
  #binds = false;

  constructor(
    readonly intersection: Intersection,
    readonly id: number,
    /** Counts the groups of its TLC from 0, so that a rule can keep its notes in an array. */
    readonly index: number,
  ) {
    this.declared = declaredFor(intersection.tlc.topology, intersection.id)?.groups.get(id);
    this.name = this.declared?.name ?? `#${id}`;
  }

  /** When its latest SPATEM was received. */
  get heardAt(): number {
    return this.state?.last.time ?? Number.NEGATIVE_INFINITY;
  }

  /** The group in the MAPEM, which gives its kind. */
  get mapped(): MapGroup | undefined {
    return this.intersection.mapped?.groups.get(this.id);
  }

  /** Its last 48 states and the present one, oldest first. */
  get phases(): Phase[] {
    return this.phasesIn({ from: Number.NEGATIVE_INFINITY, until: Number.POSITIVE_INFINITY });
  }

  phasesIn({ from, until }: Span): Phase[] {
    const phases = this.#phases.list(from);
    const { state } = this;
    if (state && state.until >= from) phases.push({ state: state.state, from: state.from, until: state.until });
    return phases.filter((phase) => phase.from <= until);
  }

  /** Takes the name and the reason from the decoded message. If the first event is yet to start, corrects `sent`. */
  setWords(movement: MovementState, sent: SpatGroup, { stamp }: Moment): void {
    const event = currentEvent(movement, stamp);
    const reason = changeReason(event);
    this.words = event === movement["state-time-speed"][0] ? sent.words : ABSENT;
    sent.setEvent(event);
    this.name = movement.movementName ?? this.declared?.name ?? groupName(movement);
    this.#hasNewReason ||= reason !== this.#reason;
    this.#reason = reason;
  }

  /** Takes in its part of a SPATEM, and returns whether it shows something else than before. */
  update(sent: SpatGroup, latest: Latest, binds: boolean): boolean {
    const { moment } = latest;
    const { state } = this;
    const { tlc } = this.intersection;
    if (state && moment.clock - state.last.clock > tlc.staleAfter) this.interrupt("silence");
    const present = state?.ending ? undefined : state;
    const hasChanged = !present || sent.state !== this.#number;
    if (!present || (hasChanged && !this.#continues(present, sent.state))) {
      this.#begin(present, sent, latest, binds);
    } else if (this.#isRepeat(sent, binds)) {
      present.latest = latest;
    } else {
      const previous = present.announcement;
      const announcement = this.#announce(present, sent, latest, binds, previous);
      tlc.facts.onAnnouncement?.(present, announcement, previous);
    }
    this.#number = sent.state;
    return hasChanged;
  }

  /** Ends the present state without a next, because what follows cannot be compared with it. */
  interrupt(ending: Ending): void {
    const { state } = this;
    if (!state || state.ending) return;
    state.ending = ending;
    this.intersection.tlc.facts.onStateEnd?.(state, undefined);
  }

  /** A change between permissive and protected continues the state. */
  #continues(present: State, number: number): boolean {
    const shown = PHASE_STATES[number] ?? "unavailable";
    const { colour, flashing } = aspectOf(shown);
    if (present.colour !== colour || present.flashing !== flashing) return false;
    present.state = shown;
    return true;
  }

  #isRepeat(sent: SpatGroup, binds: boolean): boolean {
    return (
      sent.earliest === this.#earliest &&
      sent.likely === this.#likely &&
      sent.latest === this.#latest &&
      sent.confidence === this.#confidence &&
      binds === this.#binds &&
      !this.#hasNewReason
    );
  }

  /** `ended` is the state that this one follows, if we saw the change. */
  #begin(ended: State | undefined, sent: SpatGroup, latest: Latest, binds: boolean): void {
    const { moment } = latest;
    const { facts } = this.intersection.tlc;
    const old = this.state;
    const wasUnheard = old?.ending === "watch" || old?.ending === "silence";
    if (old) this.#phases.add(old.state, old.from, wasUnheard ? old.until : moment.time);
    const next = new State(this, PHASE_STATES[sent.state] ?? "unavailable", moment, ended?.last, ended?.state);
    const announcement = this.#announce(next, sent, latest, binds, ended?.announcement);
    this.state = next;
    if (ended) {
      ended.after = moment;
      ended.ending = "change";
      facts.onStateEnd?.(ended, next);
    }
    facts.onStateStart?.(next);
    facts.onAnnouncement?.(next, announcement, undefined);
  }

  #announce(state: State, sent: SpatGroup, heard: Latest, binds: boolean, marks: Ends | undefined): Announcement {
    const { moment } = heard;
    const { tlc } = this.intersection;
    const previous = state.announcement;
    const isRed = state.state === "stop-And-Remain";
    const announcement: Announcement = {
      moment,
      before: previous && state.last,
      earliest: readEarliest(sent, moment, marks),
      likely: readEnd(sent.likely, moment, marks, marks?.likely),
      latest: readEnd(sent.latest, moment, marks, marks?.latest),
      confidence: sent.confidence === ABSENT ? undefined : sent.confidence,
      reason: this.#reason,
      binds: binds && this.#reason === undefined,
      demandSince: isRed && sent.confidence >= STAGE_CONFIDENCE.demand ? (previous?.demandSince ?? moment) : undefined,
    };
    if (isRed && sent.confidence !== ABSENT) tlc.redConfidences |= 1 << sent.confidence;
    this.#hasNewReason = false;
    this.#earliest = sent.earliest;
    this.#likely = sent.likely;
    this.#latest = sent.latest;
    this.#confidence = sent.confidence;
    this.#binds = binds;
    state.announcement = announcement;
    state.isReleased ||= !announcement.binds;
    state.latest = heard;
    return announcement;
  }
}
