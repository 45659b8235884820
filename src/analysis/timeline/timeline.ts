import type { Topology } from "../../map/topology.js";
import { type Item, isRecord, timeOf } from "../../records/batch.js";
import { Listening } from "../listening.js";
import type { Span } from "../watch.js";
import type { Observer } from "./facts.js";
import { SILENCE_ALLOWANCE_MS, TIMELINE_LIMITS, type TimelineLimits } from "./limits.js";
import { Tlc } from "./tlc.js";

const WAITING_PER_TLC = 40;
const MOST_WAITING = 20_000;

export interface TimelineOptions {
  /** Called once for each TLC, before its first fact. */
  observe?(tlc: Tlc): Observer | undefined;
  limits?: TimelineLimits;
  /** For TLCs that have limits of their own. */
  limitsOf?(tlc: string): TimelineLimits;
  /** The name that the user has for a TLC. */
  nameOf?(tlc: string): string | null;
  /** The approved topology of a TLC, if the user gave one. */
  topologyOf?(tlc: string): Topology | undefined;
  /** Lets latency follow the present, instead of weighing the whole run alike. */
  latencyHalfLife?: number;
}

/** Turns a stream's records and events into facts about each TLC. It judges nothing, and has no clock of its own. */
export class Timeline {
  /** Records with no time or no TLC, or of a TLC beyond the most that are followed. */
  skipped = 0;
  /**
   * Set this if nothing is asked without calling `catchUp` or `finish` first. Records are then gathered and worked off
   * one TLC at a time, which keeps that TLC's state in the processor's cache and halves the time at national load. Each
   * TLC's facts stay the same and in the same order.
   */
  mayLag = false;
  #waiting = 0;
  readonly listening: Listening<Tlc>;

  constructor({
    observe,
    limits = TIMELINE_LIMITS,
    limitsOf,
    nameOf,
    topologyOf,
    latencyHalfLife,
  }: TimelineOptions = {}) {
    const create = (id: string): Tlc => {
      const tlc = new Tlc(id, limitsOf?.(id) ?? limits, latencyHalfLife);
      tlc.givenName = nameOf?.(id) ?? undefined;
      tlc.topology = topologyOf?.(id);
      const observer = observe?.(tlc);
      if (observer) tlc.observe(observer);
      return tlc;
    };
    this.listening = new Listening(create, limits.silence + SILENCE_ALLOWANCE_MS);
  }

  get tlcs(): ReadonlyMap<string, Tlc> {
    return this.listening.tlcs;
  }

  /** The time of the latest item. */
  get now(): number | undefined {
    return this.listening.now;
  }

  /** From the earliest item to the latest. */
  get span(): Span | undefined {
    return this.listening.span;
  }

  get gaps(): number {
    return this.listening.gaps;
  }

  add(item: Item): void {
    const time = timeOf(item);
    if (!isRecord(item)) {
      if (item.event !== "tick") this.catchUp();
      if (time !== undefined) this.listening.add(item, time);
      return;
    }
    const tlc = time === undefined ? undefined : this.listening.add(item, time);
    if (!tlc || time === undefined) {
      this.skipped++;
      return;
    }
    tlc.receive(item, time);
    if (!this.mayLag) tlc.catchUp();
    else if (++this.#waiting >= Math.min(MOST_WAITING, WAITING_PER_TLC * this.tlcs.size)) this.catchUp();
  }

  /** Ends every watch, state and request. `expected` names the TLCs that were asked for, in case one never appeared. */
  finish(expected: readonly string[] = []): void {
    this.catchUp();
    this.listening.finish(expected);
    for (const tlc of this.tlcs.values()) tlc.finish(this.now ?? 0);
  }

  /** Works off the records that `mayLag` has left waiting. */
  catchUp(): void {
    if (this.#waiting > 0) for (const tlc of this.tlcs.values()) tlc.catchUp();
    this.#waiting = 0;
  }
}
