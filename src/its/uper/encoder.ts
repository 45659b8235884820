import { BitWriter } from "./bit-writer.js";
import { EncodeError, MUST_BE_ABSENT, within } from "./errors.js";
import {
  expectBits,
  expectFields,
  expectHex,
  expectInteger,
  expectLength,
  expectText,
  inField,
  isObject,
  mismatch,
} from "./expect.js";
import type { Addition, Edition, Field, Range, Shape, ShapeOf } from "./layout.js";
import {
  ADD_GRP_C,
  allFields,
  isFixed,
  LATER_VALUE_PREFIX,
  NUMERIC_ALPHABET,
  regionalReadings,
  widthFor,
  widthOf,
} from "./rules.js";

/** Checks one value in its JSON form and writes it, or throws an `EncodeError`. */
export type Encoder = (writer: BitWriter, value: unknown) => void;

interface Member {
  name: string;
  optional: boolean;
  place: number;
  encode: Encoder;
}

export function encoderFor(shape: Shape, edition: Edition): Encoder {
  switch (shape.kind) {
    case "boolean":
      return (writer, value) => {
        if (typeof value !== "boolean") throw mismatch("true or false", value);
        writer.flag(value);
      };
    case "null":
      return (_, value) => {
        if (value !== null) throw mismatch("null", value);
      };
    case "absent":
      return () => {
        throw new EncodeError(MUST_BE_ABSENT);
      };
    case "unboundedOctets":
      return (writer, value) => writer.octets(expectHex(value));
    case "integer":
      return integer(shape.range);
    case "unboundedInteger":
      return (writer, value) => writer.wholeNumber(expectInteger(value), true);
    case "enumerated":
      return enumerated(shape);
    case "bitString":
      return bitString(shape.size);
    case "octetString":
      return counted(shape.size, expectHex, (writer, bytes, index) => writer.bits(bytes.readUInt8(index), 8));
    case "ia5String":
      return counted(
        shape.size,
        (value) => expectText(value, /^[^\x80-\uffff]*$/, "ASCII text"),
        (writer, text, index) => writer.bits(text.charCodeAt(index), 7),
      );
    case "numericString":
      return counted(
        shape.size,
        (value) => expectText(value, /^[ 0-9]*$/, "text of digits and spaces"),
        (writer, text, index) => writer.bits(NUMERIC_ALPHABET.indexOf(text.charAt(index)), 4),
      );
    case "utf8String":
      return (writer, value) => {
        const text = expectText(value, /^[^\ud800-\udfff]*$/u, "well-formed text");
        expectLength([...text].length, shape.size);
        writer.octets(Buffer.from(text));
      };
    case "sequence":
      return sequence(shape, edition);
    case "sequenceOf":
      return list(shape.size, encoderFor(shape.item, edition));
    case "choice":
      return choice(shape, edition);
    case "regional":
      return regional(shape, edition);
    case "byEdition":
      return encoderFor(shape.editions[edition], edition);
  }
}

/**
 * Encodes by the first reading that accepts the value. If none does, the error of the one that got furthest is thrown.
 */
export function encodeWhole(readings: readonly Encoder[], value: unknown): Buffer {
  let failure: unknown;
  let furthest = -1;
  for (const encode of readings) {
    const writer = new BitWriter();
    try {
      encode(writer, value);
      return writer.finish();
    } catch (error) {
      if (!(error instanceof EncodeError)) throw error;
      if (writer.position > furthest) [failure, furthest] = [error, writer.position];
    }
  }
  throw failure;
}

/** Writes the extension bit, if the range has one, and tells whether it is set. */
function escapes(writer: BitWriter, { min, max, extensible }: Range, value: number): boolean {
  const outside = extensible && (value < min || value > max);
  if (extensible) writer.flag(outside);
  return outside;
}

function integer(range: Range): Encoder {
  const { min, max, extensible } = range;
  const width = widthOf(range);
  return (writer, value) => {
    const number = extensible ? expectInteger(value) : expectInteger(value, min, max);
    if (escapes(writer, range, number)) writer.wholeNumber(number, true);
    else writer.bits(number - min, width);
  };
}

function enumerated({ names, extensible, additions }: ShapeOf<"enumerated">): Encoder {
  const width = widthFor(names.length);
  const places = new Map<unknown, number>([...names, ...additions].map((name, place) => [name, place]));
  const later = new RegExp(`^${LATER_VALUE_PREFIX}(0|[1-9]\\d{0,14})$`);
  return (writer, value) => {
    let place = places.get(value);
    if (extensible && typeof value === "string" && place === undefined && later.test(value)) {
      place = names.length + Number(value.slice(LATER_VALUE_PREFIX.length));
    }
    if (place === undefined) throw mismatch(`one of ${[...places.keys()].join(", ")}`, value);
    if (extensible) writer.flag(place >= names.length);
    if (place >= names.length) writer.smallNumber(place - names.length);
    else writer.bits(place, width);
  };
}

function bitString(size: Range): Encoder {
  if (isFixed(size)) return (writer, value) => writer.run(expectBits(value, size.min), 0, size.min);
  const width = widthOf(size);
  const fieldsOf = expectFields(["value", "length"]);
  const [least, most] = size.extensible ? [0, Number.MAX_SAFE_INTEGER] : [size.min, size.max];
  return (writer, value) => {
    const [hex, count] = fieldsOf(value);
    const length = inField("length", () => expectInteger(count, least, most));
    const bytes = inField("value", () => expectBits(hex, length));
    if (escapes(writer, size, length)) return writer.fragments(length, (from, to) => writer.run(bytes, from, to));
    writer.bits(length - size.min, width);
    writer.run(bytes, 0, length);
  };
}

/** A string or a list: its length, then each of its units. */
function counted<Units extends { length: number }>(
  size: Range,
  expect: (value: unknown) => Units,
  writeUnit: (writer: BitWriter, units: Units, index: number) => void,
): Encoder {
  const width = widthOf(size);
  const put = (writer: BitWriter, units: Units, from: number, to: number): void => {
    for (let index = from; index < to; index++) writeUnit(writer, units, index);
  };
  return (writer, value) => {
    const units = expect(value);
    if (escapes(writer, size, units.length))
      return writer.fragments(units.length, (from, to) => put(writer, units, from, to));
    expectLength(units.length, size);
    writer.bits(units.length - size.min, width);
    put(writer, units, 0, units.length);
  };
}

function list(size: Range, encodeItem: Encoder): Encoder {
  const expectList = (value: unknown): unknown[] => {
    if (!Array.isArray(value)) throw mismatch("a list", value);
    return value;
  };
  return counted(size, expectList, (writer, items, index) => encodeAt(index, encodeItem, writer, items[index]));
}

function encodeAt(step: string | number, encode: Encoder, writer: BitWriter, value: unknown): void {
  try {
    encode(writer, value);
  } catch (error) {
    throw within(step, error);
  }
}

function members(fields: readonly Field[], edition: Edition): Member[] {
  return fields.map(({ name, layout, optional }, place) => ({
    name,
    optional,
    place,
    encode: encoderFor(layout, edition),
  }));
}

function sequence(shape: ShapeOf<"sequence">, edition: Edition): Encoder {
  const root = members(shape.fields, edition);
  const optionals = root.filter((field) => field.optional);
  const additions = shape.additions.map((addition) => additionEncoder(addition, edition));
  const fieldsOf = expectFields(allFields(shape).map((field) => field.name));
  return (writer, value) => {
    const values = fieldsOf(value);
    const added = additions.length > 0 && isObject(value) ? additions.map((encode) => encode(value)) : undefined;
    const extended = added?.some(Boolean);
    let preamble = extended ? 1 : 0;
    for (const { place } of optionals) preamble = (preamble << 1) | (values[place] === undefined ? 0 : 1);
    writer.bits(preamble, optionals.length + (shape.extensible ? 1 : 0));
    for (const { name, optional, place, encode } of root) {
      if (values[place] !== undefined || !optional) encodeAt(name, encode, writer, values[place]);
    }
    if (!added || !extended) return;
    writer.smallNumber(added.length - 1);
    for (const bytes of added) writer.flag(bytes !== undefined);
    for (const bytes of added) if (bytes) writer.octets(bytes);
  };
}

/** Makes a function that takes the whole sequence, and returns the bytes of this addition if it is present. */
function additionEncoder(
  { name, layout, group }: Addition,
  edition: Edition,
): (whole: Record<string, unknown>) => Buffer | undefined {
  const readings = [encoderFor(layout, edition)];
  if (!group)
    return (whole) => (whole[name] === undefined ? undefined : inField(name, () => encodeWhole(readings, whole[name])));
  return (whole) => {
    const given = group.flatMap((field) => (whole[field.name] === undefined ? [] : [[field.name, whole[field.name]]]));
    return given.length > 0 ? encodeWhole(readings, Object.fromEntries(given)) : undefined;
  };
}

function laterAlternative(): Encoder {
  const fieldsOf = expectFields(["index", "value"]);
  return (writer, value) => {
    const [index, hex] = fieldsOf(value);
    writer.smallNumber(inField("index", () => expectInteger(index, 0)));
    writer.octets(inField("value", () => expectHex(hex)));
  };
}

function choice({ alternatives, extensible, additions }: ShapeOf<"choice">, edition: Edition): Encoder {
  const options = members([...alternatives, ...additions], edition);
  const width = widthFor(alternatives.length);
  const expected = `exactly one of ${options.map((option) => option.name).join(", ")}`;
  if (extensible)
    options.push({ name: "extension", optional: false, place: options.length, encode: laterAlternative() });
  const fieldsOf = expectFields(options.map((option) => option.name));
  return (writer, value) => {
    const values = fieldsOf(value);
    const [chosen, another] = options.filter(({ place }) => values[place] !== undefined);
    if (!chosen || another) throw new EncodeError(`must have ${expected}`);
    const { name, place, encode } = chosen;
    const index = place - alternatives.length;
    if (extensible) writer.flag(index >= 0);
    if (index < 0) writer.bits(place, width);
    if (index < 0 || index === additions.length) return encodeAt(name, encode, writer, values[place]);
    writer.smallNumber(index);
    writer.octets(inField(name, () => encodeWhole([encode], values[place])));
  };
}

function regional(shape: ShapeOf<"regional">, edition: Edition): Encoder {
  const readings = regionalReadings(shape, edition).map((reading) => encoderFor(reading, edition));
  const fieldsOf = expectFields(["regionId", "regExtValue"]);
  return (writer, value) => {
    const [id, inside] = fieldsOf(value);
    const regionId = inField("regionId", () => expectInteger(id, 0, 255));
    const structured = regionId === ADD_GRP_C && readings.length > 0 && typeof inside !== "string";
    writer.bits(regionId, 8);
    writer.octets(inField("regExtValue", () => (structured ? encodeWhole(readings, inside) : expectHex(inside))));
  };
}
