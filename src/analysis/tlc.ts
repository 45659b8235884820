import type { IntersectionReferenceId, Message, MessageType, Spatem, Srem } from "../its/message.js";
import type { StatusBit } from "../its/signals.js";
import { intersectionTime, messageTime, nearestTime } from "../its/timing.js";
import type { PayloadRecord } from "../records/record.js";
import { Activity } from "./activity.js";
import { combine, type Evidence, occurrence } from "./evidence.js";
import { Histogram } from "./histogram.js";
import { type Arrival, Intersection } from "./intersection.js";
import { Latency } from "./latency.js";
import { Repeats } from "./repeats.js";
import { Requests } from "./requests.js";
import type { Limits } from "./rules.js";
import { Silence } from "./silence.js";
import { isSameIntersection, MOST_INTERSECTIONS, Topology } from "./topology.js";
import { Watch } from "./watch.js";

/** The rest comes, or may come, from brokers, under the TLC's identifier. */
const OWN_TYPES: readonly MessageType[] = ["SPATEM", "MAPEM", "SSEM"];

/**
 * How a watch began: with a `session`, when the exchange resends the MAPEM; `midway` through one; or `unannounced`,
 * with a record in a capture that has no events.
 */
export type Opening = "session" | "midway" | "unannounced";

interface Undecodable {
  evidence: Evidence;
  types: Set<MessageType>;
  reason: string;
}

/** All that is known of one TLC, folded from its records. */
export class Tlc {
  readonly watch = new Watch();
  readonly activity = new Activity();
  readonly topology = new Topology();
  readonly intersections: Intersection[] = [];
  readonly likelyErrors = new Histogram();
  readonly silence: Silence;
  readonly latency: Latency;
  readonly requests: Requests;
  readonly counts: Partial<Record<MessageType, number>> = {};
  readonly openings = new Set<Opening>();
  readonly undecodable: { own?: Undecodable; others?: Undecodable } = {};
  readonly faultBits = new Set<StatusBit>();
  faults: Evidence | undefined;
  clockErrors: Evidence | undefined;
  spatems: Evidence | undefined;
  /** Those of them that were sent while we watched, which leaves out what piled up before. */
  watchedSpatems = 0;
  /** How the latest watch began. */
  opening: Opening | undefined;
  /** When anything last came under its identifier. */
  heardAt: number | undefined;
  /** We stopped reading at this time, and are still working off what piled up. */
  behindSince: number | undefined;
  readonly #repeats = new Repeats();
  /** Those in the last SPATEM that was decoded. */
  #latest: Intersection[] = [];

  constructor(
    readonly id: string,
    private readonly limits: Limits,
    latencyHalfLife?: number,
  ) {
    this.silence = new Silence(limits.silence);
    this.latency = new Latency(limits.latency, latencyHalfLife);
    this.requests = new Requests(limits.answerTime);
  }

  /** What its MAPEM or SPATEM calls it. */
  get name(): string | undefined {
    return this.topology.maps[0]?.name ?? this.intersections[0]?.name;
  }

  begin(time: number, opening: Opening): void {
    this.opening = opening;
    this.openings.add(opening);
    this.watch.open(time);
    this.silence.listen(time);
  }

  end(time: number): void {
    if (this.watch.since === undefined) return;
    const until = Math.min(time, this.watch.lostAt ?? time);
    this.watch.close(until);
    this.#stopExpecting(until);
    this.#repeats.forget();
    for (const intersection of this.intersections) intersection.interrupt();
  }

  add(record: PayloadRecord, received: number): void {
    this.#fold(record, received);
    // A payload that was under way when the watch ended starts no silence and no wait.
    if (this.watch.since === undefined) this.#stopExpecting(received);
  }

  #stopExpecting(time: number): void {
    this.silence.stopListening(time);
    this.requests.stopWaiting(time);
  }

  #fold(record: PayloadRecord, received: number): void {
    const { type } = record;
    this.counts[type] = (this.counts[type] ?? 0) + 1;
    this.heardAt = received;
    // With no envelope the sender's stamp stands in, as the exchange holds every sender's clock close to its own.
    const arrival = { received, published: record.published ?? record.origin ?? received, time: undefined };
    if (record.resent) {
      this.#decode(record, received);
      return;
    }

    // A MAPEM is left out because, with no envelope, nothing tells that it was resent.
    const isTimed = (type === "SPATEM" || type === "SSEM") && this.#hasCaughtUp(arrival);
    if (isTimed) this.latency.add(record, received);
    this.activity.add(received, isTimed ? record.latencyMs : null);
    if (type === "SPATEM") {
      this.silence.hear(received, arrival.published);
      this.spatems = combine(this.spatems, occurrence(received));
      if (isTimed || arrival.published >= (this.watch.since ?? received)) this.watchedSpatems++;
      if (this.#addRepeat(record, arrival)) return;
    }

    const message = this.#decode(record, received);
    if (!message) {
      if (type === "SSEM") this.requests.stopWaiting(received);
    } else if ("spat" in message) {
      this.#addSpatem(record, message, arrival);
    } else if ("srm" in message) {
      this.#addRequests(message.srm, arrival);
    } else if ("ssm" in message) {
      this.#compareClock(messageTime(message.ssm.timeStamp, message.ssm.second, arrival.published), arrival);
      this.requests.answer(message.ssm, arrival);
    }
  }

  /** Takes in what counts whatever its age: a map, or a failure to decode. */
  #decode({ type, message, error }: PayloadRecord, received: number): Message | undefined {
    if (error !== undefined && type !== "UNKNOWN") this.#noteUndecodable(type, error, received);
    if (message && "map" in message) {
      this.topology.add(message.map);
      this.#repeats.forget();
    }
    return message;
  }

  #hasCaughtUp({ received, published }: Arrival): boolean {
    if (this.behindSince === undefined) return true;
    const isFresh = received > this.behindSince && received - published <= this.limits.latency / 2;
    if (isFresh) this.behindSince = undefined;
    return isFresh;
  }

  #addSpatem(record: PayloadRecord, message: Spatem, { received, published }: Arrival): void {
    const { spat } = message;
    // The minute is optional. One that is left out is the exchange's; one that is sent as invalid is not.
    const times = spat.intersections.map((state) =>
      (state.moy ?? spat.timeStamp) === undefined
        ? nearestTime(state.timeStamp, published)
        : intersectionTime(spat, state, published),
    );
    let agrees = true;
    this.#latest = spat.intersections.flatMap((state, index) => {
      const intersection = this.#intersection(state.id);
      if (!intersection) return [];
      intersection.update(state, { received, published, time: times[index] });
      agrees = this.topology.compare(state, received) && agrees;
      return intersection;
    });
    const [time] = times;
    // Each SPATEM that disagrees with the map is evidence, so none of those is skipped.
    this.#repeats.remember(record, message, agrees ? time : undefined);
    this.#judgeController({ received, published, time });
  }

  #addRepeat(record: PayloadRecord, { received, published }: Arrival): boolean {
    const arrival = { received, published, time: this.#repeats.timeOf(record) };
    if (arrival.time === undefined || !this.#latest[0]?.repeat(arrival)) return false;
    this.#judgeController(arrival);
    return true;
  }

  #judgeController(arrival: Arrival): void {
    this.#compareClock(arrival.time, arrival);
    if (this.#latest.every(({ faults }) => faults.length === 0)) return;
    for (const { faults } of this.#latest) for (const bit of faults) this.faultBits.add(bit);
    this.faults = combine(this.faults, occurrence(arrival.received));
  }

  /** One SREM can ask at several intersections along a route, and goes to the TLC of each. */
  #addRequests(srm: Srem["srm"], arrival: Arrival): void {
    const own = [...this.intersections, ...this.topology.maps];
    for (const asked of srm.requests ?? []) {
      if (own.some(({ id }) => isSameIntersection(id, asked.request.id))) this.requests.ask(srm, asked, arrival);
      else if (own.length === 0 && srm.requests?.length === 1) this.requests.ask(srm, asked, arrival);
    }
  }

  #compareClock(time: number | undefined, { published, received }: Arrival): void {
    if (time === undefined || Math.abs(time - published) <= this.limits.clockOffset) return;
    this.clockErrors = combine(this.clockErrors, occurrence(received, time - published));
  }

  #noteUndecodable(type: MessageType, reason: string, received: number): void {
    const sender = OWN_TYPES.includes(type) ? "own" : "others";
    const earlier = this.undecodable[sender];
    this.undecodable[sender] = {
      evidence: combine(earlier?.evidence, occurrence(received)),
      types: (earlier?.types ?? new Set<MessageType>()).add(type),
      reason: earlier?.reason ?? reason,
    };
    // It may have been a newer one than we hold.
    if (type === "MAPEM") this.topology.doubt();
  }

  #intersection(id: IntersectionReferenceId): Intersection | undefined {
    const known = this.intersections.find((each) => isSameIntersection(each.id, id));
    if (known || this.intersections.length >= MOST_INTERSECTIONS) return known;
    const added = new Intersection(id, this.limits.predictionError, this.likelyErrors);
    this.intersections.push(added);
    return added;
  }
}
