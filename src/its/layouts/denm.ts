import {
  bitString,
  boolean,
  byVersion,
  enumerated,
  extensible,
  ia5String,
  integer,
  numericString,
  optional,
  sequence,
  sequenceOf,
  utf8String,
} from "../uper/layout.js";
import {
  ActionId,
  Byte,
  CauseCode,
  ClosedLanes,
  DangerousGoodsBasic,
  DeltaReferencePosition,
  Header,
  Heading,
  LanePosition,
  LightBarSirenInUse,
  PathDeltaTime,
  PathHistory,
  ReferencePosition,
  RoadType,
  Speed,
  SpeedLimit,
  TimestampIts,
  TrafficRule,
  VehicleMass,
} from "./common.js";

const InformationQuality = integer(0, 7);

const RelevanceDistance = enumerated([
  "lessThan50m",
  "lessThan100m",
  "lessThan200m",
  "lessThan500m",
  "lessThan1000m",
  "lessThan5km",
  "lessThan10km",
  "over10km",
]);

const RelevanceTrafficDirection = enumerated([
  "allTrafficDirections",
  "upstreamTraffic",
  "downstreamTraffic",
  "oppositeTraffic",
]);

const ManagementContainer = extensible.sequence({
  actionID: ActionId,
  detectionTime: TimestampIts,
  referenceTime: TimestampIts,
  termination: optional(enumerated(["isCancellation", "isNegation"])),
  eventPosition: ReferencePosition,
  relevanceDistance: optional(RelevanceDistance),
  relevanceTrafficDirection: optional(RelevanceTrafficDirection),
  validityDuration: optional(integer(0, 86400)),
  transmissionInterval: optional(integer(1, 10000)),
  stationType: Byte,
});

const EventPoint = sequence({
  eventPosition: DeltaReferencePosition,
  eventDeltaTime: optional(PathDeltaTime),
  informationQuality: InformationQuality,
});

const SituationContainer = extensible.sequence({
  informationQuality: InformationQuality,
  eventType: CauseCode,
  linkedCause: optional(CauseCode),
  eventHistory: optional(sequenceOf(EventPoint, 1, 23)),
});

const LocationContainer = extensible.sequence({
  eventSpeed: optional(Speed),
  eventPositionHeading: optional(Heading),
  traces: sequenceOf(PathHistory, 1, 7),
  roadType: optional(RoadType),
});

const ImpactReductionContainer = sequence({
  heightLonCarrLeft: integer(1, 100),
  heightLonCarrRight: integer(1, 100),
  posLonCarrLeft: integer(1, 127),
  posLonCarrRight: integer(1, 127),
  positionOfPillars: extensible.sequenceOf(integer(1, 30), 1, 3),
  posCentMass: integer(1, 63),
  wheelBaseVehicle: integer(1, 127),
  turningRadius: integer(1, 255),
  posFrontAx: integer(1, 20),
  positionOfOccupants: bitString(20),
  vehicleMass: VehicleMass,
  requestResponseIndication: enumerated(["request", "response"]),
});

const RoadWorksContainerExtended = sequence({
  lightBarSirenInUse: optional(LightBarSirenInUse),
  closedLanes: optional(ClosedLanes),
  restriction: optional(extensible.sequenceOf(Byte, 1, 3)),
  speedLimit: optional(SpeedLimit),
  incidentIndication: optional(CauseCode),
  recommendedPath: optional(sequenceOf(ReferencePosition, 1, 40)),
  startingPointSpeedLimit: optional(DeltaReferencePosition),
  trafficFlowRule: optional(TrafficRule),
  referenceDenms: optional(extensible.sequenceOf(ActionId, 1, 8)),
});

const dangerousGoods = {
  dangerousGoodsType: DangerousGoodsBasic,
  unNumber: integer(0, 9999),
  elevatedTemperature: boolean,
  tunnelsRestricted: boolean,
  limitedQuantity: boolean,
  emergencyActionCode: optional(ia5String(1, 24)),
  phoneNumber: optional(byVersion(ia5String(1, 24), numericString(1, 16))),
  companyName: optional(utf8String(1, 24)),
};

const StationarySince = enumerated([
  "lessThan1Minute",
  "lessThan2Minutes",
  "lessThan15Minutes",
  "equalOrGreater15Minutes",
]);

const StationaryVehicleContainer = sequence({
  stationarySince: optional(StationarySince),
  stationaryCause: optional(CauseCode),
  carryingDangerousGoods: optional(byVersion(sequence(dangerousGoods), extensible.sequence(dangerousGoods))),
  numberOfOccupants: optional(integer(0, 127)),
  vehicleIdentification: optional(
    extensible.sequence({ wMInumber: optional(ia5String(1, 3)), vDS: optional(ia5String(6)) }),
  ),
  energyStorageType: optional(bitString(7)),
});

const PositioningSolutionType = extensible.enumerated([
  "noPositioningSolution",
  "sGNSS",
  "dGNSS",
  "sGNSSplusDR",
  "dGNSSplusDR",
  "dR",
]);

const AlacarteContainer = extensible.sequence({
  lanePosition: optional(LanePosition),
  impactReduction: optional(ImpactReductionContainer),
  externalTemperature: optional(integer(-60, 67)),
  roadWorks: optional(RoadWorksContainerExtended),
  positioningSolution: optional(PositioningSolutionType),
  stationaryVehicle: optional(StationaryVehicleContainer),
});

export const DENM = sequence({
  header: Header,
  denm: sequence({
    management: ManagementContainer,
    situation: optional(SituationContainer),
    location: optional(LocationContainer),
    alacarte: optional(AlacarteContainer),
  }),
});
