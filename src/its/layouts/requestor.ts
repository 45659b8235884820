// Who asks for priority: described in a SREM, and named again in the SSEM that answers it.
import {
  bitString,
  choice,
  enumerated,
  extensible,
  integer,
  octetString,
  optional,
  regional,
  sequence,
} from "../uper/layout.js";
import { Byte, StationId } from "./common.js";
import { Angle, DescriptiveName, FuelType, Position3D, regionals, Velocity } from "./dsrc.js";

export const DeltaTime = integer(-122, 121);
export const VehicleId = choice({ entityID: octetString(4), stationID: StationId });

export const BasicVehicleRole = extensible.enumerated(
  [
    "basicVehicle",
    "publicTransport",
    "specialTransport",
    "dangerousGoods",
    "roadWork",
    "roadRescue",
    "emergency",
    "safetyCar",
    "none-unknown",
    "truck",
    "motorcycle",
    "roadSideSource",
    "police",
    "fire",
    "ambulance",
    "dot",
    "transit",
    "slowMoving",
    "stopNgo",
    "cyclist",
    "pedestrian",
    "nonMotorized",
    "military",
  ],
  ["tram"],
);

const RequestSubRole = enumerated([
  "requestSubRoleUnKnown",
  "requestSubRole1",
  "requestSubRole2",
  "requestSubRole3",
  "requestSubRole4",
  "requestSubRole5",
  "requestSubRole6",
  "requestSubRole7",
  "requestSubRole8",
  "requestSubRole9",
  "requestSubRole10",
  "requestSubRole11",
  "requestSubRole12",
  "requestSubRole13",
  "requestSubRole14",
  "requestSubRoleReserved",
]);

const RequestImportanceLevel = enumerated([
  "requestImportanceLevelUnKnown",
  "requestImportanceLevel1",
  "requestImportanceLevel2",
  "requestImportanceLevel3",
  "requestImportanceLevel4",
  "requestImportanceLevel5",
  "requestImportanceLevel6",
  "requestImportanceLevel7",
  "requestImportanceLevel8",
  "requestImportanceLevel9",
  "requestImportanceLevel10",
  "requestImportanceLevel11",
  "requestImportanceLevel12",
  "requestImportanceLevel13",
  "requestImportanceLevel14",
  "requestImportanceReserved",
]);

const VehicleType = extensible.enumerated([
  "none",
  "unknown",
  "special",
  "moto",
  "car",
  "carOther",
  "bus",
  "axleCnt2",
  "axleCnt3",
  "axleCnt4",
  "axleCnt4Trailer",
  "axleCnt5Trailer",
  "axleCnt6Trailer",
  "axleCnt5MultiTrailer",
  "axleCnt6MultiTrailer",
  "axleCnt7MultiTrailer",
]);

export const RequestorType = extensible.sequence({
  role: BasicVehicleRole,
  subrole: optional(RequestSubRole),
  request: optional(RequestImportanceLevel),
  iso3883: optional(Byte),
  hpmsType: optional(VehicleType),
  regional: optional(regional()),
});

const TransmissionState = enumerated([
  "neutral",
  "park",
  "forwardGears",
  "reverseGears",
  "reserved1",
  "reserved2",
  "reserved3",
  "unavailable",
]);

const RequestorPositionVector = extensible.sequence({
  position: Position3D,
  heading: optional(Angle),
  // The misspelling is the standard's.
  speed: optional(sequence({ transmisson: TransmissionState, speed: Velocity })),
});

const TransitVehicleOccupancy = enumerated([
  "occupancyUnknown",
  "occupancyEmpty",
  "occupancyVeryLow",
  "occupancyLow",
  "occupancyMed",
  "occupancyHigh",
  "occupancyNearlyFull",
  "occupancyFull",
]);

const BatteryStatus = extensible.enumerated(["unknown", "critical", "low", "good"]);

const Unsigned32 = integer(0, 4294967295);

const OcitRequestorDescription = extensible.sequence({
  reportingPoint: optional(integer(0, 65535)),
  priorityLevel: optional(Byte),
  length: optional(integer(0, 7)),
  route: optional(Unsigned32),
  line: optional(Unsigned32),
  direction: optional(Byte),
  tour: optional(Unsigned32),
  version: optional(Unsigned32),
});

export const RequestorDescription = extensible.sequence(
  {
    id: VehicleId,
    type: optional(RequestorType),
    position: optional(RequestorPositionVector),
    name: optional(DescriptiveName),
    routeName: optional(DescriptiveName),
    transitStatus: optional(bitString(8)),
    transitOccupancy: optional(TransitVehicleOccupancy),
    transitSchedule: optional(DeltaTime),
    regional: optional(
      regionals(extensible.sequence({ fuel: optional(FuelType), batteryStatus: optional(BatteryStatus) })),
    ),
  },
  { ocit: optional(OcitRequestorDescription) },
);
