import type { JsMsg } from "@nats-io/jetstream";
import { DamagedLine, parseLine, toRecord } from "../../formats/capture/line.js";
import { isObject, tryJson } from "../../kit/values/json.js";
import { type Batch, type Item, isRecord, timeOf } from "../../records/batch.js";
import { carriedEvents, EVENTS_HEADER } from "./carried-events.js";
import { CHECKPOINT_MS, MOST_MAPS_PER_TLC, RUN_HEADER, TICK_MS } from "./checkpoints.js";
import { checkpointSubject, eventSubject, tlcOfSubject } from "./envelope.js";
import { Runs } from "./runs.js";
import { PAGE_WAIT_MS, type StoredMessages, storedAt } from "./stored.js";

/** Reading starts this long before the period, for the difference between the clocks of the forwarder and NATS. */
const LEAD_IN_MS = 15_000;
/** Events this long after a period can still tell that a connection was dead within it. */
const AFTERMATH_MS = 60_000;
const QUIET_MS = 2 * TICK_MS;
const MOST_DAMAGE_WARNINGS = 10;
const STATE_EVENTS = ["capture", "connected", "disconnected", "scope", "gap"];
const TIME_AT = '{"time":"'.length;

export interface ReaderOptions {
  prefix: string;
  from?: number;
  until?: number;
  follow?: boolean;
  /** Also give who was connected before the period, and with which maps. */
  withContext: boolean;
  isSelected?(tlc: string): boolean;
  /** Makes a placeholder for a record that is not selected, which shows the analysis that time went on. */
  standIn(time: number): Item;
  onWarning(text: string): void;
}

/** Reads what `forward` wrote, as the batches of a capture. The caller must cut off what lies outside the period. */
export class ForwardedReader {
  /** Whether the stream has shown any event, and any record. */
  readonly seen = { events: false, records: false };
  readonly #runs = new Runs();
  /** The TLCs whose maps were given, each with the time of the checkpoint that gave them, or 0 for their own MAPEM. */
  readonly #mapped = new Map<string, number>();
  #damaged = 0;
  #isQuiet = false;
  #hasToldOfQuiet = false;

  constructor(
    private readonly stored: StoredMessages,
    private readonly options: ReaderOptions,
  ) {}

  /** A few words for a status line while nothing can come. */
  get trouble(): string | undefined {
    if (this.stored.isAway) return "NATS is away";
    return this.#isQuiet ? "forwarder stopped" : undefined;
  }

  async *batches(): AsyncGenerator<Batch> {
    const { prefix, from, until = Infinity, follow = false, withContext } = this.options;
    const since = from === undefined ? 0 : from - LEAD_IN_MS;
    if (since > 0 && withContext) yield await this.#context(since);
    let lastStored = since;
    let heardAt = Number.NEGATIVE_INFINITY;
    for await (const page of this.stored.read(`${prefix}.>`, { since, follows: follow })) {
      for (const message of page) {
        // A long step is an outage of NATS, in which no forwarder could be heard.
        this.#runs.advance(Math.min(Math.max(0, storedAt(message) - lastStored), TICK_MS));
        lastStored = storedAt(message);
        this.#add(message);
      }
      if (page.length > 0) heardAt = performance.now();
      else if (!this.stored.isAway) this.#runs.advance(PAGE_WAIT_MS);
      const isQuiet = performance.now() - heardAt > QUIET_MS;
      if (isQuiet && !this.#isQuiet && !this.stored.isAway) this.#tellOfQuiet();
      this.#isQuiet = isQuiet;
      const items = isQuiet ? this.#runs.stopAll() : this.#runs.take();
      if (items.length > 0) yield items;
      const last = items.at(-1);
      const time = (last && timeOf(last)) ?? (isQuiet && !this.stored.isAway ? Date.now() : 0);
      // Captures that were forwarded later may follow in any order, so only live records show that the period is over.
      if (follow ? time >= until : time >= until + AFTERMATH_MS && lastStored - time < AFTERMATH_MS) break;
    }
    yield this.#runs.take({ isLast: true });
  }

  #tellOfQuiet(): void {
    // Without ticks, each pause of a lone TLC would repeat the warning.
    if (this.#hasToldOfQuiet && !this.#runs.hasTicks) return;
    this.#hasToldOfQuiet = true;
    const cause = this.#runs.hasTicks
      ? "The forwarder has stopped"
      : "The forwarder has stopped, or its TLCs are silent";
    this.options.onWarning(`${cause}: nothing new comes in ${this.stored.name}. Waiting for more.`);
  }

  /** The events and the last MAPEMs that were stored before a time. */
  async #context(until: number): Promise<Batch> {
    const { prefix, isSelected } = this.options;
    const messages: JsMsg[] = [];
    const subjects = [checkpointSubject("capture", prefix), ...STATE_EVENTS.map((name) => eventSubject(name, prefix))];
    for (const subject of subjects)
      for await (const page of this.stored.read(subject, { until })) messages.push(...page);
    // Checkpoints repeat every map, so where the stream has them nothing older than the last one is needed.
    const recently = until - CHECKPOINT_MS - AFTERMATH_MS;
    const hasCheckpoint = messages.some((each) => each.subject.endsWith(".capture") && storedAt(each) >= recently);
    for await (const page of this.stored.read(checkpointSubject("map", prefix), { since: recently, until }))
      messages.push(...page);
    const maps = new Map<string, JsMsg[]>();
    for await (const page of this.stored.read(`${prefix}.*.MAPEM`, { since: hasCheckpoint ? recently : 0, until })) {
      for (const message of page) {
        if (isSelected && !isSelected(tlcOfSubject(message.subject) ?? "")) continue;
        maps.set(message.subject, [...(maps.get(message.subject) ?? []), message].slice(-MOST_MAPS_PER_TLC));
      }
    }
    for (const message of messages.concat(...maps.values()).sort((one, two) => one.seq - two.seq))
      this.#add(message, { isContext: true });
    return this.#runs.takeContext(recently);
  }

  /** The context has only some of the messages, so the events in their headers are incomplete and are left out. */
  #add(message: JsMsg, { isContext = false } = {}): void {
    try {
      const run = message.headers?.get(RUN_HEADER) ?? "";
      const carried = carriedEvents(message.headers?.get(EVENTS_HEADER));
      this.seen.events ||= carried.length > 0;
      if (!isContext) for (const event of carried) this.#runs.addCarried(run, event);
      const item = this.#itemOf(message);
      if (item) this.#runs.add(run, item);
    } catch (error) {
      if (!(error instanceof DamagedLine)) throw error;
      if (++this.#damaged > MOST_DAMAGE_WARNINGS) return;
      const more = this.#damaged === MOST_DAMAGE_WARNINGS ? " Further ones are skipped without a warning." : "";
      this.options.onWarning(`Skipped message ${message.seq} of ${this.stored.name}: ${error.message}.${more}`);
    }
  }

  #itemOf(message: JsMsg): Item | undefined {
    const { prefix, isSelected, standIn } = this.options;
    const { subject, data } = message;
    const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
    if (subject === checkpointSubject("map", prefix)) return this.#restatedMap(bytes.toString());
    const tlc = tlcOfSubject(subject);
    this.seen[tlc === undefined ? "events" : "records"] = true;
    if (tlc !== undefined && isSelected && !isSelected(tlc)) {
      const time = Date.parse(bytes.toString("latin1", TIME_AT, bytes.indexOf('"', TIME_AT)));
      return Number.isNaN(time) ? undefined : standIn(time);
    }
    const item = parseLine(bytes.toString());
    if (item && isRecord(item) && item.type === "MAPEM") this.#mapped.set(item.tlc ?? "", 0);
    return item;
  }

  /** A checkpoint's MAPEM is given only when the TLC's own has expired from the stream or lies before the reading. */
  #restatedMap(line: string): Item | undefined {
    const fields = this.options.withContext ? tryJson(line) : undefined;
    if (!isObject(fields)) return undefined;
    const record = toRecord(fields);
    const { tlc, received } = record;
    if (tlc === null || received === null || (this.#mapped.get(tlc) ?? received) !== received) return undefined;
    this.#mapped.set(tlc, received);
    return record;
  }
}
