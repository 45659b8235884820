import type { SignalRequestPackage, SignalStatusPackage, Srem, Ssem } from "../../its/message.js";
import { accessPoint, vehicleKind, vehicleName } from "../../its/priority.js";
import { aspectOf } from "../../its/signals.js";
import { messageTime, nearestTime } from "../../its/timing.js";
import { requestedGroups } from "../../map/access.js";
import { isSameIntersection } from "../../map/intersection.js";
import { Histogram, type Spread } from "../histogram.js";
import { ABANDONED_MS } from "./limits.js";
import type { Arrival } from "./moment.js";
import { isRefusal, type PriorityRequest } from "./request.js";
import type { Tlc } from "./tlc.js";

const MOST_OPEN = 100;
/** A cancelled request stays on the screen for this long. */
const LINGER_MS = 10_000;
/** An arrival that names no minute lies between 5 s ago and 55 s ahead. */
const TYPICAL_ARRIVAL_MS = 25_000;

export interface RequestSummary {
  count: number;
  answered: number;
  granted: number;
  /** Of those answered. */
  grantedShare: number | undefined;
  answerMs: Spread | undefined;
}

/** Pairs the priority requests at one TLC with their answers, and with what their signal group showed. */
export class Requests {
  /** Those whose story is not complete, oldest first. */
  open: PriorityRequest[] = [];
  readonly #totals = { count: 0, answered: 0, granted: 0 };
  readonly #answerTimes = new Histogram();
  #sweptAt = 0;

  constructor(private readonly tlc: Tlc) {}

  ask({ requestor }: Srem["srm"], sent: SignalRequestPackage, arrival: Arrival): void {
    const { request: asked } = sent;
    const vehicle = vehicleName(requestor.id);
    this.sweep(arrival.time);
    const known = this.open.findLast(
      (open) =>
        open.vehicle === vehicle &&
        open.id === asked.requestID &&
        open.cancelledAt === undefined &&
        isSameIntersection(open.intersection, asked.id),
    );
    if (asked.requestType === "priorityCancellation") {
      if (known) known.cancelledAt = known.heardAt = arrival.time;
      return;
    }
    const request = known ?? this.#begin(requestor, asked, arrival);
    request.requestor = requestor;
    request.asked = asked;
    request.inbound = accessPoint(asked.inBoundLane);
    request.arrivalAt = arrivalOf(sent, arrival) ?? request.arrivalAt;
    request.heardAt = arrival.time;
  }

  answer({ status }: Ssem["ssm"], arrival: Arrival): void {
    for (const { id, sigStatus } of status) {
      const here = this.open.filter(
        (each) => each.cancelledAt === undefined && isSameIntersection(each.intersection, id),
      );
      for (const answer of sigStatus) {
        for (const request of here) if (isFor(request, answer)) this.#settle(request, answer, arrival);
      }
    }
  }

  /** Answers from `time` on may pass us by. */
  loseSight(time: number): void {
    for (const request of this.open) if (request.cancelledAt === undefined) request.unseenFrom ??= time;
  }

  /** Completes the stories that are over at `now`. */
  sweep(now: number): void {
    if (this.open.length === 0 || Math.abs(now - this.#sweptAt) < 1000) return;
    this.#sweptAt = now;
    const isComplete = (request: PriorityRequest): boolean =>
      now - request.heardAt > ABANDONED_MS || (isOver(request, now) && now > (request.arrivalAt ?? 0));
    const complete = this.open.filter(isComplete);
    if (complete.length > 0) this.open = this.open.filter((request) => !isComplete(request));
    for (const request of complete) this.#complete(request, now);
  }

  /** Completes the other stories too. They stay in `open`, for the last picture of a screen. */
  finish(now: number): void {
    for (const request of this.open) this.#complete(request, now);
  }

  /** Those that a screen shows. */
  current(now: number): PriorityRequest[] {
    return this.open.filter((request) => !isOver(request, now));
  }

  summary(): RequestSummary {
    const { answered, granted } = this.#totals;
    const grantedShare = answered > 0 ? granted / answered : undefined;
    return { ...this.#totals, grantedShare, answerMs: this.#answerTimes.spread() };
  }

  #begin(requestor: Srem["srm"]["requestor"], asked: PriorityRequest["asked"], first: Arrival): PriorityRequest {
    const oldest = this.open.length >= MOST_OPEN && this.open.shift();
    if (oldest) this.#complete(oldest, first.time);
    const request: PriorityRequest = {
      intersection: asked.id,
      vehicle: vehicleName(requestor.id),
      id: asked.requestID,
      role: requestor.type?.role,
      kind: vehicleKind(requestor.type),
      route: requestor.routeName,
      first,
      requestType: asked.requestType,
      askedAt: first.time,
      requestor,
      asked,
      inbound: "",
      arrivalAt: undefined,
      heardAt: first.time,
      answer: undefined,
      grantedAt: undefined,
      refusedAt: undefined,
      cancelledAt: undefined,
      unseenFrom: undefined,
      endedAt: undefined,
      signalGroups: [],
      group: undefined,
      phases: [],
      greenAt: undefined,
      stateOnArrival: undefined,
    };
    this.#totals.count++;
    this.open.push(request);
    return request;
  }

  /** The wait is timed at the exchange, so that the way to us plays no part. */
  #settle(request: PriorityRequest, answer: SignalStatusPackage, { time, published }: Arrival): void {
    const { status } = answer;
    const isFirst = !request.answer;
    const afterMs = request.answer?.afterMs ?? published - request.first.published;
    request.answer = { ...answer, afterMs };
    request.heardAt = time;
    request.refusedAt = isRefusal(status) ? (request.refusedAt ?? time) : undefined;
    if (status === "granted" && request.grantedAt === undefined) {
      request.grantedAt = time;
      this.#totals.granted++;
    }
    if (!isFirst) return;
    this.#totals.answered++;
    if (request.unseenFrom === undefined) this.#answerTimes.add(afterMs);
    this.tlc.facts.onAnswer?.(request, time);
  }

  #complete(request: PriorityRequest, now: number): void {
    const { tlc } = this;
    const { askedAt, arrivalAt, cancelledAt, heardAt } = request;
    request.endedAt = cancelledAt ?? Math.min(now, heardAt + ABANDONED_MS);
    request.signalGroups = tlc.isMapCurrent ? requestedGroups(tlc.map, request.asked) : [];
    const [only, other] = request.signalGroups;
    const group = only === undefined || other ? undefined : tlc.intersection(request.intersection)?.groups.get(only);
    if (group) {
      // The present state holds until the next SPATEM, as long as that is not overdue.
      const holdsUntil = Math.min(tlc.watch.latest(now), group.heardAt + tlc.staleAfter);
      const all = group.phases;
      const present = all.at(-1);
      if (present) present.until = Math.max(present.until, holdsUntil);
      const { endedAt } = request;
      const phases = all.filter(({ from, until }) => until > askedAt && from <= endedAt);
      const green = phases.findIndex(({ state }) => aspectOf(state).colour === "green");
      const wasSeen = phases.slice(0, green + 1).every(({ from }, at) => from <= (phases[at - 1]?.until ?? askedAt));
      request.group = group;
      request.phases = phases;
      request.greenAt = green >= 0 && wasSeen ? Math.max(askedAt, phases[green]?.from ?? 0) : undefined;
      if (arrivalAt !== undefined) {
        request.stateOnArrival = all.findLast(({ from, until }) => from <= arrivalAt && arrivalAt <= until)?.state;
      }
    }
    tlc.facts.onRequestEnd?.(request);
  }
}

function isOver({ cancelledAt, heardAt }: PriorityRequest, now: number): boolean {
  return now - heardAt > (cancelledAt === undefined ? ABANDONED_MS : LINGER_MS);
}

/** The announced arrival, moved by the message's way to us so that it compares with times of receipt. */
function arrivalOf({ minute, second }: SignalRequestPackage, { time, published }: Arrival): number | undefined {
  const announced =
    minute === undefined ? nearestTime(second, published + TYPICAL_ARRIVAL_MS) : messageTime(minute, second, published);
  return announced === undefined ? undefined : announced + time - published;
}

/** An answer that names no requester is for whoever comes that way. */
function isFor(request: PriorityRequest, { requester, inboundOn }: SignalStatusPackage): boolean {
  if (!requester) return request.inbound === accessPoint(inboundOn);
  return request.id === requester.request && request.vehicle === vehicleName(requester.id);
}
