import type { DefectName } from "../defects.js";
import { cutShort, PayloadType, type Publication } from "../publication.js";
import { Random } from "../random.js";
import type { SpatRate } from "../spat-rate.js";
import { Controller } from "./controller.js";
import { defectivePlan, defectiveSignal } from "./defective.js";
import { type Identity, MESSAGE_COUNT_WRAP, TENTH_MS } from "./messages/common.js";
import { encodeMapem } from "./messages/mapem.js";
import { encodeSsem, type PriorityAnswer, type PriorityRequest } from "./messages/priority.js";
import { SpatemWriter } from "./messages/spatem.js";
import { designPlan, type Plan } from "./plan.js";
import { isNews, type Signal } from "./signal.js";
import { Site } from "./site.js";
import { Traffic } from "./traffic.js";

/** How long a message takes from its sender to the exchange. */
const TRANSIT_MS = { min: 12, max: 45 };
/** Stands in for the road authority of an identifier that does not begin with one. */
const FALLBACK_REGION = 0x7a03;

/** Over the limit for latency, and yet short enough for an answer to be in time and the clock to look right. */
const SLOW_LINE_MS = 1_300;
const CLOCK_ERROR_MS = 8_000;
const UNDECODABLE_EVERY_MS = 2_000;
const MAP_CHANGE_EVERY_MS = 5_000;
/** A controller that sends on change repeats its SPATEM after this long. */
const REPEAT_MS = 10_000;

interface IntersectionOptions {
  tlc: string;
  seed: number;
  busy: boolean;
  spat: SpatRate;
  defects: ReadonlySet<DefectName>;
}

/** One intersection as the exchange hears it: its controller, the vehicles there, and whatever is wrong with it. */
export class Intersection {
  readonly #tlc: string;
  readonly #defects: ReadonlySet<DefectName>;
  readonly #identity: Identity;
  readonly #revision: number;
  readonly #plan: Plan;
  readonly #site: Site;
  readonly #controller: Controller;
  readonly #traffic: Traffic;
  readonly #spatems: SpatemWriter;
  readonly #random: Random;
  readonly #sendsOnChange: boolean;
  readonly #lineDelay: number;
  /** How far the times in the controller's messages are ahead of those in the vehicles' that arrive with them. */
  readonly #clockOffset: number;
  #answers: { due: number; answer: PriorityAnswer }[] = [];
  #answerCount = 0;
  /** Kept only by a controller that sends on change. */
  #lastSpatem?: { signals: readonly Signal[]; time: number };
  #lastDamagedAt = 0;

  constructor({ tlc, seed, busy, spat, defects }: IntersectionOptions) {
    const random = new Random(seed, `intersection at ${tlc}`);
    const identity = identityOf(tlc);
    const plan = defectivePlan(designPlan(random), defects);
    this.#tlc = tlc;
    this.#defects = defects;
    this.#identity = identity;
    this.#revision = random.int(2, 14);
    this.#plan = plan;
    this.#site = new Site(plan, identity.region, random);
    this.#controller = new Controller(plan, random, busy);
    const detect = this.#controller.detect.bind(this.#controller);
    this.#traffic = new Traffic({ identity, plan, site: this.#site, busy, random, detect });
    this.#sendsOnChange = spat === "on-change";
    this.#random = random;
    this.#lineDelay = defects.has("latency") ? SLOW_LINE_MS : 0;
    this.#clockOffset = (defects.has("clock") ? CLOCK_ERROR_MS : 0) - this.#lineDelay;
    this.#spatems = new SpatemWriter({
      identity,
      revision: this.#revision,
      failed: defects.has("controller-fault"),
      tell: (signal, now) => defectiveSignal(signal, now, defects),
    });
  }

  map(published: number, hasMovedLane = false): Publication | undefined {
    if (this.#defects.has("map-missing")) return undefined;
    const outdated = this.#defects.has("map-mismatch");
    const { arms, groups } = this.#plan;
    const payload = encodeMapem({
      identity: this.#identity,
      revision: outdated ? this.#revision - 1 : this.#revision,
      site: this.#site,
      arms,
      groups: outdated ? groups.slice(0, -1) : groups,
      hasMovedLane,
      lacksLane: this.#defects.has("map-invalid"),
    });
    const origin = published - TRANSIT_MS.max - this.#lineDelay;
    return { tlc: this.#tlc, from: "tlc", payloadType: PayloadType.map, origin, published, payload };
  }

  /** Adds what reaches the exchange at `published`. Calls are a tenth of a second apart, unless some were skipped. */
  step(published: number, out: Publication[]): void {
    if (this.#defects.has("silent")) return;
    const publish = (from: Publication["from"], payloadType: number, payload: Uint8Array): void => {
      const transit = this.#random.int(TRANSIT_MS.min, TRANSIT_MS.max) + (from === "tlc" ? this.#lineDelay : 0);
      out.push({ tlc: this.#tlc, from, payloadType, origin: published - transit, published, payload });
    };
    // Messages are made on the last whole tenth that leaves them the time to arrive.
    const now = Math.floor((published - TRANSIT_MS.max) / TENTH_MS) * TENTH_MS;
    const clock = now + this.#clockOffset;

    const signals = this.#controller.signalsAt(clock / TENTH_MS);
    const spatem = this.#spatem(signals, clock);
    if (spatem) publish("tlc", PayloadType.spat, spatem);
    if (this.#defects.has("map-changed") && now % MAP_CHANGE_EVERY_MS === 0) {
      const map = this.map(published, now % (2 * MAP_CHANGE_EVERY_MS) === 0);
      if (map) out.push(map);
    }

    for (let next = this.#answers[0]; next && next.due <= now; next = this.#answers[0]) {
      this.#answers.shift();
      publish("tlc", PayloadType.ssm, encodeSsem(this.#identity, next.answer, clock));
    }
    for (const { payloadType, payload, request } of this.#traffic.step(now, signals)) {
      publish("broker", payloadType, payload);
      if (request) this.#consider(request, now);
    }
  }

  /** The SPATEM to send at this time, if one is due. */
  #spatem(signals: readonly Signal[], time: number): Uint8Array | undefined {
    const last = this.#lastSpatem;
    const isDue =
      !last ||
      Math.abs(time - last.time) >= REPEAT_MS ||
      signals.some((signal, index) => isNews(signal, last.signals[index], time / TENTH_MS));
    if (!isDue) return undefined;
    const spatem = this.#spatems.write(signals, time);
    if (this.#defects.has("undecodable") && Math.abs(time - this.#lastDamagedAt) >= UNDECODABLE_EVERY_MS) {
      this.#lastDamagedAt = time;
      // This one does not count as sent, so that a change still reaches the listener a tenth of a second later.
      return cutShort(spatem);
    }
    if (this.#sendsOnChange) this.#lastSpatem = { signals, time };
    return spatem;
  }

  /** As is usual in Dutch policy, a bus that runs ahead of its timetable gets no priority. */
  #consider(request: PriorityRequest, now: number): void {
    if (request.type === "priorityCancellation" || this.#defects.has("unanswered-request")) return;
    const deserves = request.bus.schedule <= 0 || this.#defects.has("priority-not-served");
    const granted = deserves && !this.#defects.has("controller-fault");
    if (granted)
      this.#controller.prioritise(request.group, Math.ceil((request.arrival + this.#clockOffset) / TENTH_MS));
    const sequenceNumber = this.#answerCount++ % MESSAGE_COUNT_WRAP;
    const due = now + this.#random.int(1, 4) * TENTH_MS + this.#lineDelay;
    // Only a clock that was set back leaves an earlier answer waiting for longer than this one.
    this.#answers = this.#answers.filter((waiting) => waiting.due <= due);
    this.#answers.push({ due, answer: { request, status: granted ? "granted" : "rejected", sequenceNumber } });
  }
}

function identityOf(tlc: string): Identity {
  const [, region, id] = /^([0-9a-f]{4})([0-9a-f]{4})$/.exec(tlc) ?? [];
  if (region && id) return { region: Number.parseInt(region, 16), id: Number.parseInt(id, 16) };
  return { region: FALLBACK_REGION, id: Number(/\d{1,4}$/.exec(tlc)?.[0] ?? 0) };
}
