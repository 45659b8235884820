import {
  bitString,
  choice,
  extensible,
  ia5String,
  integer,
  optional,
  regional,
  sequence,
  sequenceOf,
} from "../uper/layout.js";
import { DeltaAltitude, Header, VehicleMass } from "./common.js";
import {
  Angle,
  ApproachId,
  DescriptiveName,
  FuelType,
  IntersectionReferenceId,
  LaneConnectionId,
  LaneId,
  MinuteOfTheYear,
  MsgCount,
  NodeOffsetPointXy,
  offset,
  Position3D,
  RestrictionClassId,
  regionals,
  SignalGroupId,
} from "./dsrc.js";
import { NodeSetXy, SpeedLimitList } from "./nodes.js";

const AllowedManeuvers = bitString(12);

const LaneAttributes = sequence({
  directionalUse: bitString(2),
  sharedWith: bitString(10),
  laneType: extensible.choice({
    vehicle: extensible.bitString(8),
    crosswalk: bitString(16),
    bikeLane: bitString(16),
    sidewalk: bitString(16),
    median: bitString(16),
    striping: bitString(16),
    trackedVehicle: bitString(16),
    parking: bitString(16),
  }),
  regional: optional(
    regional(
      extensible.sequence({ maxVehicleHeight: optional(integer(0, 127)), maxVehicleWeight: optional(VehicleMass) }),
    ),
  ),
});

const DrivenLineOffset = choice({ small: integer(-2047, 2047), large: integer(-32767, 32767) });

const ComputedLane = extensible.sequence({
  referenceLaneId: LaneId,
  offsetXaxis: DrivenLineOffset,
  offsetYaxis: DrivenLineOffset,
  rotateXY: optional(Angle),
  scaleXaxis: optional(offset(12)),
  scaleYaxis: optional(offset(12)),
  regional: optional(regionals()),
});

const Connection = sequence({
  connectingLane: sequence({ lane: LaneId, maneuver: optional(AllowedManeuvers) }),
  remoteIntersection: optional(IntersectionReferenceId),
  signalGroup: optional(SignalGroupId),
  userClass: optional(RestrictionClassId),
  connectionID: optional(LaneConnectionId),
});

const GenericLane = extensible.sequence({
  laneID: LaneId,
  name: optional(DescriptiveName),
  ingressApproach: optional(ApproachId),
  egressApproach: optional(ApproachId),
  laneAttributes: LaneAttributes,
  maneuvers: optional(AllowedManeuvers),
  nodeList: extensible.choice({ nodes: NodeSetXy, computed: ComputedLane }),
  connectsTo: optional(sequenceOf(Connection, 1, 16)),
  overlays: optional(sequenceOf(LaneId, 1, 5)),
  regional: optional(
    regionals(
      extensible.sequence({ nodes: NodeSetXy, connectionID: LaneConnectionId }),
      extensible.sequence({ nodes: NodeSetXy }),
    ),
  ),
});

const LaneList = sequenceOf(GenericLane, 1, 255);

// An intersection and a road segment begin alike; their ids have the same two ranges.
const place = {
  name: optional(DescriptiveName),
  id: IntersectionReferenceId,
  revision: MsgCount,
  refPoint: Position3D,
  laneWidth: optional(integer(0, 32767)),
  speedLimits: optional(SpeedLimitList),
};

const IntersectionGeometry = extensible.sequence({
  ...place,
  laneSet: LaneList,
  preemptPriorityData: optional(sequenceOf(extensible.sequence({ zone: regional() }), 1, 32)),
  regional: optional(regionals()),
});

const RoadSegment = extensible.sequence({ ...place, roadLaneSet: LaneList, regional: optional(regionals()) });

const DataParameters = extensible.sequence({
  processMethod: optional(ia5String(1, 255)),
  processAgency: optional(ia5String(1, 255)),
  lastCheckedDate: optional(ia5String(1, 255)),
  geoidUsed: optional(ia5String(1, 255)),
});

const EmissionType = extensible.enumerated(["euro1", "euro2", "euro3", "euro4", "euro5", "euro6"]);

const RestrictionUserType = extensible.choice({
  basicType: extensible.enumerated([
    "none",
    "equippedTransit",
    "equippedTaxis",
    "equippedOther",
    "emissionCompliant",
    "equippedBicycle",
    "weightCompliant",
    "heightCompliant",
    "pedestrians",
    "slowMovingPersons",
    "wheelchairUsers",
    "visualDisabilities",
    "audioDisabilities",
    "otherUnknownDisabilities",
  ]),
  regional: regionals(
    extensible.sequence({ emission: optional(EmissionType), fuel: optional(FuelType) }),
    extensible.sequence({ emission: optional(EmissionType) }),
  ),
});

const RestrictionClassAssignment = sequence({ id: RestrictionClassId, users: sequenceOf(RestrictionUserType, 1, 16) });

const SignalHeadLocation = extensible.sequence({
  nodeXY: NodeOffsetPointXy,
  nodeZ: DeltaAltitude,
  signalGroupID: SignalGroupId,
});

const LayerType = extensible.enumerated([
  "none",
  "mixedContent",
  "generalMapData",
  "intersectionData",
  "curveData",
  "roadwaySectionData",
  "parkingAreaData",
  "sharedLaneData",
]);

export const MAPEM = sequence({
  header: Header,
  map: extensible.sequence({
    timeStamp: optional(MinuteOfTheYear),
    msgIssueRevision: MsgCount,
    layerType: optional(LayerType),
    layerID: optional(integer(0, 100)),
    intersections: optional(sequenceOf(IntersectionGeometry, 1, 32)),
    roadSegments: optional(sequenceOf(RoadSegment, 1, 32)),
    dataParameters: optional(DataParameters),
    restrictionList: optional(sequenceOf(RestrictionClassAssignment, 1, 254)),
    regional: optional(
      regionals(extensible.sequence({ signalHeadLocations: optional(sequenceOf(SignalHeadLocation, 1, 64)) })),
    ),
  }),
});
