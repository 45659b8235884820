// In-vehicle information (ISO/TS 19321): road signs and texts, with the zones in which they hold.
import {
  bitString,
  boolean,
  byVersion,
  choice,
  extensible,
  group,
  integer,
  optional,
  sequence,
  sequenceOf,
  unboundedOctets,
} from "../uper/layout.js";
import {
  ActionId,
  Altitude,
  Byte,
  DeltaCoordinate,
  DeltaReferencePosition,
  Header,
  Heading,
  HeadingValue,
  LanePosition,
  Latitude,
  Longitude,
  ReferencePosition,
  RoadType,
  Speed,
  SpeedValue,
  TimestampIts,
} from "./common.js";
import { IntersectionReferenceId, LaneId } from "./dsrc.js";
import { AnyText, LayoutId, Period, Provider, RoadSignCode } from "./signs.js";
import { VehicleCharacteristics } from "./vehicles.js";

const IviId = extensible.integer(1, 32767);
const ZoneId = extensible.integer(1, 32);
const ZoneIds = extensible.sequenceOf(ZoneId, 1, 8);
const Direction = integer(0, 3);
const IviType = integer(0, 7);
const LaneWidth = integer(0, 1023);
const Lanes = extensible.sequenceOf(LanePosition, 1, 8);
const Vehicles = extensible.sequenceOf(VehicleCharacteristics, 1, 8);
const RoadSignCodes = extensible.sequenceOf(RoadSignCode, 1, 4);
/** One of eight named values, such as a lane's status or a marking's colour. */
const Code = extensible.integer(0, 7);
const [Height, Width] = [integer(10, 73), integer(10, 265)];

const Texts = extensible.sequenceOf(
  sequence({ layoutComponentId: optional(LayoutId), language: bitString(10), textContent: AnyText }),
  1,
  4,
);

const management = {
  serviceProviderId: Provider,
  iviIdentificationNumber: IviId,
  timeStamp: optional(TimestampIts),
  validFrom: optional(TimestampIts),
  validTo: optional(TimestampIts),
  connectedIviStructures: optional(sequenceOf(IviId, 1, 8)),
  iviStatus: integer(0, 7),
};

const point = { latitude: Latitude, longitude: Longitude };
const PolygonalLine = extensible.choice({
  deltaPositions: extensible.sequenceOf(
    sequence({ deltaLatitude: DeltaCoordinate, deltaLongitude: DeltaCoordinate }),
    1,
    32,
  ),
  deltaPositionsWithAltitude: extensible.sequenceOf(DeltaReferencePosition, 1, 32),
  absolutePositions: extensible.sequenceOf(sequence(point), 1, 8),
  absolutePositionsWithAltitude: extensible.sequenceOf(sequence({ ...point, altitude: Altitude }), 1, 8),
});

const LocationPart = extensible.sequence({
  zoneId: ZoneId,
  laneNumber: optional(LanePosition),
  zoneExtension: optional(Byte),
  zoneHeading: optional(HeadingValue),
  zone: optional(
    extensible.choice({
      segment: sequence({ line: PolygonalLine, laneWidth: optional(LaneWidth) }),
      area: PolygonalLine,
      computedSegment: sequence({
        zoneId: ZoneId,
        laneNumber: LanePosition,
        laneWidth: LaneWidth,
        offsetDistance: optional(integer(-32768, 32767)),
        offsetPosition: optional(DeltaReferencePosition),
      }),
    }),
  ),
});

const Location = extensible.sequence({
  referencePosition: ReferencePosition,
  referencePositionTime: optional(TimestampIts),
  referencePositionHeading: optional(Heading),
  referencePositionSpeed: optional(Speed),
  parts: extensible.sequenceOf(LocationPart, 1, 16),
});

const VariableNumber = choice({
  content: integer(0, 127),
  extension: choice({
    content: integer(128, 16511),
    extension: choice({ content: integer(16512, 2113663), extension: extensible.integer(2113664, 270549119) }),
  }),
});

const zones = { detectionZoneIds: optional(ZoneIds), relevanceZoneIds: ZoneIds, direction: optional(Direction) };
const awareness = {
  driverAwarenessZoneIds: optional(ZoneIds),
  minimumAwarenessTime: optional(Byte),
  applicableLanes: optional(Lanes),
};
const layoutIds = { layoutId: optional(LayoutId), preStoredlayoutId: optional(extensible.integer(1, 64)) };

const GeneralPart = extensible.sequence({
  detectionZoneIds: optional(ZoneIds),
  "its-Rrid": optional(VariableNumber),
  relevanceZoneIds: optional(ZoneIds),
  direction: optional(Direction),
  ...awareness,
  iviType: IviType,
  iviPurpose: optional(integer(0, 3)),
  laneStatus: optional(Code),
  vehicleCharacteristics: optional(Vehicles),
  driverCharacteristics: optional(integer(0, 3)),
  ...layoutIds,
  roadSignCodes: RoadSignCodes,
  extraText: optional(Texts),
});

const StaticSurface = sequence({
  frictionCoefficient: integer(0, 101),
  material: Code,
  wear: Code,
  avBankingAngle: integer(-20, 21),
});
const DynamicSurface = sequence({
  condition: extensible.integer(0, 15),
  temperature: integer(-100, 151),
  iceOrWaterDepth: Byte,
  treatment: integer(0, 7),
});

const lane = {
  laneNumber: LanePosition,
  direction: Direction,
  validity: optional(Period),
  laneType: integer(0, 31),
  laneTypeQualifier: optional(VehicleCharacteristics),
  laneStatus: Code,
  laneWidth: optional(LaneWidth),
};
const laneAdditions = group({
  detectionZoneIds: optional(ZoneIds),
  relevanceZoneIds: optional(ZoneIds),
  laneCharacteristics: optional(
    sequence({
      zoneDefinitionAccuracy: Code,
      existinglaneMarkingStatus: boolean,
      newlaneMarkingColour: Code,
      laneDelimitationLeft: Code,
      laneDelimitationRight: Code,
      mergingWith: ZoneId,
    }),
  ),
  laneSurfaceStaticCharacteristics: optional(StaticSurface),
  laneSurfaceDynamicCharacteristics: optional(DynamicSurface),
});

const RoadConfigurationPart = byVersion(
  extensible.sequence({
    zoneIds: ZoneIds,
    roadType: RoadType,
    laneConfiguration: extensible.sequenceOf(extensible.sequence(lane), 1, 16),
  }),
  extensible.sequence({
    relevanceZoneIds: ZoneIds,
    roadType: RoadType,
    laneConfiguration: extensible.sequenceOf(extensible.sequence(lane, laneAdditions), 1, 16),
  }),
);

const text = { ...zones, ...awareness, ...layoutIds, text: optional(Texts), data: unboundedOctets };
const TextPart = byVersion(
  extensible.sequence(text),
  extensible.sequence(
    text,
    group({ iviType: IviType, laneStatus: optional(Code), vehicleCharacteristics: optional(Vehicles) }),
  ),
);

const SignLayout = extensible.sequence({
  layoutId: LayoutId,
  height: optional(Height),
  width: optional(Width),
  layoutComponents: extensible.sequenceOf(
    sequence({
      layoutComponentId: extensible.integer(1, 8),
      height: Height,
      width: Width,
      x: Width,
      y: Height,
      textScripting: integer(0, 1),
    }),
    1,
    4,
  ),
});

const ruleStart = { priority: integer(0, 2), allowedSaeAutomationLevels: sequenceOf(integer(0, 5), 1, 5) };
const ruleEnd = { roadSignCodes: optional(RoadSignCodes), extraText: optional(Texts) };

const AutomationRule = extensible.sequence({
  ...ruleStart,
  minGapBetweenVehicles: optional(Byte),
  recGapBetweenVehicles: optional(Byte),
  automatedVehicleMaxSpeedLimit: optional(SpeedValue),
  automatedVehicleMinSpeedLimit: optional(SpeedValue),
  automatedVehicleSpeedRecommendation: optional(SpeedValue),
  ...ruleEnd,
});

const PlatooningRule = extensible.sequence({
  ...ruleStart,
  maxNoOfVehicles: optional(integer(2, 64)),
  maxLenghtOfPlatoon: optional(integer(1, 64)),
  minGapBetweenVehicles: optional(Byte),
  platoonMaxSpeedLimit: optional(SpeedValue),
  platoonMinSpeedLimit: optional(SpeedValue),
  platoonSpeedRecommendation: optional(SpeedValue),
  ...ruleEnd,
});

const AutomationPart = extensible.sequence({
  ...zones,
  applicableLanes: optional(Lanes),
  vehicleCharacteristics: optional(Vehicles),
  automatedVehicleRules: optional(sequenceOf(AutomationRule, 1, 5)),
  platooningRules: optional(sequenceOf(PlatooningRule, 1, 5)),
});

const MapLocation = sequence({
  reference: choice({ roadsegment: IntersectionReferenceId, intersection: IntersectionReferenceId }),
  parts: extensible.sequenceOf(
    sequence({ zoneId: ZoneId, laneIds: optional(extensible.sequenceOf(LaneId, 1, 16)) }),
    1,
    16,
  ),
});

const SurfacePart = sequence({
  ...zones,
  roadSurfaceStaticCharacteristics: optional(StaticSurface),
  roadSurfaceDynamicCharacteristics: optional(DynamicSurface),
});

const containers = {
  glc: Location,
  giv: extensible.sequenceOf(GeneralPart, 1, 16),
  rcc: extensible.sequenceOf(RoadConfigurationPart, 1, 16),
  tc: extensible.sequenceOf(TextPart, 1, 16),
  lac: SignLayout,
};

const Container = byVersion(
  extensible.choice(containers),
  extensible.choice(containers, {
    avc: extensible.sequenceOf(AutomationPart, 1, 16),
    mlc: MapLocation,
    rsc: extensible.sequenceOf(SurfacePart, 1, 16),
  }),
);

export const IVIM = sequence({
  header: Header,
  ivi: sequence({
    mandatory: byVersion(
      extensible.sequence(management),
      extensible.sequence(management, { connectedDenms: optional(extensible.sequenceOf(ActionId, 1, 8)) }),
    ),
    optional: optional(extensible.sequenceOf(Container, 1, 8)),
  }),
});
