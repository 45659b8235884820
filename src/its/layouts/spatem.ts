import {
  bitString,
  boolean,
  byEdition,
  enumerated,
  extensible,
  integer,
  optional,
  sequence,
  sequenceOf,
} from "../uper/layout.js";
import { Header, SpeedConfidence, StationId } from "./common.js";
import {
  DescriptiveName,
  DSecond,
  IntersectionReferenceId,
  LaneConnectionId,
  LaneId,
  MinuteOfTheYear,
  MsgCount,
  NodeOffsetPointXy,
  PrioritizationResponseStatus,
  RestrictionClassId,
  regionals,
  SignalGroupId,
} from "./dsrc.js";

const TimeMark = integer(0, 36001);
const ZoneLength = integer(0, 10000);

const TimeChangeDetails = sequence({
  startTime: optional(TimeMark),
  minEndTime: TimeMark,
  maxEndTime: optional(TimeMark),
  likelyTime: optional(TimeMark),
  confidence: optional(integer(0, 15)),
  nextTime: optional(TimeMark),
});

const SpeedPrecision = enumerated([
  "unavailable",
  "prec100ms",
  "prec10ms",
  "prec5ms",
  "prec1ms",
  "prec0-1ms",
  "prec0-05ms",
  "prec0-01ms",
]);

const AdvisorySpeed = extensible.sequence({
  type: extensible.enumerated(["none", "greenwave", "ecoDrive", "transit"]),
  speed: optional(integer(0, 500)),
  // The 2016 module took the common dictionary's type of the same name: 7 bits where later ones have 3.
  confidence: optional(byEdition({ early: SpeedConfidence, late: SpeedPrecision, current: SpeedPrecision })),
  distance: optional(ZoneLength),
  class: optional(RestrictionClassId),
  regional: optional(regionals()),
});

const ExceptionalCondition = extensible.enumerated([
  "unknown",
  "publicTransportPriority",
  "emergencyVehiclePriority",
  "trainPriority",
  "bridgeOpen",
  "vehicleHeight",
  "weather",
  "trafficJam",
  "tunnelClosure",
  "meteringActive",
  "truckPriority",
  "bicyclePlatoonPriority",
  "vehiclePlatoonPriority",
]);

/** The states of a signal group, by their number in the standard. */
export const PHASE_STATES = [
  "unavailable",
  "dark",
  "stop-Then-Proceed",
  "stop-And-Remain",
  "pre-Movement",
  "permissive-Movement-Allowed",
  "protected-Movement-Allowed",
  "permissive-clearance",
  "protected-clearance",
  "caution-Conflicting-Traffic",
] as const;

const MovementEvent = extensible.sequence({
  eventState: enumerated(PHASE_STATES),
  timing: optional(TimeChangeDetails),
  speeds: optional(sequenceOf(AdvisorySpeed, 1, 16)),
  regional: optional(regionals(extensible.sequence({ stateChangeReason: optional(ExceptionalCondition) }))),
});

const station = { stationID: StationId, laneID: optional(LaneId), nodeXY: optional(NodeOffsetPointXy) };
const ItsStationPosition = extensible.sequence({ ...station, timeReference: optional(integer(0, 60000)) });
const ItsStationPosition2016 = extensible.sequence({ ...station, timeReference: optional(integer(0, 65535)) });

const ConnectionManeuverAssist = extensible.sequence({
  connectionID: LaneConnectionId,
  queueLength: optional(ZoneLength),
  availableStorageLength: optional(ZoneLength),
  waitOnStop: optional(boolean),
  pedBicycleDetect: optional(boolean),
  regional: optional(
    regionals(
      extensible.sequence({ itsStationPosition: optional(sequenceOf(ItsStationPosition, 1, 5)) }),
      extensible.sequence({
        itsStationPositions: optional(sequenceOf(ItsStationPosition2016, 1, 5)),
        rsuGNSSOffset: optional(NodeOffsetPointXy),
      }),
    ),
  ),
});

const ManeuverAssistList = sequenceOf(ConnectionManeuverAssist, 1, 16);

const MovementState = extensible.sequence({
  movementName: optional(DescriptiveName),
  signalGroup: SignalGroupId,
  "state-time-speed": sequenceOf(MovementEvent, 1, 16),
  maneuverAssistList: optional(ManeuverAssistList),
  regional: optional(regionals()),
});

const PrioritizationResponse = extensible.sequence({
  stationID: StationId,
  priorState: PrioritizationResponseStatus,
  signalGroup: SignalGroupId,
});

const IntersectionState = extensible.sequence({
  name: optional(DescriptiveName),
  id: IntersectionReferenceId,
  revision: MsgCount,
  status: bitString(16),
  moy: optional(MinuteOfTheYear),
  timeStamp: optional(DSecond),
  enabledLanes: optional(sequenceOf(LaneId, 1, 16)),
  states: sequenceOf(MovementState, 1, 255),
  maneuverAssistList: optional(ManeuverAssistList),
  regional: optional(
    regionals(extensible.sequence({ activePrioritizations: optional(sequenceOf(PrioritizationResponse, 1, 10)) })),
  ),
});

export const SPATEM = sequence({
  header: Header,
  spat: extensible.sequence({
    timeStamp: optional(MinuteOfTheYear),
    name: optional(DescriptiveName),
    intersections: sequenceOf(IntersectionState, 1, 32),
    regional: optional(regionals()),
  }),
});
