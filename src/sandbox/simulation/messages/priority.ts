import { encodeMessage, type SignalRequestPackage } from "../../../its/message.js";
import { toDSecond, toMinuteOfTheYear } from "../../../its/timing.js";
import { type SignalGroup, Turn } from "../plan.js";
import { header, type Identity, stationOf } from "./common.js";
import { connectionId } from "./mapem.js";

export interface Bus {
  stationId: number;
  line: number;
  requestId: number;
  /** In steps of ten seconds; negative is late. */
  schedule: number;
}

export interface PriorityRequest {
  bus: Bus;
  group: SignalGroup;
  type: SignalRequestPackage["request"]["requestType"];
  sequenceNumber: number;
  /** When the bus expects to reach the stop line. */
  arrival: number;
}

export interface PriorityAnswer {
  request: PriorityRequest;
  status: "granted" | "rejected";
  sequenceNumber: number;
}

const BUS = { role: "publicTransport", subrole: "requestSubRole1" } as const;

export function encodeSrem(identity: Identity, request: PriorityRequest, time: number): Buffer {
  const { bus, group, type, sequenceNumber, arrival } = request;
  const inBoundLane = { connection: connectionId(group, Turn.straight) };
  return encodeMessage({
    header: header("SREM", bus.stationId),
    srm: {
      ...sentAt(time),
      sequenceNumber,
      requests: [
        { request: { id: identity, requestID: bus.requestId, requestType: type, inBoundLane }, ...expectedAt(arrival) },
      ],
      requestor: {
        id: { stationID: bus.stationId },
        type: BUS,
        routeName: String(bus.line),
        transitSchedule: bus.schedule,
      },
    },
  });
}

export function encodeSsem(identity: Identity, answer: PriorityAnswer, time: number): Buffer {
  const { request, status, sequenceNumber } = answer;
  const requester = {
    id: { stationID: request.bus.stationId },
    request: request.bus.requestId,
    sequenceNumber: request.sequenceNumber,
    typeData: BUS,
  };
  const inboundOn = { connection: connectionId(request.group, Turn.straight) };
  return encodeMessage({
    header: header("SSEM", stationOf(identity)),
    ssm: {
      ...sentAt(time),
      sequenceNumber,
      status: [
        { sequenceNumber, id: identity, sigStatus: [{ requester, inboundOn, ...expectedAt(request.arrival), status }] },
      ],
    },
  });
}

function sentAt(time: number): { timeStamp: number; second: number } {
  return { timeStamp: toMinuteOfTheYear(time), second: toDSecond(time) };
}

function expectedAt(time: number): { minute: number; second: number } {
  return { minute: toMinuteOfTheYear(time), second: toDSecond(time) };
}
