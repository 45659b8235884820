import { hasLayout } from "../../its/catalogue.js";
import { writeMessageJson } from "../../its/json/message-json.js";
import { FAILED } from "../../its/json/runtime.js";
import type { IntersectionReferenceId, Message, MessageType, Srem } from "../../its/message.js";
import { STAGE_CONFIDENCE } from "../../its/stages.js";
import { messageTime } from "../../its/timing.js";
import { isSameIntersection } from "../../map/intersection.js";
import { TlcMap } from "../../map/tlc-map.js";
import type { Topology } from "../../map/topology.js";
import type { PayloadRecord } from "../../records/record.js";
import { Histogram } from "../histogram.js";
import type { Listener } from "../listening.js";
import { type Closing, type Opening, Watch } from "../watch.js";
import { Activity } from "./activity.js";
import { createFacts, type Observer, subscribe } from "./facts.js";
import { Intersection } from "./intersection.js";
import { Latency } from "./latency.js";
import { likelyErrors } from "./likely-error.js";
import { SILENCE_ALLOWANCE_MS, type TimelineLimits } from "./limits.js";
import type { Arrival } from "./moment.js";
import { Repeats } from "./repeats.js";
import { Requests } from "./requests.js";
import type { SignalGroup } from "./signal-group.js";
import { Silences } from "./silence.js";
import { ABSENT, Spat, type SpatIntersection } from "./spat.js";
import { readSpat } from "./spat-reader.js";

/** As many as one message can hold. */
const MOST_INTERSECTIONS = 32;
/** The most intersections that come in SPATEMs of their own and are in no MAPEM. Any more are taken for garbled ids. */
const MOST_STRAY_INTERSECTIONS = 8;
const STAGE_BITS = Object.values(STAGE_CONFIDENCE).reduce((bits: number, value) => bits | (1 << value), 0);

const spat = new Spat();

/** Turns one TLC's records into facts for its observers, and keeps what the screens show of its present. */
export class Tlc implements Listener {
  readonly facts = createFacts();
  readonly watch = new Watch();
  readonly activity = new Activity();
  readonly intersections: Intersection[] = [];
  /** The signal groups of all its intersections, by their `index`. */
  readonly groups: SignalGroup[] = [];
  readonly requests = new Requests(this);
  readonly likelyErrors = new Histogram();
  readonly silence: Silences;
  readonly latency: Latency;
  readonly counts: Partial<Record<MessageType, number>> = {};
  /** With no SPATEM for longer than this, the TLC is silent and its states are stale. */
  readonly staleAfter: number;
  givenName: string | undefined;
  /** What the road authority approved, if the user gave its file. */
  topology: Topology | undefined;
  map = TlcMap.empty;
  /** False until a MAPEM comes, and again when a newer one may have passed us by. */
  isMapCurrent = false;
  /** A bit for each `confidence` that it has given during red. */
  redConfidences = 0;
  /** The SPATEMs that were sent while we watched, which leaves out what piled up before. */
  watchedSpatems = 0;
  heardAt: number | undefined;
  behindSince: number | undefined;
  #waiting: PayloadRecord[] = [];
  readonly #repeats = new Repeats();
  /** The last intersection of the last SPATEM. */
  #latest: Intersection | undefined;

  constructor(
    readonly id: string,
    private readonly limits: TimelineLimits,
    latencyHalfLife?: number,
  ) {
    this.staleAfter = limits.silence + SILENCE_ALLOWANCE_MS;
    this.silence = new Silences(this.staleAfter, this.facts);
    this.latency = new Latency(limits.latency, latencyHalfLife);
    this.observe(likelyErrors(this.likelyErrors));
  }

  /** What the user calls it, or else its topology, MAPEM or SPATEM. */
  get name(): string | undefined {
    return this.givenName ?? this.topology?.name ?? this.map.intersections[0]?.name ?? this.intersections[0]?.name;
  }

  /** Whether every `confidence` that it gave during red is one of the Dutch stages. */
  get fitsStages(): boolean {
    return this.redConfidences !== 0 && (this.redConfidences & ~STAGE_BITS) === 0;
  }

  /** Whether we take its `confidence` for a stage: all values fit, and more than one occurred. This is an inference. */
  get isStaged(): boolean {
    return this.fitsStages && (this.redConfidences & (this.redConfidences - 1)) !== 0;
  }

  observe(observer: Observer): void {
    subscribe(this.facts, observer);
  }

  intersection(id: IntersectionReferenceId): Intersection | undefined {
    return this.intersections.find((each) => isSameIntersection(each.id, id));
  }

  begin(time: number, opening: Opening): void {
    this.catchUp();
    this.watch.open(time, opening);
    this.silence.listen(time);
    this.facts.onWatchStart?.(time, opening);
  }

  end(time: number, closing: Closing): void {
    this.catchUp();
    const { since, lostAt = time } = this.watch;
    if (since === undefined) return;
    const until = Math.min(time, lostAt);
    this.watch.close(until);
    this.#stopExpecting(until);
    this.facts.onWatchEnd?.(Math.max(since, until), closing);
  }

  doubtMap(): void {
    this.catchUp();
    this.isMapCurrent = false;
  }

  /** Takes a record, which gives its facts at the next `catchUp`. */
  receive(record: PayloadRecord, time: number): void {
    this.heardAt = time;
    this.#waiting.push(record);
  }

  catchUp(): void {
    const waiting = this.#waiting;
    if (waiting.length === 0) return;
    this.#waiting = [];
    for (const record of waiting) this.#add(record, record.received ?? 0);
  }

  #add(record: PayloadRecord, time: number): void {
    const { type } = record;
    if (type === "SPATEM") this.counts.SPATEM = (this.counts.SPATEM ?? 0) + 1;
    else this.counts[type] = (this.counts[type] ?? 0) + 1;
    if (type === "MAPEM") this.#addMap(record, time);
    if (!record.resent) this.#addFresh(record, type, time);
    else if (type !== "MAPEM") this.#tryDecoding(record, time);
    // A payload that was under way when the watch ended starts no silence, state or wait.
    if (this.watch.since === undefined) this.#stopExpecting(time);
  }

  finish(time: number): void {
    this.requests.finish(this.watch.latest(time));
    this.facts.onFinish?.();
  }

  #stopExpecting(time: number): void {
    this.silence.stopListening(time);
    this.requests.loseSight(time);
    for (const intersection of this.intersections) intersection.interrupt("watch");
  }

  #addFresh(record: PayloadRecord, type: MessageType, time: number): void {
    // With no envelope the sender's stamp stands in, as the exchange holds every sender's clock close to its own.
    const arrival = { time, published: record.published ?? record.origin ?? time };
    // A MAPEM is not timed because, with no envelope, nothing tells that it was resent.
    const isTimed = (type === "SPATEM" || type === "SSEM") && this.#hasCaughtUp(arrival);
    const origin = isTimed ? record.origin : null;
    this.activity.add(time, origin === null ? null : time - origin);
    if (origin !== null) {
      const took = this.latency.add(record, origin, time);
      this.facts.onLatency?.(took, time);
    }
    if (type === "SPATEM") {
      this.silence.hear(time, arrival.published);
      if (isTimed || arrival.published >= (this.watch.since ?? time)) this.watchedSpatems++;
      this.#addSpatem(record, arrival);
      this.requests.sweep(time);
    } else if (type === "SREM" || type === "SSEM") {
      this.#addPriority(record, arrival);
    } else if (type !== "MAPEM") {
      this.#tryDecoding(record, time);
    }
  }

  #addSpatem(record: PayloadRecord, arrival: Arrival): void {
    const second = this.#repeats.secondOf(record);
    const repeated = second === ABSENT ? undefined : this.#latest?.repeat(second, arrival);
    if (repeated !== undefined) {
      this.#compareClock(repeated, record, arrival);
      return;
    }
    if (!readSpat(record.bytes, record.start, record.end, spat)) {
      const message = this.#decode(record, arrival.time);
      if (!message || !("spat" in message)) return;
      spat.set(message);
    }
    this.#repeats.remember(record, spat);
    for (let index = 0; index < spat.intersectionCount; index++) {
      this.#latest = this.#intersectionOf(spat.intersection(index));
      const own = this.#latest?.update(spat, index, record, arrival);
      if (index === 0) this.#compareClock(own, record, arrival);
    }
  }

  #addMap(record: PayloadRecord, time: number): void {
    const previous = this.map;
    if (!previous.has(record.payload)) {
      const message = this.#decode(record, time);
      if (!message || !("map" in message)) {
        // It may have been newer than the one that we hold.
        this.isMapCurrent = false;
        return;
      }
      this.map = previous.with(record.payload, message);
    }
    this.isMapCurrent = true;
    if (this.map !== previous) this.facts.onMap?.(this.map, previous, time);
  }

  #addPriority(record: PayloadRecord, arrival: Arrival): void {
    const message = this.#decode(record, arrival.time);
    if (!message) {
      if (record.type === "SSEM") this.requests.loseSight(arrival.time);
    } else if ("srm" in message) {
      this.#addRequests(message.srm, arrival);
    } else if ("ssm" in message) {
      this.#compareClock(messageTime(message.ssm.timeStamp, message.ssm.second, arrival.published), record, arrival);
      this.requests.answer(message.ssm, arrival);
    }
  }

  /** One SREM can ask at several intersections along a route, and goes to the TLC of each. */
  #addRequests(srm: Srem["srm"], arrival: Arrival): void {
    const own = [...this.intersections, ...this.map.intersections];
    for (const asked of srm.requests ?? []) {
      const isOurs = own.some(({ id }) => isSameIntersection(id, asked.request.id));
      if (isOurs || (own.length === 0 && srm.requests?.length === 1)) this.requests.ask(srm, asked, arrival);
    }
  }

  /** Checks that a message decodes, when no rule needs its content. Writing its JSON is the quickest way to do that. */
  #tryDecoding(record: PayloadRecord, time: number): void {
    if (!this.facts.onUndecodable || !hasLayout(record.type)) return;
    if (writeMessageJson(0, record.bytes, record.start, record.end) === FAILED) this.#decode(record, time);
  }

  #decode({ type, message, error }: PayloadRecord, time: number): Message | undefined {
    if (error !== undefined && type !== "UNKNOWN") this.facts.onUndecodable?.(type, error, time);
    return message;
  }

  /** A file that has only its recorder's time does not tell whose clock is wrong. */
  #compareClock(own: number | undefined, record: PayloadRecord, { published, time }: Arrival): void {
    if (own !== undefined && (record.published ?? record.origin) !== null)
      this.facts.onClockOffset?.(own - published, time);
  }

  #hasCaughtUp({ time, published }: Arrival): boolean {
    if (this.behindSince === undefined) return true;
    const isFresh = time > this.behindSince && time - published <= this.limits.latency / 2;
    if (isFresh) this.behindSince = undefined;
    return isFresh;
  }

  #intersectionOf(sent: SpatIntersection): Intersection | undefined {
    const id = { region: sent.region === ABSENT ? undefined : sent.region, id: sent.id };
    for (const known of this.intersections) if (isSameIntersection(known.id, id)) return known;
    const isStray = spat.intersectionCount === 1 && !this.map.intersection(id);
    if (this.intersections.length >= (isStray ? MOST_STRAY_INTERSECTIONS : MOST_INTERSECTIONS)) return undefined;
    const added = new Intersection(this, id);
    this.intersections.push(added);
    return added;
  }
}
