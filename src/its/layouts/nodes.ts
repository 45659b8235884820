// The points that trace a lane in a MAPEM, and what may be said at each.
import { extensible, integer, optional, sequence, sequenceOf, unboundedInteger } from "../uper/layout.js";
import { IntersectionId, LaneConnectionId, LaneId, NodeOffsetPointXy, offset, regionals, Velocity } from "./dsrc.js";

const SpeedLimitType = extensible.enumerated([
  "unknown",
  "maxSpeedInSchoolZone",
  "maxSpeedInSchoolZoneWhenChildrenArePresent",
  "maxSpeedInConstructionZone",
  "vehicleMinSpeed",
  "vehicleMaxSpeed",
  "vehicleNightMaxSpeed",
  "truckMinSpeed",
  "truckMaxSpeed",
  "truckNightMaxSpeed",
  "vehiclesWithTrailersMinSpeed",
  "vehiclesWithTrailersMaxSpeed",
  "vehiclesWithTrailersNightMaxSpeed",
]);

export const SpeedLimitList = sequenceOf(sequence({ type: SpeedLimitType, speed: Velocity }), 1, 9);

const NodeAttributeXy = extensible.enumerated([
  "reserved",
  "stopLine",
  "roundedCapStyleA",
  "roundedCapStyleB",
  "mergePoint",
  "divergePoint",
  "downstreamStopLine",
  "downstreamStartNode",
  "closedToTraffic",
  "safeIsland",
  "curbPresentAtStepOff",
  "hydrantPresent",
]);

const SegmentAttributeXy = extensible.enumerated([
  "reserved",
  "doNotBlock",
  "whiteLine",
  "mergingLaneLeft",
  "mergingLaneRight",
  "curbOnLeft",
  "curbOnRight",
  "loadingzoneOnLeft",
  "loadingzoneOnRight",
  "turnOutPointOnLeft",
  "turnOutPointOnRight",
  "adjacentParkingOnLeft",
  "adjacentParkingOnRight",
  "adjacentBikeLaneOnLeft",
  "adjacentBikeLaneOnRight",
  "sharedBikeLane",
  "bikeBoxInFront",
  "transitStopOnLeft",
  "transitStopOnRight",
  "transitStopInLane",
  "sharedWithTrackedVehicle",
  "safeIsland",
  "lowCurbsPresent",
  "rumbleStripPresent",
  "audibleSignalingPresent",
  "adaptiveTimingPresent",
  "rfSignalRequestPresent",
  "partialCurbIntrusion",
  "taperToLeft",
  "taperToRight",
  "taperToCenterLine",
  "parallelParking",
  "headInParking",
  "freeParking",
  "timeRestrictionsOnParking",
  "costToPark",
  "midBlockCurbPresent",
  "unEvenPavementPresent",
]);

const RoadwayCrownAngle = integer(-128, 127);

const LaneDataAttribute = extensible.choice({
  pathEndPointAngle: integer(-150, 150),
  laneCrownPointCenter: RoadwayCrownAngle,
  laneCrownPointLeft: RoadwayCrownAngle,
  laneCrownPointRight: RoadwayCrownAngle,
  laneAngle: integer(-180, 180),
  speedLimits: SpeedLimitList,
  regional: regionals(),
});

const PtvRequestType = extensible.enumerated([
  "preRequest",
  "mainRequest",
  "doorCloseRequest",
  "cancelRequest",
  "emergencyRequest",
]);

const Node = extensible.sequence({
  id: unboundedInteger,
  lane: optional(LaneId),
  connectionID: optional(LaneConnectionId),
  intersectionID: optional(IntersectionId),
});

const SegmentAttributeXyList = sequenceOf(SegmentAttributeXy, 1, 8);

const NodeAttributeSetXy = extensible.sequence({
  localNode: optional(sequenceOf(NodeAttributeXy, 1, 8)),
  disabled: optional(SegmentAttributeXyList),
  enabled: optional(SegmentAttributeXyList),
  data: optional(sequenceOf(LaneDataAttribute, 1, 8)),
  dWidth: optional(offset(10)),
  dElevation: optional(offset(10)),
  regional: optional(
    regionals(
      extensible.sequence({
        ptvRequest: optional(PtvRequestType),
        nodeLink: optional(sequenceOf(Node, 1, 5)),
        node: optional(Node),
      }),
      extensible.sequence({ ptvRequest: PtvRequestType }),
    ),
  ),
});

export const NodeSetXy = sequenceOf(
  extensible.sequence({ delta: NodeOffsetPointXy, attributes: optional(NodeAttributeSetXy) }),
  2,
  63,
);
