// Road signs as an IVIM codes them: by the Vienna Convention, by ISO 14823, or by an owner's own catalogue.
import {
  absent,
  bitString,
  byVersion,
  choice,
  extensible,
  integer,
  type Layout,
  octetString,
  optional,
  renamed,
  sequence,
  unboundedOctets,
  utf8String,
} from "../uper/layout.js";
import { Byte } from "./common.js";

/** A destination on a sign may show a sign of its own. The standards allow that one no attributes; we read two levels. */
const MOST_NESTING = 2;

export const Word = integer(0, 65535);
export const AnyText = utf8String(0, Number.POSITIVE_INFINITY);
export const Provider = sequence({ countryCode: bitString(10), providerIdentifier: integer(0, 16383) });
export const LayoutId = extensible.integer(1, 4);

const Unit = integer(0, 15);
const Year = extensible.integer(2000, 2127);
const MonthDay = sequence({ month: integer(1, 12), day: integer(1, 31) });
const HoursMinutes = sequence({ hours: integer(0, 23), mins: integer(0, 59) });
const measure = (firstUnit: number, lastUnit: number) =>
  sequence({ value: integer(1, 16384), unit: integer(firstUnit, lastUnit) });
const Distance = measure(2, 8);
const DistanceOrDuration = measure(2, 9);
const SignSpeed = integer(0, 250);
const Direction = integer(1, 128);
const Identifier = integer(1, 999);
const PlaceType = extensible.integer(0, 15);

/** Version 1 has the same encoding under these abbreviations. */
const VERSION_1_NAMES: Readonly<Record<string, string>> = {
  yearRangeStartYear: "syr",
  yearRangeEndYear: "eyr",
  dateRangeStartMonthDay: "smd",
  dateRangeEndMonthDay: "emd",
  repeatingPeriodDayTypes: "pmd",
  timeRangeStartTime: "shm",
  timeRangeEndTime: "ehm",
  dateRangeOfWeek: "dayOfWeek",
  durationHourMinute: "period",
  vehicleHeight: "hei",
  vehicleWidth: "wid",
  vehicleLength: "vln",
  vehicleWeight: "wei",
  junctionDirection: "dcj",
  roundaboutCwDirection: "dcr",
  roundaboutCcwDirection: "tpl",
  arrowDirection: "drn",
  destPlace: "dp",
  destRoad: "dr",
  streetName: "stnId",
  streetNameText: "stnText",
  distanceToDivergingPoint: "dcp",
  distanceToDestinationPlace: "ddp",
  destType: "depType",
  destRSCode: "depRSCode",
  destBlob: "depBlob",
  placeNameIdentification: "plnId",
  placeNameText: "plnText",
  roadNumberText: "ronText",
};

/** The JSON of such a type depends on the version, so the type checker is told no more than that it is an object. */
function abbreviated(layout: Layout<unknown>, more: Record<string, string> = {}): Layout<Record<string, unknown>> {
  return byVersion(renamed(layout, { ...VERSION_1_NAMES, ...more }), renamed(layout, {}));
}

export const Period = abbreviated(
  sequence({
    year: optional(abbreviated(sequence({ yearRangeStartYear: Year, yearRangeEndYear: Year }))),
    "month-day": optional(abbreviated(sequence({ dateRangeStartMonthDay: MonthDay, dateRangeEndMonthDay: MonthDay }))),
    repeatingPeriodDayTypes: optional(bitString(4)),
    hourMinutes: optional(abbreviated(sequence({ timeRangeStartTime: HoursMinutes, timeRangeEndTime: HoursMinutes }))),
    dateRangeOfWeek: optional(bitString(8)),
    durationHourMinute: optional(HoursMinutes),
  }),
);

const Dimensions = abbreviated(
  sequence({
    vehicleHeight: optional(Distance),
    vehicleWidth: optional(Distance),
    vehicleLength: optional(Distance),
    vehicleWeight: optional(measure(10, 12)),
  }),
);

const SpeedLimits = byVersion(
  sequence({ spm: optional(SignSpeed), mns: optional(SignSpeed), unit: integer(0, 1) }),
  sequence({ speedLimitMax: optional(SignSpeed), speedLimitMin: optional(SignSpeed), unit: integer(0, 1) }),
);

const PictogramCode = sequence({
  countryCode: optional(octetString(2)),
  serviceCategoryCode: extensible.choice({
    trafficSignPictogram: extensible.enumerated(["dangerWarning", "regulatory", "informative"]),
    publicFacilitiesPictogram: extensible.enumerated(["publicFacilities"]),
    ambientOrRoadConditionPictogram: extensible.enumerated(["ambientCondition", "roadCondition"]),
  }),
  pictogramCategoryCode: sequence({ nature: integer(1, 9), serialNumber: integer(0, 99) }),
});

const DestinationRoad = abbreviated(
  sequence({ derType: PlaceType, roadNumberIdentifier: optional(Identifier), roadNumberText: optional(AnyText) }),
  { roadNumberIdentifier: "ronId" },
);

function destinations(depth: number): Layout<Record<string, unknown>> {
  const place = sequence({
    destType: PlaceType,
    destRSCode: optional(depth < MOST_NESTING ? innerSign(depth + 1) : absent),
    destBlob: optional(unboundedOctets),
    placeNameIdentification: optional(Identifier),
    placeNameText: optional(AnyText),
  });
  const arrow = sequence({
    arrowDirection: integer(0, 7),
    destPlace: optional(extensible.sequenceOf(abbreviated(place), 1, 4)),
    destRoad: optional(extensible.sequenceOf(DestinationRoad, 1, 4)),
    roadNumberIdentifier: optional(Identifier),
    streetName: optional(Identifier),
    streetNameText: optional(AnyText),
    distanceToDivergingPoint: optional(DistanceOrDuration),
    distanceToDestinationPlace: optional(DistanceOrDuration),
  });
  return abbreviated(
    sequence({
      junctionDirection: optional(Direction),
      roundaboutCwDirection: optional(Direction),
      roundaboutCcwDirection: optional(Direction),
      ioList: extensible.sequenceOf(abbreviated(arrow, { roadNumberIdentifier: "rne" }), 1, 8),
    }),
  );
}

function attributeKinds(depth: number) {
  return {
    dtm: Period,
    edt: Period,
    dfl: integer(1, 8),
    ved: Dimensions,
    spe: SpeedLimits,
    roi: integer(1, 32),
    dbv: Distance,
    ddd: destinations(depth),
  };
}

/** From version 2, the sign within a destination knows two more attributes than the outer one. */
function innerSign(depth: number): Layout<unknown> {
  const kinds = attributeKinds(depth);
  const section = sequence({ startingPointLength: optional(Distance), continuityLength: optional(Distance) });
  const attribute = byVersion(choice(kinds), choice({ ...kinds, set: section, nol: integer(0, 99) }));
  return sequence({ pictogramCode: PictogramCode, attributes: optional(extensible.sequenceOf(attribute, 1, 8)) });
}

const Attributes = extensible.sequenceOf(choice(attributeKinds(0)), 1, 8);

export const RoadSignCode = sequence({
  layoutComponentId: optional(LayoutId),
  code: extensible.choice({
    viennaConvention: sequence({
      roadSignClass: integer(0, 7),
      roadSignCode: integer(1, 64),
      vcOption: integer(0, 7),
      validity: optional(extensible.sequenceOf(Period, 1, 8)),
      value: optional(Word),
      unit: optional(Unit),
    }),
    iso14823: sequence({ pictogramCode: PictogramCode, attributes: optional(Attributes) }),
    itisCodes: Word,
    anyCatalogue: sequence({
      owner: Provider,
      version: Byte,
      pictogramCode: Word,
      value: optional(Word),
      unit: optional(Unit),
      attributes: optional(Attributes),
    }),
  }),
});
