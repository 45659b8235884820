import { lineOf, scheduleOf } from "../../its/priority.js";
import { aspectOf, type Colour, intersectionKey } from "../../its/signals.js";
import type { PriorityRequest } from "../timeline/request.js";
import { type Circumstances, type Outcome, rejectedReason } from "./circumstances.js";
import { defineShape, type Row } from "./sheet.js";

export interface RequestRow extends Row {
  intersection: string;
  time: number;
  role: string | null;
  vehicleKind: string;
  line: string | null;
  inbound: string;
  signalGroup: number | null;
  group: string | null;
  /** Null if the answer may have passed us by. */
  outcome: Outcome | null;
  rejectedReason: string | null;
  answerMs: number | null;
  timeToGreenMs: number | null;
  arrival: number | null;
  greenOnArrival: boolean | null;
  colourOnArrival: Colour | null;
  /** From the announced arrival to the cancellation, which a vehicle sends as it passes. */
  arrivalErrorMs: number | null;
  /** Negative when the vehicle is late. */
  scheduleMs: number | null;
  remark: string | null;
  /** Only with `--vehicles`. */
  vehicle: string | null;
}

export const REQUESTS = defineShape<RequestRow>({
  tlc: "text",
  intersection: "text",
  time: "time",
  role: "text",
  vehicleKind: "text",
  line: "text",
  inbound: "text",
  signalGroup: "count",
  group: "text",
  outcome: "text",
  rejectedReason: "text",
  answerMs: "ms",
  timeToGreenMs: "ms",
  arrival: "time",
  greenOnArrival: "boolean",
  colourOnArrival: "text",
  arrivalErrorMs: "ms",
  scheduleMs: "ms",
  remark: "text",
  vehicle: "text",
});

export function requestRow(
  tlc: string,
  request: PriorityRequest,
  circumstances: Circumstances,
  namesVehicle: boolean,
): RequestRow {
  const { askedAt, answer, group, greenAt, arrivalAt, cancelledAt, stateOnArrival, signalGroups } = request;
  const sawStart = circumstances.sawStart(request);
  const colourOnArrival = stateOnArrival && stateOnArrival !== "unavailable" ? aspectOf(stateOnArrival).colour : null;
  return {
    tlc,
    intersection: intersectionKey(request.intersection),
    time: askedAt,
    role: request.role ?? null,
    vehicleKind: request.kind,
    line: lineOf(request.requestor) ?? null,
    inbound: request.inbound,
    signalGroup: signalGroups.length === 1 ? (signalGroups[0] ?? null) : null,
    group: group?.name ?? null,
    outcome: circumstances.outcomeOf(request),
    rejectedReason: rejectedReason(request) ?? null,
    answerMs: sawStart && answer ? answer.afterMs : null,
    timeToGreenMs: sawStart && greenAt !== undefined ? greenAt - askedAt : null,
    arrival: arrivalAt ?? null,
    greenOnArrival: colourOnArrival && colourOnArrival === "green",
    colourOnArrival,
    arrivalErrorMs: cancelledAt !== undefined && arrivalAt !== undefined ? cancelledAt - arrivalAt : null,
    scheduleMs: scheduleOf(request.requestor) ?? null,
    remark: circumstances.explain(request).join(" ") || null,
    vehicle: namesVehicle ? request.vehicle : null,
  };
}
