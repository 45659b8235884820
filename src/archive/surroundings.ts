import { captureAt } from "../formats/capture/line.js";
import { type Item, isRecord, timeOf } from "../records/batch.js";
import { ConnectedTlcs } from "../records/connected-tlcs.js";
import { CLOSED_BY_US, isoTime, type StreamEvent, tickAt } from "../records/event.js";
import { KnownMaps, receivedAt } from "./known-maps.js";
import { STAND_IN_MS } from "./view.js";

/** A connection can be dead this long before the recorder notices. */
const UNNOTICED_MS = 30_000;

/**
 * Tells an analysis what it must know of the parts that an excerpt leaves out: who was connected when the period began,
 * with which maps, and that time went on while they were quiet. Without it, a TLC that was dead throughout would not be
 * missed. In each method, `wanted` is what the selection of TLCs leaves of the item.
 */
export class Surroundings {
  /** Connections that were lost just after the period, with no gap to tell when they died. */
  losses: (StreamEvent & { event: "disconnected" })[] = [];
  readonly #connected = new ConnectedTlcs();
  readonly #maps = new KnownMaps();
  #side: "before" | "within" | "after" | undefined;
  #hasBegun = false;
  #gapEnd = -Infinity;
  #tickedAt = -Infinity;
  /**
   * Whether an event named only TLCs outside the selection. The analysis is then given one empty `connected` event, so
   * that it takes a selected TLC that sends nothing as not recorded, and not as silent.
   */
  #others: "unseen" | "seen" | "told" = "unseen";

  constructor(private readonly from: number) {}

  /** Notes an item that precedes the period. */
  before(item: Item, wanted: Item | undefined): void {
    if (!isRecord(item)) this.#apply(item, wanted);
    if (wanted) this.#maps.add(wanted);
    this.#side = "before";
  }

  /** Adds what must precede an item of the period, or stand in for one that is not wanted. */
  within(item: Item, wanted: Item | undefined, time: number, kept: Item[]): void {
    const startsFile = !isRecord(item) && item.event === "capture";
    if (startsFile) this.#apply(item, wanted);
    if (this.#side === "before") this.#open(startsFile ? time : this.from, time, kept);
    if (!isRecord(item) && !startsFile) this.#apply(item, wanted);
    if (this.#others === "seen") {
      kept.push({ time: isoTime(time), event: "connected", tlcs: [] });
      this.#others = "told";
    }
    if (!wanted && Math.abs(time - this.#tickedAt) >= STAND_IN_MS) {
      kept.push(tickAt(time));
      this.#tickedAt = time;
    }
    // A file with no events does not say who is connected, so a TLC gets its maps when it is first heard.
    if (this.#maps.size > 0 && wanted) {
      if (!isRecord(wanted)) this.#maps.add(wanted);
      else if (wanted.tlc !== null) this.#giveMaps([wanted.tlc], time, kept);
    }
    this.#side = "within";
    this.#hasBegun = true;
  }

  /** Adds what an item beyond the period tells of the period itself. */
  after(item: Item, wanted: Item | undefined, end: number, kept: Item[]): void {
    const wasListening = isRecord(item) || item.event === "tick" || ("reason" in item && item.reason === CLOSED_BY_US);
    if (wasListening && this.#side === "before") this.#open(this.from, end, kept);
    if (wasListening && this.#side === "within") kept.push(tickAt(end));
    this.#side = "after";
    if (!wanted || isRecord(wanted)) return;
    if (wanted.event === "gap") {
      if (wanted.from < end) kept.push({ ...wanted, time: isoTime(end), until: Math.min(wanted.until, end) });
      this.losses = this.losses.filter(({ tlcs }) => !tlcs.some((tlc) => wanted.tlcs.includes(tlc)));
    } else if (wanted.event === "disconnected" && !wasListening && this.#hasBegun) {
      if ((timeOf(wanted) ?? end) < end + UNNOTICED_MS) this.losses.push({ ...wanted, time: isoTime(end) });
    }
  }

  #open(earliest: number, latest: number, kept: Item[]): void {
    const tlcs = [...this.#connected.tlcs];
    if (tlcs.length === 0) return;
    const time = Math.min(Math.max(earliest, this.#gapEnd), latest);
    kept.push(captureAt(time, tlcs, this.#connected.types));
    this.#giveMaps(tlcs, time, kept);
    this.#side = "within";
    this.#hasBegun = true;
  }

  #giveMaps(tlcs: readonly string[], time: number, kept: Item[]): void {
    for (const map of this.#maps.take(tlcs)) kept.push(receivedAt(map, time));
  }

  #apply(event: StreamEvent, wanted: Item | undefined): void {
    const narrowed = wanted && !isRecord(wanted) ? wanted : undefined;
    if (narrowed) this.#connected.apply(narrowed);
    if (narrowed?.event === "gap") this.#gapEnd = narrowed.until;
    const isOfOthers =
      "tlcs" in event && event.tlcs.length > 0 && !(narrowed && "tlcs" in narrowed && narrowed.tlcs[0]);
    if (isOfOthers && this.#others === "unseen") this.#others = "seen";
  }
}
