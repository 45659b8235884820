import { captureAt } from "../formats/capture/line.js";
import { type Item, isRecord } from "../records/batch.js";
import { ConnectedTlcs } from "../records/connected-tlcs.js";
import { CLOSED_BY_US, isoTime, LONGEST_UNBROKEN_MS, type StreamEvent, tickAt } from "../records/event.js";
import { PayloadRecord } from "../records/record.js";

const TICK_MS = 100;
/** A large intersection comes in several MAPEMs. */
const MOST_MAPS_PER_TLC = 16;

/**
 * What an analysis must know of all that an excerpt leaves out: who was connected when the period began, with which
 * maps, and that time went on while they were quiet. Without it, a TLC that was dead throughout would not be missed.
 */
export class Surroundings {
  readonly #connected = new ConnectedTlcs();
  /** By TLC and then by payload, oldest first. */
  readonly #maps = new Map<string, Map<string, PayloadRecord>>();
  #side: "before" | "within" | "after" | undefined;
  #lastTime = Number.NEGATIVE_INFINITY;
  #gapEnd = Number.NEGATIVE_INFINITY;
  #tickedAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly from: number) {}

  /** An item that lies before the period. In this and the next, `wanted` is what the selection leaves of it. */
  before(wanted: Item | undefined, time: number): void {
    if (wanted && isRecord(wanted)) this.#keepMap(wanted);
    else if (wanted) this.#apply(wanted, time);
    this.#side = "before";
    this.#lastTime = time;
  }

  /** Adds what must precede an item of the period, or stand in for one that is not wanted. */
  within(wanted: Item | undefined, time: number, kept: Item[]): void {
    const event = wanted && !isRecord(wanted) ? wanted : undefined;
    const startsFile = event?.event === "capture";
    if (startsFile) this.#apply(event, time);
    if (this.#side === "before") this.#open(startsFile ? time : this.from, time, kept);
    if (event && !startsFile) this.#apply(event, time);
    if (!wanted && Math.abs(time - this.#tickedAt) >= TICK_MS) {
      kept.push(tickAt(time));
      this.#tickedAt = time;
    }
    this.#side = "within";
    this.#lastTime = time;
  }

  /** Adds what an item beyond the period tells of the period itself. */
  after(item: Item, wanted: Item | undefined, end: number, kept: Item[]): void {
    const wasListening = isRecord(item) || item.event === "tick" || ("reason" in item && item.reason === CLOSED_BY_US);
    if (wasListening && this.#side === "before") this.#open(this.from, end, kept);
    if (wasListening && this.#side === "within") kept.push(tickAt(end));
    if (wanted && !isRecord(wanted) && wanted.event === "gap" && wanted.from < end) {
      kept.push({ ...wanted, time: isoTime(end), until: Math.min(wanted.until, end) });
    }
    this.#side = "after";
  }

  #open(earliest: number, latest: number, kept: Item[]): void {
    const tlcs = [...this.#connected.tlcs];
    if (tlcs.length === 0) return;
    const time = Math.min(Math.max(earliest, this.#gapEnd), latest);
    kept.push(captureAt(time, tlcs));
    for (const tlc of tlcs) for (const map of this.#maps.get(tlc)?.values() ?? []) kept.push(receivedAt(map, time));
    this.#maps.clear();
    this.#side = "within";
  }

  #apply(event: StreamEvent, time: number): void {
    this.#connected.apply(event);
    if (event.event === "gap") this.#gapEnd = event.until;
    // A map may have changed while we were away.
    if (event.event === "connected") for (const tlc of event.tlcs) this.#maps.delete(tlc);
    if (event.event === "capture" && Math.abs(time - this.#lastTime) > LONGEST_UNBROKEN_MS) {
      this.#maps.clear();
      this.#gapEnd = Number.NEGATIVE_INFINITY;
    }
  }

  #keepMap(record: PayloadRecord): void {
    const { tlc } = record;
    if (record.type !== "MAPEM" || tlc === null || !this.#connected.tlcs.has(tlc)) return;
    const maps = this.#maps.get(tlc) ?? new Map<string, PayloadRecord>();
    const key = record.payload.toString("latin1");
    maps.delete(key);
    const [oldest = key] = maps.set(key, record).keys();
    if (maps.size > MOST_MAPS_PER_TLC) maps.delete(oldest);
    this.#maps.set(tlc, maps);
  }
}

function receivedAt(record: PayloadRecord, time: number): PayloadRecord {
  const { tlc, payloadType, bytes, start, end, origin, published, sent, publisher } = record;
  return new PayloadRecord(tlc, payloadType, bytes, start, end, time, origin, published, sent, publisher);
}
