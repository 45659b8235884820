// Answers one question from a stream's events and records: for which TLCs, and when, would we have heard a message?
import { type Item, isRecord } from "../records/batch.js";
import { CLOSED_BY_US, LONGEST_UNBROKEN_MS, RECORDER_STOPPED, type StreamEvent } from "../records/event.js";
import type { PayloadRecord } from "../records/record.js";
import type { Closing, Opening, Span, Watch } from "./watch.js";

/** Eight times the country. Only a damaged capture has more. */
const MOST_TLCS = 10_000;
/** Items are at most this much out of order, and payloads that were under way come this long after a watch ends. */
const DISORDER_MS = 5000;
/** In a capture with no events, a pause this long is taken to lie between two recordings. */
const SEPARATE_RUN_MS = 5 * 60_000;

/** What listening needs of a TLC. */
export interface Listener {
  readonly id: string;
  readonly watch: Watch;
  /** When anything last came under its identifier. */
  readonly heardAt: number | undefined;
  /** We stopped reading at this time, and are still working off what piled up. */
  behindSince: number | undefined;
  begin(time: number, opening: Opening): void;
  end(time: number, closing: Closing): void;
  /** A newer MAPEM may have passed us by. */
  doubtMap(): void;
}

/** Begins and ends the watch of each TLC, so that our own gaps are never counted as its silence. */
export class Listening<T extends Listener> {
  readonly tlcs = new Map<string, T>();
  /** The time of the latest item. */
  now: number | undefined;
  /** From the earliest item to the latest. */
  span: Span | undefined;
  /** How often our connection was lost and came back. */
  gaps = 0;
  /** Whether any message was resent, which shows the start of a session even in a capture with no events. */
  sawResend = false;
  /** Whether the source says who is connected. A pcap or CSV file does not. */
  #hasEvents = false;
  /** Whether any record has the sender's time, as all do that came to us from the exchange. */
  #sawOrigin = false;
  /** A tick stands for records of TLCs that were not selected. */
  #sawTick = false;
  /** Since when time has neither gone back nor paused. */
  #unbrokenSince: number | undefined;
  /** The TLCs whose watch is suspended because we stopped reading. */
  #paused: { at: number; tlcs: Set<T> } | undefined;

  /** `longestPause` is the longest that a sound TLC sends nothing. */
  constructor(
    private readonly create: (id: string) => T,
    private readonly longestPause: number,
  ) {}

  /** Whether the source is a packet capture or a log export, which does not say what was recorded, or for how long. */
  get isForeign(): boolean {
    return !this.#hasEvents && !this.#sawOrigin;
  }

  /** Takes in the next item. For a record it returns the TLC, unless the record names none or there are too many. */
  add(item: Item, time: number): T | undefined {
    const before = this.now ?? time;
    const isLeapBack = time < before - DISORDER_MS;
    const isPause = time > before + this.longestPause;
    if (isLeapBack) this.#onLeapBack(before, item);
    if (isPause) this.#onPause(before, time, item);
    if (isLeapBack || isPause || this.now === undefined) this.#unbrokenSince = time;
    if (time !== this.now) this.#reach(time);
    if (isRecord(item)) return this.#addRecord(item, time);
    this.#addEvent(item, time, before);
    return undefined;
  }

  /**
   * Ends every watch. Any of the `expected` TLCs that never appeared is added. If the source has events, they show
   * that it was not recorded. If it has none, the TLC counts as watched throughout.
   */
  finish(expected: readonly string[]): void {
    const { now, span } = this;
    if (now === undefined || !span) return;
    for (const tlc of this.tlcs.values()) this.#endWithFile(tlc, now);
    const absent = this.#each(expected.filter((id) => !this.tlcs.has(id)));
    for (const tlc of this.#hasEvents ? [] : absent) {
      tlc.begin(span.from, "midway");
      tlc.end(span.until, "end");
    }
  }

  #reach(time: number): void {
    this.now = time;
    this.span ??= { from: time, until: time };
    if (time < this.span.from) this.span.from = time;
    if (time > this.span.until) this.span.until = time;
  }

  #addRecord(record: PayloadRecord, time: number): T | undefined {
    const id = record.tlc;
    const tlc = id === null ? undefined : this.#tlc(id);
    if (!tlc) return undefined;
    if (this.#paused && time > this.#paused.at) this.#resume(time);
    const { watch } = tlc;
    if (record.origin !== null) this.#sawOrigin = true;
    if (record.extra) this.#onRadioContact(tlc, record.extra.unheardSince, time);
    if (record.resent) {
      this.sawResend = true;
      // With no events to say so, a resent message is the only sign that our connection broke and is back.
      if (watch.opening === "unannounced") tlc.end(tlc.heardAt ?? time, "gap");
    }
    if (watch.since === undefined) {
      const isStraggler = watch.opening !== "unannounced" && Math.abs(time - (watch.endedAt ?? 0)) < DISORDER_MS;
      if (!isStraggler) tlc.begin(time, "unannounced");
    }
    return tlc;
  }

  /** A radio hears the TLC again. It may have been out of range, so a long pause is our gap and not the TLC's silence. */
  #onRadioContact(tlc: T, unheardSince: unknown, time: number): void {
    if (typeof unheardSince !== "number" || time - unheardSince <= this.longestPause) return;
    // Several records tell of one pause, and it may lie before the period that was asked for.
    const { since = tlc.heardAt ?? time } = tlc.watch;
    if (since > unheardSince && time - since <= this.longestPause) return;
    tlc.watch.wasOutOfRange = true;
    tlc.end(unheardSince, "gap");
    tlc.doubtMap();
  }

  #addEvent(event: StreamEvent, time: number, before: number): void {
    this.#hasEvents ||= event.event === "capture" ? event.tlcs.length > 0 : event.event !== "tick";
    switch (event.event) {
      case "connected":
        this.#begin(event.tlcs, time, "session");
        break;
      case "scope":
        for (const tlc of this.#release(event.removed)) tlc.end(time, "unselected");
        this.#begin(event.added, time, "session");
        break;
      case "disconnected":
        this.#lose(this.#release(event.tlcs), time, event.reason);
        break;
      case "gap":
        this.gaps++;
        for (const tlc of this.#release(event.tlcs)) {
          tlc.watch.lostAt = undefined;
          tlc.end(event.from, "gap");
        }
        this.#begin(event.tlcs, Math.max(time, event.until), "midway");
        break;
      case "behind":
        this.#suspend(event.tlcs, time);
        if (event.stalledMs !== undefined) this.#resume(time + event.stalledMs);
        break;
      case "capture":
        this.#onNextFile(event.tlcs, time, before);
        break;
      case "tick":
        this.#sawTick = true;
        break;
    }
  }

  #begin(ids: readonly string[], time: number, opening: Opening): void {
    for (const tlc of this.#release(ids)) {
      // A watch that nothing ended was cut off, so it counts only up to the last message heard.
      tlc.end(tlc.watch.lostAt ?? tlc.heardAt ?? tlc.watch.since ?? time, "gap");
      tlc.begin(time, opening);
    }
  }

  /** A connection may be dead long before we notice. Until a `gap` says when it died, it counts to its last record. */
  #lose(tlcs: readonly T[], time: number, reason: string): void {
    const isExact = reason === CLOSED_BY_US || reason === RECORDER_STOPPED;
    const aliveAt = isExact ? time : Math.max(...tlcs.map(({ heardAt = 0 }) => heardAt));
    for (const tlc of tlcs) {
      // Its `connected` lies before the period that we were given.
      if (!tlc.watch.opening) tlc.begin(this.#unbrokenSince ?? time, "midway");
      if (tlc.watch.isOn) tlc.watch.lose(aliveAt, reason);
    }
  }

  #suspend(ids: readonly string[], time: number): void {
    const tlcs = this.#paused?.tlcs ?? new Set();
    for (const tlc of this.#each(ids)) {
      if (tlc.watch.isOn) tlcs.add(tlc);
      if (tlcs.has(tlc)) tlc.end(time, "behind");
      tlc.behindSince = time;
    }
    this.#paused = { at: time, tlcs };
  }

  #resume(time: number): void {
    for (const tlc of this.#paused?.tlcs ?? []) tlc.begin(time, "midway");
    this.#paused = undefined;
  }

  /** A file that follows on from the last one continues the watches that it lists. Any other file starts afresh. */
  #onNextFile(ids: readonly string[], time: number, before: number): void {
    const followsOn = Math.abs(time - before) <= LONGEST_UNBROKEN_MS;
    const carried = new Set(followsOn ? ids : []);
    for (const tlc of this.tlcs.values()) {
      if (carried.has(tlc.id) || tlc.watch.lostAt !== undefined) continue;
      this.#paused?.tlcs.delete(tlc);
      this.#endWithFile(tlc, before);
      if (!followsOn || tlc.watch.opening !== "unannounced") tlc.doubtMap();
    }
    for (const tlc of this.#each(ids)) {
      if (!tlc.watch.isOn && !this.#paused?.tlcs.has(tlc)) this.#begin([tlc.id], time, "midway");
    }
  }

  /** An export has a log for each TLC, and a radio goes out of range, so in such a file a watch ends with its last message. */
  #endWithFile(tlc: T, time: number): void {
    tlc.end(this.isForeign ? (tlc.heardAt ?? time) : time, "end");
  }

  /** Our clock was set back, or the records of another shard begin. Each watch starts again with its next record. */
  #onLeapBack(before: number, item: Item): void {
    if (!isRecord(item) && item.event === "capture") return;
    for (const tlc of this.tlcs.values()) this.#endWithFile(tlc, before);
  }

  /** Nothing came for a while. With no events, the recorder was probably offline, unless it has only one TLC. */
  #onPause(before: number, time: number, item: Item): void {
    const unannounced = [...this.tlcs.values()].filter(({ watch }) => watch.isOn && watch.opening === "unannounced");
    const [only, other] = unannounced;
    const isAlone = !other && !this.#sawTick;
    if (isAlone && isRecord(item) && item.tlc === only?.id && time - before < SEPARATE_RUN_MS) return;
    for (const tlc of unannounced) {
      tlc.end(before, "gap");
      tlc.doubtMap();
    }
  }

  /** Returns the TLCs, and no longer resumes them after a suspension, because an event has decided their watch. */
  #release(ids: readonly string[]): T[] {
    const tlcs = this.#each(ids);
    for (const tlc of tlcs) this.#paused?.tlcs.delete(tlc);
    return tlcs;
  }

  #each(ids: readonly string[]): T[] {
    return ids.flatMap((id) => this.#tlc(id) ?? []);
  }

  #tlc(id: string): T | undefined {
    const known = this.tlcs.get(id);
    if (known || this.tlcs.size >= MOST_TLCS) return known;
    const tlc = this.create(id);
    this.tlcs.set(id, tlc);
    return tlc;
  }
}
