// The types of the common data dictionary (ETSI TS 102 894-2) that several messages use.
import {
  bitString,
  byVersion,
  enumerated,
  extensible,
  integer,
  optional,
  sequence,
  sequenceOf,
  variableBitString,
} from "../uper/layout.js";

export const Byte = integer(0, 255);
export const StationId = integer(0, 4294967295);
export const TimestampIts = integer(0, 4398046511103);

export const Header = sequence({ protocolVersion: Byte, messageId: Byte, stationId: StationId });

export const Latitude = integer(-900000000, 900000001);
export const Longitude = integer(-1800000000, 1800000001);
export const DeltaCoordinate = integer(-131071, 131072);
export const DeltaAltitude = integer(-12700, 12800);

export const Altitude = sequence({
  altitudeValue: integer(-100000, 800001),
  altitudeConfidence: enumerated([
    "alt-000-01",
    "alt-000-02",
    "alt-000-05",
    "alt-000-10",
    "alt-000-20",
    "alt-000-50",
    "alt-001-00",
    "alt-002-00",
    "alt-005-00",
    "alt-010-00",
    "alt-020-00",
    "alt-050-00",
    "alt-100-00",
    "alt-200-00",
    "outOfRange",
    "unavailable",
  ]),
});

export const HeadingValue = integer(0, 3601);
const SemiAxisLength = integer(0, 4095);

export const ReferencePosition = sequence({
  latitude: Latitude,
  longitude: Longitude,
  positionConfidenceEllipse: sequence({
    semiMajorConfidence: SemiAxisLength,
    semiMinorConfidence: SemiAxisLength,
    semiMajorOrientation: HeadingValue,
  }),
  altitude: Altitude,
});

export const DeltaReferencePosition = sequence({
  deltaLatitude: DeltaCoordinate,
  deltaLongitude: DeltaCoordinate,
  deltaAltitude: DeltaAltitude,
});

export const PathDeltaTime = extensible.integer(1, 65535);
export const PathHistory = sequenceOf(
  sequence({ pathPosition: DeltaReferencePosition, pathDeltaTime: optional(PathDeltaTime) }),
  0,
  40,
);

export const SpeedConfidence = integer(1, 127);
export const SpeedValue = integer(0, 16383);
export const Speed = sequence({ speedValue: SpeedValue, speedConfidence: SpeedConfidence });
export const Heading = sequence({ headingValue: HeadingValue, headingConfidence: integer(1, 127) });

export const LanePosition = integer(-1, 14);
export const LightBarSirenInUse = bitString(2);
export const SpeedLimit = integer(1, 255);
export const VehicleMass = integer(1, 1024);
export const TrafficRule = extensible.enumerated(["noPassing", "noPassingForTrucks", "passToRight", "passToLeft"]);

const cause = { causeCode: Byte, subCauseCode: Byte };
export const CauseCode = byVersion(sequence(cause), extensible.sequence(cause));

const HardShoulderStatus = enumerated(["availableForStopping", "closed", "availableForDriving"]);

export const ClosedLanes = byVersion(
  extensible.sequence({
    hardShoulderStatus: optional(HardShoulderStatus),
    drivingLaneStatus: variableBitString(1, 14),
  }),
  extensible.sequence({
    innerhardShoulderStatus: optional(HardShoulderStatus),
    outerhardShoulderStatus: optional(HardShoulderStatus),
    drivingLaneStatus: optional(variableBitString(1, 13)),
  }),
);

export const DangerousGoodsBasic = enumerated([
  "explosives1",
  "explosives2",
  "explosives3",
  "explosives4",
  "explosives5",
  "explosives6",
  "flammableGases",
  "nonFlammableGases",
  "toxicGases",
  "flammableLiquids",
  "flammableSolids",
  "substancesLiableToSpontaneousCombustion",
  "substancesEmittingFlammableGasesUponContactWithWater",
  "oxidizingSubstances",
  "organicPeroxides",
  "toxicSubstances",
  "infectiousSubstances",
  "radioactiveMaterial",
  "corrosiveSubstances",
  "miscellaneousDangerousSubstances",
]);

export const ActionId = sequence({ originatingStationID: StationId, sequenceNumber: integer(0, 65535) });

export const RoadType = enumerated([
  "urban-NoStructuralSeparationToOppositeLanes",
  "urban-WithStructuralSeparationToOppositeLanes",
  "nonUrban-NoStructuralSeparationToOppositeLanes",
  "nonUrban-WithStructuralSeparationToOppositeLanes",
]);

export const VehicleRole = enumerated([
  "default",
  "publicTransport",
  "specialTransport",
  "dangerousGoods",
  "roadWork",
  "rescue",
  "emergency",
  "safetyCar",
  "agriculture",
  "commercial",
  "military",
  "roadOperator",
  "taxi",
  "reserved1",
  "reserved2",
  "reserved3",
]);
