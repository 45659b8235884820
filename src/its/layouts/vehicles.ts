// How an IVIM says which vehicles a sign is for. The types come from tolling (ISO 14906) and registration (ISO 24534).
import {
  bitString,
  choice,
  enumerated,
  extensible,
  integer,
  nothing,
  optional,
  sequence,
  sequenceOf,
} from "../uper/layout.js";
import { Byte, DangerousGoodsBasic, VehicleRole } from "./common.js";
import { Word } from "./signs.js";

const numbered = (stem: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) => stem + (index + 1));

const FixedValue = extensible.choice({
  simpleVehicleType: Byte,
  // The misspelt names here and below are the standards' own.
  euVehicleCategoryCode: choice({
    euVehicleCategoryL: enumerated(numbered("l", 7)),
    euVehicleCategoryM: enumerated(numbered("m", 3)),
    euVehicleCategoryN: enumerated(numbered("n", 3)),
    euVehicleCategoryO: enumerated(numbered("o", 4)),
    euVehilcleCategoryT: nothing,
    euVehilcleCategoryG: nothing,
  }),
  iso3833VehicleType: Byte,
  euroAndCo2value: sequence({
    euroValue: enumerated(["noEntry", ...numbered("euro-", 6), ...numbered("reservedForUse", 8), "eev"]),
    copValue: enumerated(["noEntry", ...numbered("co2class", 7), "reservedforUse"]),
  }),
  engineCharacteristics: Byte,
  loadType: sequence({
    goodsType: extensible.integer(0, 15),
    dangerousGoodsType: DangerousGoodsBasic,
    specialTransportType: bitString(4),
  }),
  usage: VehicleRole,
});

const UnitType = enumerated(["mg-km", "mg-kWh"]);

const Limit = sequence({
  comparisonOperator: integer(0, 3),
  limits: extensible.choice({
    numberOfAxles: integer(0, 7),
    vehicleDimensions: sequence({ vehicleLengthOverall: Byte, vehicleHeigthOverall: Byte, vehicleWidthOverall: Byte }),
    vehicleWeightLimits: sequence({
      vehicleMaxLadenWeight: Word,
      vehicleTrainMaximumWeight: Word,
      vehicleWeightUnladen: Word,
    }),
    axleWeightLimits: sequence(Object.fromEntries(numbered("maxLadenweightOnAxle", 5).map((name) => [name, Word]))),
    passengerCapacity: sequence({ numberOfSeats: Byte, numberOfStandingPlaces: Byte }),
    exhaustEmissionValues: sequence({
      unitType: UnitType,
      emissionCO: integer(0, 32767),
      emissionHC: Word,
      emissionNOX: Word,
      emissionHCNOX: Word,
    }),
    dieselEmissionValues: sequence({
      particulate: sequence({ unitType: UnitType, value: integer(0, 32767) }),
      absorptionCoeff: Word,
    }),
    soundLevel: sequence({ soundstationary: Byte, sounddriveby: Byte }),
  }),
});

const FixedValues = extensible.sequenceOf(FixedValue, 1, 4);
const Unit = sequence({
  equalTo: optional(FixedValues),
  notEqualTo: optional(FixedValues),
  ranges: optional(extensible.sequenceOf(Limit, 1, 4)),
});

export const VehicleCharacteristics = sequence({
  tractor: optional(Unit),
  trailer: optional(sequenceOf(Unit, 1, 3)),
  train: optional(Unit),
});
