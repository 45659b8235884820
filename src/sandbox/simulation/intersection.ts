import type { DefectName } from "../defects.js";
import { cutShort, PayloadType, type Publication } from "../publication.js";
import { Random } from "../random.js";
import { Controller } from "./controller.js";
import { type Identity, TENTH_MS } from "./messages/common.js";
import { encodeMapem } from "./messages/mapem.js";
import { encodeSsem, type PriorityAnswer, type PriorityRequest } from "./messages/priority.js";
import { SpatemWriter } from "./messages/spatem.js";
import { designPlan, type Plan, withGroups } from "./plan.js";
import { Site } from "./site.js";
import { Traffic } from "./traffic.js";

/** From a sender to the exchange. */
const TRANSIT_MS = { min: 12, max: 45 };
/** Stands in for the road authority of an identifier that does not begin with one. */
const FALLBACK_REGION = 0x7a03;
const MESSAGE_COUNT_WRAP = 128;

/** Over the limit for latency, and yet short enough for an answer to be in time and the clock to look right. */
const SLOW_LINE_MS = 1_300;
const CLOCK_ERROR_MS = 8_000;
const OVERSTATEMENT_TENTHS = 60;
const UNDECODABLE_EVERY = 20;

interface IntersectionOptions {
  tlc: string;
  seed: number;
  busy: boolean;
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
  readonly #lineDelay: number;
  /** How far the times in the controller's messages are ahead of those in the vehicles' that arrive with them. */
  readonly #clockOffset: number;
  #answers: { due: number; answer: PriorityAnswer }[] = [];
  #answerCount = 0;

  constructor({ tlc, seed, busy, defects }: IntersectionOptions) {
    const random = new Random(seed, `intersection at ${tlc}`);
    const identity = identityOf(tlc);
    const plan = planFor(designPlan(random), defects);
    this.#tlc = tlc;
    this.#defects = defects;
    this.#identity = identity;
    this.#revision = random.int(2, 14);
    this.#plan = plan;
    this.#site = new Site(plan, identity.region, random);
    this.#controller = new Controller(plan, random);
    this.#traffic = new Traffic({ identity, plan, site: this.#site, busy, random });
    this.#random = random;
    this.#lineDelay = defects.has("latency") ? SLOW_LINE_MS : 0;
    this.#clockOffset = (defects.has("clock") ? CLOCK_ERROR_MS : 0) - this.#lineDelay;
    this.#spatems = new SpatemWriter({
      identity,
      revision: this.#revision,
      failed: defects.has("controller-fault"),
      withTiming: !defects.has("no-prediction"),
      overstatement: defects.has("broken-prediction") ? OVERSTATEMENT_TENTHS : 0,
    });
  }

  map(published: number): Publication | undefined {
    if (this.#defects.has("map-missing")) return undefined;
    const outdated = this.#defects.has("map-mismatch");
    const { arms, groups } = this.#plan;
    const payload = encodeMapem({
      identity: this.#identity,
      revision: outdated ? this.#revision - 1 : this.#revision,
      site: this.#site,
      arms,
      groups: outdated ? groups.slice(0, -1) : groups,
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
    const spatem = this.#spatems.write(signals, clock);
    const damaged = this.#defects.has("undecodable") && (now / TENTH_MS) % UNDECODABLE_EVERY === 0;
    publish("tlc", PayloadType.spat, damaged ? cutShort(spatem) : spatem);

    for (let next = this.#answers[0]; next && next.due <= now; next = this.#answers[0]) {
      this.#answers.shift();
      publish("tlc", PayloadType.ssm, encodeSsem(this.#identity, next.answer, clock));
    }
    for (const { payloadType, payload, request } of this.#traffic.step(now, signals)) {
      publish("broker", payloadType, payload);
      if (request) this.#consider(request, now);
    }
  }

  /** As is usual in Dutch policy, a bus that runs ahead of its timetable gets no priority. */
  #consider(request: PriorityRequest, now: number): void {
    if (request.type === "priorityCancellation" || this.#defects.has("unanswered-request")) return;
    const granted = request.bus.schedule <= 0 && !this.#defects.has("controller-fault");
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

function planFor(plan: Plan, defects: ReadonlySet<DefectName>): Plan {
  // A promise shows as broken only when a colour ends, so greens are kept short.
  const brisk = defects.has("broken-prediction")
    ? withGroups(plan, ({ maxGreen }) => ({ maxGreen: Math.min(maxGreen, 100) }))
    : plan;
  // Without its detectors a controller falls back on fixed times.
  return defects.has("controller-fault") ? withGroups(brisk, ({ maxGreen }) => ({ minGreen: maxGreen })) : brisk;
}
