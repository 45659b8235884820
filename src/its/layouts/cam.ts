import {
  bitString,
  boolean,
  byVersion,
  enumerated,
  extensible,
  integer,
  octetString,
  optional,
  sequence,
  sequenceOf,
} from "../uper/layout.js";
import {
  Byte,
  CauseCode,
  ClosedLanes,
  DangerousGoodsBasic,
  Header,
  Heading,
  LanePosition,
  Latitude,
  LightBarSirenInUse,
  Longitude,
  PathHistory,
  ReferencePosition,
  Speed,
  SpeedLimit,
  TimestampIts,
  TrafficRule,
  VehicleRole,
} from "./common.js";

const Acceleration = integer(-160, 161);
const AccelerationConfidence = integer(0, 102);
const ProtectedZoneId = integer(0, 134217727);

const VehicleLength = sequence({
  vehicleLengthValue: integer(1, 1023),
  vehicleLengthConfidenceIndication: enumerated([
    "noTrailerPresent",
    "trailerPresentWithKnownLength",
    "trailerPresentWithUnknownLength",
    "trailerPresenceIsUnknown",
    "unavailable",
  ]),
});

const Curvature = sequence({
  curvatureValue: byVersion(integer(-30000, 30001), integer(-1023, 1023)),
  curvatureConfidence: enumerated([
    "onePerMeter-0-00002",
    "onePerMeter-0-0001",
    "onePerMeter-0-0005",
    "onePerMeter-0-002",
    "onePerMeter-0-01",
    "onePerMeter-0-1",
    "outOfRange",
    "unavailable",
  ]),
});

const YawRate = sequence({
  yawRateValue: integer(-32766, 32767),
  yawRateConfidence: enumerated([
    "degSec-000-01",
    "degSec-000-05",
    "degSec-000-10",
    "degSec-001-00",
    "degSec-005-00",
    "degSec-010-00",
    "degSec-100-00",
    "outOfRange",
    "unavailable",
  ]),
});

const tollingZone = {
  protectedZoneLatitude: Latitude,
  protectedZoneLongitude: Longitude,
  cenDsrcTollingZoneID: optional(ProtectedZoneId),
};

const BasicVehicleContainerHighFrequency = sequence({
  heading: Heading,
  speed: Speed,
  driveDirection: enumerated(["forward", "backward", "unavailable"]),
  vehicleLength: VehicleLength,
  vehicleWidth: integer(1, 62),
  longitudinalAcceleration: sequence({
    longitudinalAccelerationValue: Acceleration,
    longitudinalAccelerationConfidence: AccelerationConfidence,
  }),
  curvature: Curvature,
  curvatureCalculationMode: extensible.enumerated(["yawRateUsed", "yawRateNotUsed", "unavailable"]),
  yawRate: YawRate,
  accelerationControl: optional(bitString(7)),
  lanePosition: optional(LanePosition),
  steeringWheelAngle: optional(
    sequence({ steeringWheelAngleValue: integer(-511, 512), steeringWheelAngleConfidence: integer(1, 127) }),
  ),
  lateralAcceleration: optional(
    sequence({ lateralAccelerationValue: Acceleration, lateralAccelerationConfidence: AccelerationConfidence }),
  ),
  verticalAcceleration: optional(
    sequence({ verticalAccelerationValue: Acceleration, verticalAccelerationConfidence: AccelerationConfidence }),
  ),
  performanceClass: optional(integer(0, 7)),
  cenDsrcTollingZone: optional(byVersion(sequence(tollingZone), extensible.sequence(tollingZone))),
});

const protectedZone = {
  protectedZoneType: byVersion(
    extensible.enumerated(["cenDsrcTolling"]),
    extensible.enumerated(["permanentCenDsrcTolling"], ["temporaryCenDsrcTolling"]),
  ),
  expiryTime: optional(TimestampIts),
  protectedZoneLatitude: Latitude,
  protectedZoneLongitude: Longitude,
  protectedZoneRadius: optional(extensible.integer(1, 255)),
  protectedZoneID: optional(ProtectedZoneId),
};

const ProtectedCommunicationZone = byVersion(sequence(protectedZone), extensible.sequence(protectedZone));

const HighFrequencyContainer = extensible.choice({
  basicVehicleContainerHighFrequency: BasicVehicleContainerHighFrequency,
  rsuContainerHighFrequency: extensible.sequence({
    protectedCommunicationZonesRSU: optional(sequenceOf(ProtectedCommunicationZone, 1, 16)),
  }),
});

const LowFrequencyContainer = extensible.choice({
  basicVehicleContainerLowFrequency: sequence({
    vehicleRole: VehicleRole,
    exteriorLights: bitString(8),
    pathHistory: PathHistory,
  }),
});

const SpecialVehicleContainer = extensible.choice({
  publicTransportContainer: sequence({
    embarkationStatus: boolean,
    ptActivation: optional(sequence({ ptActivationType: Byte, ptActivationData: octetString(1, 20) })),
  }),
  specialTransportContainer: sequence({ specialTransportType: bitString(4), lightBarSirenInUse: LightBarSirenInUse }),
  dangerousGoodsContainer: sequence({ dangerousGoodsBasic: DangerousGoodsBasic }),
  roadWorksContainerBasic: sequence({
    roadworksSubCauseCode: optional(Byte),
    lightBarSirenInUse: LightBarSirenInUse,
    closedLanes: optional(ClosedLanes),
  }),
  rescueContainer: sequence({ lightBarSirenInUse: LightBarSirenInUse }),
  emergencyContainer: sequence({
    lightBarSirenInUse: LightBarSirenInUse,
    incidentIndication: optional(CauseCode),
    emergencyPriority: optional(bitString(2)),
  }),
  safetyCarContainer: sequence({
    lightBarSirenInUse: LightBarSirenInUse,
    incidentIndication: optional(CauseCode),
    trafficRule: optional(TrafficRule),
    speedLimit: optional(SpeedLimit),
  }),
});

export const CAM = sequence({
  header: Header,
  cam: sequence({
    generationDeltaTime: integer(0, 65535),
    camParameters: extensible.sequence({
      basicContainer: extensible.sequence({ stationType: Byte, referencePosition: ReferencePosition }),
      highFrequencyContainer: HighFrequencyContainer,
      lowFrequencyContainer: optional(LowFrequencyContainer),
      specialVehicleContainer: optional(SpecialVehicleContainer),
    }),
  }),
});
