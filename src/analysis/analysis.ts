import { type Item, isRecord, timeOf } from "../records/batch.js";
import { CLOSED_BY_US, LONGEST_UNBROKEN_MS, type StreamEvent } from "../records/event.js";
import type { PayloadRecord } from "../records/record.js";
import type { Finding } from "./finding.js";
import { judge } from "./judge.js";
import { canJudge, DEFAULT_LIMITS, type Limits, RULES, type Rule } from "./rules.js";
import { type Opening, Tlc } from "./tlc.js";
import type { Span } from "./watch.js";

/** Eight times the country. Only a damaged capture has more. */
const MOST_TLCS = 10_000;
/** Items are this much out of order at most, and payloads still under way come this long after a watch ends. */
const DISORDER_MS = 5000;
/** In a capture with no events, a hole this long is taken to lie between two recordings. */
const SEPARATE_RUN_MS = 5 * 60_000;

export interface AnalysisOptions {
  limits?: Limits;
  rules?: readonly Rule[];
  /** Lets latency follow the present, instead of weighing the whole run alike. */
  latencyHalfLife?: number;
}

/** Folds records and events into the state of each TLC. Its first care is when we were listening, and to whom. */
export class Analysis {
  readonly tlcs = new Map<string, Tlc>();
  readonly limits: Limits;
  /** Those asked for, less any that need messages which a capture says that it lacks. */
  rules: readonly Rule[];
  /** The time of the latest item. */
  now: number | undefined;
  /** From the earliest item to the latest. */
  span: Span | undefined;
  /** Stretches without a connection. */
  gaps = 0;
  /** Records with no time or no TLC, or of a TLC beyond the most that are followed. */
  skipped = 0;
  #sawResend = false;
  /** A tick stands for records of TLCs that were not selected. */
  #sawTick = false;
  /** Since when time has neither leapt nor had a hole. */
  #unbrokenSince: number | undefined;
  /** Whose watch is suspended because we stopped reading. */
  #paused: { at: number; tlcs: Set<Tlc> } | undefined;

  constructor(private readonly options: AnalysisOptions = {}) {
    this.limits = options.limits ?? DEFAULT_LIMITS;
    this.rules = options.rules ?? RULES;
  }

  add(item: Item): void {
    const time = timeOf(item);
    if (time === undefined) {
      if (isRecord(item)) this.skipped++;
      return;
    }
    const before = this.now ?? time;
    const [isLeapBack, isHole] = [time < before - DISORDER_MS, time > before + this.limits.silence];
    if (isLeapBack) this.#onLeapBack(before, item);
    if (isHole) this.#onHole(before, time, item);
    if (isLeapBack || isHole || this.now === undefined) this.#unbrokenSince = time;
    if (isRecord(item)) this.#addRecord(item, time);
    else this.#addEvent(item, time, before);
    this.now = time;
    this.span ??= { from: time, until: time };
    this.span.from = Math.min(this.span.from, time);
    this.span.until = Math.max(this.span.until, time);
  }

  /** Ends every watch. Any of the `expected` that never appeared was silent throughout. */
  finish(expected: readonly string[] = []): void {
    const { now, span } = this;
    if (now === undefined || !span) return;
    for (const tlc of this.tlcs.values()) tlc.end(now);
    for (const absent of this.#each(expected.filter((id) => !this.tlcs.has(id)))) {
      absent.begin(span.from, "midway");
      absent.end(span.until);
    }
  }

  /** What is wrong so far. `now` lets a silence or a wait grow while nothing comes in. */
  findings(tlc: Tlc, now = this.now): Finding[] {
    return judge(tlc, this.rules, { now: tlc.watch.isOn ? now : undefined, sawResend: this.#sawResend });
  }

  #addRecord(record: PayloadRecord, time: number): void {
    const tlc = record.tlc === null ? undefined : this.#tlc(record.tlc);
    if (!tlc) {
      this.skipped++;
      return;
    }
    if (this.#paused && time > this.#paused.at) this.#resume(time);
    const { watch } = tlc;
    this.#sawResend ||= record.resent;
    // With no events to say so, a resent message is the one sign that our connection was broken and is back.
    if (record.resent && tlc.opening === "unannounced") tlc.end(tlc.heardAt ?? time);
    if (watch.since === undefined) {
      const isStraggler = tlc.opening !== "unannounced" && Math.abs(time - (watch.endedAt ?? 0)) < DISORDER_MS;
      if (!isStraggler) tlc.begin(time, "unannounced");
    }
    tlc.add(record, time);
  }

  #addEvent(event: StreamEvent, time: number, before: number): void {
    switch (event.event) {
      case "connected":
        this.#begin(event.tlcs, time, "session");
        break;
      case "scope":
        for (const tlc of this.#release(event.removed)) tlc.end(time);
        this.#begin(event.added, time, "session");
        break;
      case "disconnected":
        this.#lose(this.#release(event.tlcs), time, event.reason);
        break;
      case "gap":
        this.gaps++;
        for (const tlc of this.#release(event.tlcs)) {
          tlc.watch.lostAt = undefined;
          tlc.end(event.from);
        }
        this.#begin(event.tlcs, Math.max(time, event.until), "midway");
        break;
      case "behind":
        this.#pause(event.tlcs, time);
        if (event.stalledMs !== undefined) this.#resume(time + event.stalledMs);
        break;
      case "capture":
        this.rules = this.rules.filter((rule) => !event.types || canJudge(rule, event.types));
        this.#onNextFile(event.tlcs, time, before);
        break;
      case "tick":
        this.#sawTick = true;
        break;
    }
  }

  #begin(ids: readonly string[], time: number, opening: Opening): void {
    for (const tlc of this.#release(ids)) {
      // A watch that nothing ended was cut off, and we can vouch for it only as far as we heard.
      tlc.end(tlc.watch.lostAt ?? tlc.heardAt ?? tlc.watch.since ?? time);
      tlc.begin(time, opening);
    }
  }

  /** A connection may have been dead long before we noticed. Until a gap tells, it counts up to its last record. */
  #lose(tlcs: readonly Tlc[], time: number, reason: string): void {
    const aliveAt = reason === CLOSED_BY_US ? time : Math.max(...tlcs.map(({ heardAt = 0 }) => heardAt));
    for (const tlc of tlcs) {
      // Its `connected` lies before the period that we were given.
      if (!tlc.opening) tlc.begin(this.#unbrokenSince ?? time, "midway");
      if (tlc.watch.isOn) tlc.watch.lostAt = aliveAt;
    }
  }

  #pause(ids: readonly string[], time: number): void {
    const tlcs = this.#paused?.tlcs ?? new Set();
    for (const tlc of this.#each(ids)) {
      if (tlc.watch.isOn) tlcs.add(tlc);
      if (tlcs.has(tlc)) tlc.end(time);
      tlc.behindSince = time;
    }
    this.#paused = { at: time, tlcs };
  }

  #resume(time: number): void {
    for (const tlc of this.#paused?.tlcs ?? []) tlc.begin(time, "midway");
    this.#paused = undefined;
  }

  /** A file that follows on from the last one carries its watches on. Any other starts afresh. */
  #onNextFile(ids: readonly string[], time: number, before: number): void {
    const carried = new Set(Math.abs(time - before) <= LONGEST_UNBROKEN_MS ? ids : []);
    for (const tlc of this.tlcs.values()) {
      if (carried.has(tlc.id) || tlc.watch.lostAt !== undefined) continue;
      this.#paused?.tlcs.delete(tlc);
      tlc.end(before);
      tlc.topology.doubt();
    }
    for (const tlc of this.#each(ids)) {
      if (!tlc.watch.isOn && !this.#paused?.tlcs.has(tlc)) this.#begin([tlc.id], time, "midway");
    }
  }

  /** Another shard's records begin, or our clock was set back. Each TLC's watch starts again with its next record. */
  #onLeapBack(before: number, item: Item): void {
    if (!isRecord(item) && item.event === "capture") return;
    for (const tlc of this.tlcs.values()) tlc.end(before);
  }

  /** Nothing at all came for a while. With no events, that is our own absence unless one TLC explains it. */
  #onHole(before: number, time: number, item: Item): void {
    const unannounced = [...this.tlcs.values()].filter(({ watch, opening }) => watch.isOn && opening === "unannounced");
    const [only, other] = unannounced;
    const isAlone = !other && !this.#sawTick;
    if (isAlone && isRecord(item) && item.tlc === only?.id && time - before < SEPARATE_RUN_MS) return;
    for (const tlc of unannounced) {
      tlc.end(before);
      tlc.topology.doubt();
    }
  }

  /** The TLCs, no longer to be resumed after a pause: an event has since settled their watch. */
  #release(ids: readonly string[]): Tlc[] {
    const tlcs = this.#each(ids);
    for (const tlc of tlcs) this.#paused?.tlcs.delete(tlc);
    return tlcs;
  }

  #each(ids: readonly string[]): Tlc[] {
    return ids.flatMap((id) => this.#tlc(id) ?? []);
  }

  #tlc(id: string): Tlc | undefined {
    const known = this.tlcs.get(id);
    if (known || this.tlcs.size >= MOST_TLCS) return known;
    const tlc = new Tlc(id, this.limits, this.options.latencyHalfLife);
    this.tlcs.set(id, tlc);
    return tlc;
  }
}
