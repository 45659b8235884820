import { scheduleOf } from "../../its/priority.js";
import { aspectOf, type StatusBit } from "../../its/signals.js";
import { formatDuration } from "../../kit/values/duration.js";
import { isSameIntersection } from "../../map/intersection.js";
import type { Observer } from "../timeline/facts.js";
import type { Intersection } from "../timeline/intersection.js";
import { ABANDONED_MS } from "../timeline/limits.js";
import type { Moment } from "../timeline/moment.js";
import { asksPriority, isRefusal, type PriorityRequest } from "../timeline/request.js";
import type { Silence } from "../timeline/silence.js";
import type { Tlc } from "../timeline/tlc.js";
import { STATUS_WORDS } from "../words.js";

/** A request that we followed for less than this may have been answered in time without our hearing it. */
const ANSWER_MS = 2000;
/** Enough of each kind of fact to reach back to the oldest open request. */
const MOST_KEPT = 32;

/** The statuses of an answer, and `unanswered`. */
export const OUTCOMES = [
  "granted",
  "rejected",
  "maxPresence",
  "reserviceLocked",
  "watchOtherTraffic",
  "processing",
  "requested",
  "unanswered",
  "unknown",
] as const;

export type Outcome = (typeof OUTCOMES)[number];

/** In these modes a controller may give no priority. */
const HINDERING: readonly StatusBit[] = [
  "manualControlIsEnabled",
  "stopTimeIsActivated",
  "failureFlash",
  "fixedTimeOperation",
  "standbyOperation",
  "failureMode",
  "off",
];

const REASONS: Readonly<Record<string, string>> = {
  exceptionalCondition: "an exceptional condition, such as an open bridge",
  maxWaitingTimeExceeded: "other traffic had waited too long",
  ptPriorityDisabled: "priority for public transport is switched off",
  higherPTPriorityGranted: "other public transport had a higher priority",
  vehicleTrackingUnknown: "it could not track the vehicle",
};

/** The reason that the last answer gave for a refusal, by its name in the standard. */
export function rejectedReason({ answer }: PriorityRequest): string | undefined {
  const [reason] = (answer?.regional ?? []).flatMap(({ regExtValue: value }) =>
    typeof value === "object" && "rejectedReason" in value ? (value.rejectedReason ?? []) : [],
  );
  return reason === "unknown" ? undefined : reason;
}

/** Remembers what else happened at one TLC during a request, for the remark on its row. It guesses no cause. */
export class Circumstances implements Observer {
  readonly #watchStarts: number[] = [];
  readonly #silences: Silence[] = [];
  readonly #modes: { intersection: Intersection; time: number; bits: StatusBit[] }[] = [];
  readonly #granted: PriorityRequest[] = [];

  constructor(private readonly tlc: Tlc) {}

  onWatchStart(time: number): void {
    keep(this.#watchStarts, time);
  }

  onSilence(silence: Silence): void {
    keep(this.#silences, silence);
  }

  onStatus(intersection: Intersection, { time }: Moment): void {
    keep(this.#modes, { intersection, time, bits: intersection.status.filter((bit) => HINDERING.includes(bit)) });
  }

  onRequestEnd(request: PriorityRequest): void {
    if (request.grantedAt !== undefined) keep(this.#granted, request);
  }

  /** False for a request that we met as an update early in a watch, because it began before we listened. */
  sawStart({ requestType, askedAt }: PriorityRequest): boolean {
    const isEarly = (start: number): boolean => start <= askedAt && askedAt - start < ABANDONED_MS;
    return requestType !== "priorityRequestUpdate" || !this.#watchStarts.some(isEarly);
  }

  outcomeOf(request: PriorityRequest): Outcome | null {
    const { grantedAt, answer, askedAt, unseenFrom = Number.POSITIVE_INFINITY } = request;
    if (grantedAt !== undefined) return "granted";
    if (answer) return OUTCOMES.find((each) => each === answer.status) ?? "unknown";
    return this.sawStart(request) && unseenFrom - askedAt > ANSWER_MS ? "unanswered" : null;
  }

  /** The sentences of the remark on a request. */
  explain(request: PriorityRequest): string[] {
    if (!request.answer && !asksPriority(request))
      return ["It may only announce its direction, which needs no answer."];
    const isGranted = request.grantedAt !== undefined;
    const sentences = isGranted ? afterGrant(request) : [...refusal(request), ...this.#hindrances(request)];
    return [...sentences, this.#sight(request), this.#groupProblem(request)].filter((each) => typeof each === "string");
  }

  #hindrances(request: PriorityRequest): (string | false | undefined)[] {
    const { askedAt, heardAt, answer, cancelledAt, intersection } = request;
    const silences = [...this.#silences, this.tlc.silence.at(request.endedAt ?? askedAt)];
    const wasSilent = silences.some((silence) => silence && silence.from <= askedAt && askedAt < silence.until);
    const mode = this.#modes.findLast(
      (each) => each.time <= askedAt && isSameIntersection(each.intersection.id, intersection),
    );
    const decidedAt = request.refusedAt ?? heardAt;
    const rival = [...this.#granted, ...this.tlc.requests.open].find(
      (other) =>
        isSameIntersection(other.intersection, intersection) &&
        (other.grantedAt ?? Number.POSITIVE_INFINITY) <= decidedAt &&
        (other.cancelledAt ?? other.heardAt) >= askedAt,
    );
    const modes = mode?.bits.map((bit) => STATUS_WORDS[bit]).join(", ");
    const stoodMs = (cancelledAt ?? Number.POSITIVE_INFINITY) - askedAt;
    return [
      wasSilent ? "The TLC was sending no SPaT at that time." : modes ? `The controller reported ${modes}.` : false,
      rival && `Another vehicle (${rival.kind}) had priority at that time.`,
      !answer && stoodMs <= ANSWER_MS && `It was cancelled after ${formatDuration(stoodMs)}.`,
    ];
  }

  #sight(request: PriorityRequest): string | false {
    const { askedAt, heardAt, unseenFrom, grantedAt, refusedAt } = request;
    if (!this.sawStart(request)) return "It began before we listened.";
    const isOpen =
      unseenFrom !== undefined && unseenFrom - heardAt < ABANDONED_MS && (grantedAt ?? refusedAt) === undefined;
    return isOpen && `We may have missed answers after the first ${formatDuration(Math.max(0, unseenFrom - askedAt))}.`;
  }

  #groupProblem({ signalGroups, group, inbound, intersection }: PriorityRequest): string | false {
    const { tlc } = this;
    if (group) return false;
    if (signalGroups.length > 1) return `Its group is unknown, as ${inbound} has ${signalGroups.length} groups.`;
    if (signalGroups.length === 1) return "No SPaT had its signal group.";
    if (!tlc.isMapCurrent || !tlc.map.intersection(intersection)) return "Its group is unknown without the MAPEM.";
    return `It asked for ${inbound}, which has no signal group in the MAPEM.`;
  }
}

function keep<T>(list: T[], item: T): void {
  if (list.push(item) > MOST_KEPT) list.shift();
}

function refusal(request: PriorityRequest): string[] {
  const reason = rejectedReason(request);
  if (reason) return [`The controller's reason: ${REASONS[reason] ?? reason}.`];
  if (request.answer?.status !== "rejected") return [];
  const isEarly = (scheduleOf(request.requestor) ?? 0) > 0;
  return [`The controller gave no reason.${isEarly ? " Refusing an early vehicle is a common policy." : ""}`];
}

function afterGrant(request: PriorityRequest): (string | false)[] {
  const { answer, phases, askedAt, endedAt = askedAt } = request;
  const isSeenNotGreen = ({ state, from }: (typeof phases)[number], index: number): boolean =>
    !["green", "unknown"].includes(aspectOf(state).colour) && from <= (phases[index - 1]?.until ?? askedAt);
  const wasNeverGreen = phases.every(isSeenNotGreen) && (phases.at(-1)?.until ?? 0) >= endedAt;
  const { greenAt, arrivalAt, stateOnArrival } = request;
  const hadGreen = greenAt !== undefined && arrivalAt !== undefined && greenAt < arrivalAt;
  const lostGreen =
    hadGreen && stateOnArrival !== undefined && ["amber", "red"].includes(aspectOf(stateOnArrival).colour);
  const reason = rejectedReason(request);
  return [
    lostGreen && "Its group was green, but no longer when the vehicle said it would arrive.",
    isRefusal(answer?.status) && `The controller later withdrew it${reason ? `: ${REASONS[reason] ?? reason}` : ""}.`,
    wasNeverGreen && `Its group was not green in the ${formatDuration(endedAt - askedAt)} that we followed it.`,
  ];
}
