import type { IntersectionReferenceId, SignalRequestPackage, SignalStatusPackage, Srem, Ssem } from "../its/message.js";
import { accessPoint, vehicleKind, vehicleName } from "../its/priority.js";
import { combine, type Evidence, occurrence } from "./evidence.js";
import { Histogram, type Spread } from "./histogram.js";
import type { Arrival } from "./intersection.js";
import { isSameIntersection } from "./topology.js";

const MOST_OPEN = 100;
/** A vehicle that has been quiet for this long has gone without cancelling. */
const ABANDONED_MS = 120_000;
/** A cancelled request stays on show for a moment. */
const LINGER_MS = 10_000;

export interface PriorityRequest {
  intersection: IntersectionReferenceId;
  vehicle: string;
  id: number;
  role: string | undefined;
  /** Such as "bus". */
  kind: string;
  route: string | undefined;
  /** Such as "approach 2". */
  inbound: string;
  askedAt: number;
  heardAt: number;
  sequenceNumber: number | undefined;
  /** The oldest SREM that has had no answer yet. */
  waiting: Arrival | undefined;
  answer: { status: SignalStatusPackage["status"]; afterMs: number } | undefined;
  wasGranted: boolean;
  isCancelled: boolean;
}

export interface RequestSummary {
  count: number;
  answered: number;
  granted: number;
  /** Of those answered. */
  grantedShare: number | undefined;
  answerMs: Spread | undefined;
}

/** The priority requests at one TLC, paired with their answers. */
export class Requests {
  #open: PriorityRequest[] = [];
  readonly #totals = { count: 0, answered: 0, granted: 0 };
  readonly #answerTimes = new Histogram();
  #unanswered: Evidence | undefined;

  constructor(private readonly limit: number) {}

  ask(srm: Srem["srm"], { request }: SignalRequestPackage, arrival: Arrival): void {
    const { received } = arrival;
    const vehicle = vehicleName(srm.requestor.id);
    const known = this.#open.findLast(
      (open) =>
        open.vehicle === vehicle && open.id === request.requestID && isSameIntersection(open.intersection, request.id),
    );
    if (request.requestType === "priorityCancellation") {
      if (!known) return;
      this.#endWait(known, arrival);
      Object.assign(known, { isCancelled: true, heardAt: received });
    } else if (known && !known.isCancelled) {
      // The same sequence number again is a repeat, which the earlier answer covers.
      if (srm.sequenceNumber !== known.sequenceNumber) known.waiting ??= arrival;
      Object.assign(known, { sequenceNumber: srm.sequenceNumber, heardAt: received });
    } else {
      this.#totals.count++;
      this.#makeRoom(received);
      this.#open.push({
        intersection: request.id,
        vehicle,
        id: request.requestID,
        role: srm.requestor.type?.role,
        kind: vehicleKind(srm.requestor.type),
        route: srm.requestor.routeName,
        inbound: accessPoint(request.inBoundLane),
        askedAt: received,
        heardAt: received,
        sequenceNumber: srm.sequenceNumber,
        waiting: arrival,
        answer: undefined,
        wasGranted: false,
        isCancelled: false,
      });
    }
  }

  answer({ status }: Ssem["ssm"], arrival: Arrival): void {
    for (const { id, sigStatus } of status) {
      const here = this.#open.filter((open) => !open.isCancelled && isSameIntersection(open.intersection, id));
      for (const answer of sigStatus) {
        for (const request of here) if (isFor(request, answer)) this.#settle(request, answer, arrival);
      }
    }
  }

  /** Answers from `time` on may pass us by, so only a wait that was already too long counts. */
  stopWaiting(time: number): void {
    this.#unanswered = this.unanswered(time);
    for (const request of this.#open) request.waiting = undefined;
  }

  /** With `now`, requests that are still waiting are counted too. */
  unanswered(now: number | undefined): Evidence | undefined {
    if (now === undefined) return this.#unanswered;
    return this.#open.reduce((all, request) => combine(all, this.#overdue(request, now)), this.#unanswered);
  }

  current(now: number): PriorityRequest[] {
    return this.#open.filter((request) => !isOver(request, now));
  }

  summary(): RequestSummary {
    const { answered, granted } = this.#totals;
    const grantedShare = answered > 0 ? granted / answered : undefined;
    return { ...this.#totals, grantedShare, answerMs: this.#answerTimes.spread() };
  }

  #settle(request: PriorityRequest, { status }: SignalStatusPackage, arrival: Arrival): void {
    const waited = this.#endWait(request, arrival);
    if (waited !== undefined) this.#answerTimes.add(waited);
    if (!request.answer) this.#totals.answered++;
    if (status === "granted" && !request.wasGranted) this.#totals.granted++;
    request.wasGranted ||= status === "granted";
    request.answer = { status, afterMs: waited ?? request.answer?.afterMs ?? arrival.received - request.askedAt };
    request.heardAt = arrival.received;
  }

  /** Timed at the exchange, so that the way to us plays no part. */
  #endWait(request: PriorityRequest, { published, received }: Arrival): number | undefined {
    const { waiting } = request;
    if (!waiting) return undefined;
    request.waiting = undefined;
    const waited = published - waiting.published;
    if (waited > this.limit)
      this.#unanswered = combine(this.#unanswered, occurrence(waiting.received, waited, received));
    return waited;
  }

  #overdue({ waiting, heardAt }: PriorityRequest, now: number): Evidence | undefined {
    const until = Math.min(now, heardAt + Math.max(ABANDONED_MS, 2 * this.limit));
    if (!waiting || until - waiting.received <= this.limit) return undefined;
    return occurrence(waiting.received, until - waiting.received, until);
  }

  #makeRoom(now: number): void {
    const kept = this.current(now).slice(1 - MOST_OPEN);
    for (const request of this.#open) {
      if (!kept.includes(request)) this.#unanswered = combine(this.#unanswered, this.#overdue(request, now));
    }
    this.#open = kept;
  }
}

function isOver({ isCancelled, heardAt }: PriorityRequest, now: number): boolean {
  return now - heardAt > (isCancelled ? LINGER_MS : ABANDONED_MS);
}

/** An answer that names no requester is for whoever comes that way. */
function isFor(request: PriorityRequest, { requester, inboundOn }: SignalStatusPackage): boolean {
  if (!requester) return request.inbound === accessPoint(inboundOn);
  return request.id === requester.request && request.vehicle === vehicleName(requester.id);
}
