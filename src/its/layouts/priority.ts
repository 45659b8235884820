import { extensible, optional, sequence, sequenceOf } from "../uper/layout.js";
import { Byte, Header } from "./common.js";
import {
  ApproachId,
  DSecond,
  IntersectionReferenceId,
  LaneConnectionId,
  LaneId,
  MinuteOfTheYear,
  MsgCount,
  PrioritizationResponseStatus,
  regionals,
} from "./dsrc.js";
import { BasicVehicleRole, DeltaTime, RequestorDescription, RequestorType, VehicleId } from "./requestor.js";

const RequestId = Byte;
const IntersectionAccessPoint = extensible.choice({ lane: LaneId, approach: ApproachId, connection: LaneConnectionId });

const sentAt = { timeStamp: optional(MinuteOfTheYear), second: DSecond, sequenceNumber: optional(MsgCount) };
const arrival = { minute: optional(MinuteOfTheYear), second: optional(DSecond), duration: optional(DSecond) };

const SignalRequest = extensible.sequence({
  id: IntersectionReferenceId,
  requestID: RequestId,
  requestType: extensible.enumerated([
    "priorityRequestTypeReserved",
    "priorityRequest",
    "priorityRequestUpdate",
    "priorityCancellation",
  ]),
  inBoundLane: IntersectionAccessPoint,
  outBoundLane: optional(IntersectionAccessPoint),
  regional: optional(regionals()),
});

const SignalRequestPackage = extensible.sequence({
  request: SignalRequest,
  ...arrival,
  regional: optional(regionals()),
});

export const SREM = sequence({
  header: Header,
  srm: extensible.sequence({
    ...sentAt,
    requests: optional(sequenceOf(SignalRequestPackage, 1, 32)),
    requestor: RequestorDescription,
    regional: optional(regionals()),
  }),
});

const SignalRequesterInfo = extensible.sequence({
  id: VehicleId,
  request: RequestId,
  sequenceNumber: MsgCount,
  role: optional(BasicVehicleRole),
  typeData: optional(RequestorType),
});

const RejectedReason = extensible.enumerated([
  "unknown",
  "exceptionalCondition",
  "maxWaitingTimeExceeded",
  "ptPriorityDisabled",
  "higherPTPriorityGranted",
  "vehicleTrackingUnknown",
]);

const SignalStatusPackage = extensible.sequence({
  requester: optional(SignalRequesterInfo),
  inboundOn: IntersectionAccessPoint,
  outboundOn: optional(IntersectionAccessPoint),
  ...arrival,
  status: PrioritizationResponseStatus,
  regional: optional(
    regionals(
      extensible.sequence({ synchToSchedule: optional(DeltaTime), rejectedReason: optional(RejectedReason) }),
      extensible.sequence({ synchToSchedule: optional(DeltaTime) }),
    ),
  ),
});

const SignalStatus = extensible.sequence({
  sequenceNumber: MsgCount,
  id: IntersectionReferenceId,
  sigStatus: sequenceOf(SignalStatusPackage, 1, 32),
  regional: optional(regionals()),
});

export const SSEM = sequence({
  header: Header,
  ssm: extensible.sequence({ ...sentAt, status: sequenceOf(SignalStatus, 1, 32), regional: optional(regionals()) }),
});
