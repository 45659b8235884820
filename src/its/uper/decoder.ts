import { isUtf8 } from "node:buffer";
import { BitReader } from "./bit-reader.js";
import { DecodeError, MUST_BE_ABSENT, within } from "./errors.js";
import type { Edition, Range, Shape, ShapeOf } from "./layout.js";
import {
  ADD_GRP_C,
  describeRange,
  isFixed,
  LATER_VALUE_PREFIX,
  NUMERIC_ALPHABET,
  regionalReadings,
  widthFor,
  widthOf,
} from "./rules.js";

/** Reads one value in its JSON form, or throws a `DecodeError`. */
export type Decoder<T = unknown> = (reader: BitReader) => T;

export function decoderFor(shape: Shape, edition: Edition): Decoder {
  switch (shape.kind) {
    case "boolean":
      return (reader) => reader.flag();
    case "null":
      return () => null;
    case "absent":
      return () => {
        throw new DecodeError(MUST_BE_ABSENT);
      };
    case "unboundedOctets":
      return (reader) => reader.octets().toString("hex");
    case "integer":
      return integer(shape.range);
    case "unboundedInteger":
      return (reader) => reader.wholeNumber(true);
    case "enumerated":
      return enumerated(shape);
    case "bitString":
      return bitString(shape.size);
    case "octetString":
      return text(shape.size, (reader) => reader.bits(8).toString(16).padStart(2, "0"));
    case "ia5String":
      return text(shape.size, (reader) => String.fromCharCode(reader.bits(7)));
    case "numericString":
      return text(shape.size, (reader) => pick(NUMERIC_ALPHABET, reader.bits(4), "digit"));
    case "utf8String":
      return utf8String(shape.size);
    case "sequence":
      return sequence(shape, edition);
    case "sequenceOf":
      return list(shape.size, decoderFor(shape.item, edition));
    case "choice":
      return choice(shape, edition);
    case "regional":
      return regional(shape, edition);
    case "byEdition":
      return decoderFor(shape.editions[edition], edition);
  }
}

/**
 * Decodes by the first reading (one layout that the bytes may follow) that fits exactly. If none does, the first error
 * is thrown.
 */
export function decodeExactly(readings: readonly Decoder[], bytes: Uint8Array, start = 0, end = bytes.length): unknown {
  let failure: DecodeError | undefined;
  for (const decode of readings) {
    const reader = new BitReader(bytes, start, end);
    try {
      const value = decode(reader);
      const spare = reader.remaining >>> 3;
      if (reader.fits(decode === readings.at(-1))) return value;
      if (spare > 0)
        failure ??= new DecodeError(`the last field ends after ${end - start - spare} of ${end - start} bytes`);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      failure ??= error;
    }
  }
  throw failure;
}

function pick<T>(options: ArrayLike<T>, index: number, what: string): T {
  const option = options[index];
  if (option === undefined) throw new DecodeError(`${what} ${index} is outside 0 to ${options.length - 1}`);
  return option;
}

function bounded(range: Range, what: string): Decoder<number> {
  const { min, max } = range;
  const width = widthOf(range);
  return (reader) => {
    const value = min + reader.bits(width);
    if (value > max) throw new DecodeError(`${what} ${value} is outside ${describeRange(range)}`);
    return value;
  };
}

function integer(range: Range): Decoder<number> {
  const root = bounded(range, "value");
  return range.extensible ? (reader) => (reader.flag() ? reader.wholeNumber(true) : root(reader)) : root;
}

function enumerated({ names, extensible, additions }: ShapeOf<"enumerated">): Decoder<string> {
  const width = widthFor(names.length);
  return (reader) => {
    if (!(extensible && reader.flag())) return pick(names, reader.bits(width), "value");
    const index = reader.smallNumber();
    return additions[index] ?? `${LATER_VALUE_PREFIX}${index}`;
  };
}

function bitString(size: Range): Decoder {
  if (isFixed(size)) return (reader) => reader.run(size.min).toString("hex");
  const readLength = bounded(size, "length");
  return (reader) => {
    const bits = { value: "", length: 0 };
    const take = (count: number): void => {
      bits.value += reader.run(count).toString("hex");
      bits.length += count;
    };
    if (size.extensible && reader.flag()) reader.fragments(take);
    else take(readLength(reader));
    return bits;
  };
}

function text(size: Range, readUnit: Decoder<string>): Decoder<string> {
  const readLength = bounded(size, "length");
  return (reader) => {
    let value = "";
    for (let left = readLength(reader); left > 0; left--) value += readUnit(reader);
    return value;
  };
}

// The size limit of a UTF8String counts characters, not bytes, so PER encodes it as if it had no limit.
function utf8String(size: Range): Decoder<string> {
  return (reader) => {
    const bytes = reader.octets();
    if (!isUtf8(bytes)) throw new DecodeError("the text is not UTF-8");
    const value = bytes.toString();
    const { length } = [...value];
    if (length < size.min || length > size.max) {
      throw new DecodeError(`length ${length} is outside ${describeRange(size)}`);
    }
    return value;
  };
}

function sequence(shape: ShapeOf<"sequence">, edition: Edition): Decoder {
  const { extensible } = shape;
  const optionals = shape.fields.filter((field) => field.optional);
  const fields = shape.fields.map((field) => ({
    name: field.name,
    mask: field.optional ? 1 << (optionals.length - 1 - optionals.indexOf(field)) : 0,
    decode: decoderFor(field.layout, edition),
  }));
  const additions = shape.additions.map(({ name, layout, group }) => ({
    name,
    group,
    readings: [decoderFor(layout, edition)],
  }));
  return (reader) => {
    const extended = extensible && reader.flag();
    const present = reader.bits(optionals.length);
    const value: Record<string, unknown> = {};
    for (const { name, mask, decode } of fields) {
      try {
        if ((present & mask) === mask) value[name] = decode(reader);
      } catch (error) {
        throw within(name, error);
      }
    }
    if (!extended) return value;
    const encoded = reader.additions();
    for (const [index, { name, group, readings }] of additions.entries()) {
      const bytes = encoded.get(index);
      try {
        if (bytes && group) Object.assign(value, decodeExactly(readings, bytes));
        else if (bytes) value[name] = decodeExactly(readings, bytes);
      } catch (error) {
        throw group ? error : within(name, error);
      }
    }
    return value;
  };
}

function list(size: Range, decodeItem: Decoder): Decoder {
  const readLength = bounded(size, "length");
  // Items are added as they are read, so a false count allocates nothing.
  const append = (reader: BitReader, items: unknown[], count: number): void => {
    try {
      for (let left = count; left > 0; left--) items.push(decodeItem(reader));
    } catch (error) {
      throw within(items.length, error);
    }
  };
  return (reader) => {
    const items: unknown[] = [];
    if (size.extensible && reader.flag()) reader.fragments((count) => append(reader, items, count));
    else append(reader, items, readLength(reader));
    return items;
  };
}

function choice({ alternatives, extensible, additions }: ShapeOf<"choice">, edition: Edition): Decoder {
  const options = alternatives.map(({ name, layout }) => ({ name, decode: decoderFor(layout, edition) }));
  const added = additions.map(({ name, layout }) => {
    const readings = [decoderFor(layout, edition)];
    return { name, decode: (reader: BitReader) => decodeExactly(readings, reader.octets()) };
  });
  const width = widthFor(options.length);
  return (reader) => {
    const index = extensible && reader.flag() ? reader.smallNumber() : undefined;
    const chosen = index === undefined ? pick(options, reader.bits(width), "alternative") : added[index];
    if (!chosen) return { extension: { index, value: reader.octets().toString("hex") } };
    const { name, decode } = chosen;
    try {
      return { [name]: decode(reader) };
    } catch (error) {
      throw within(name, error);
    }
  };
}

function regional(shape: ShapeOf<"regional">, edition: Edition): Decoder {
  const readings = regionalReadings(shape, edition).map((reading) => decoderFor(reading, edition));
  return (reader) => {
    const regionId = reader.bits(8);
    const bytes = reader.octets();
    try {
      if (regionId === ADD_GRP_C && readings.length > 0)
        return { regionId, regExtValue: decodeExactly(readings, bytes) };
    } catch (error) {
      // An extension that we cannot read stays hex, and the rest of the message is still decoded.
      if (!(error instanceof DecodeError)) throw error;
    }
    return { regionId, regExtValue: bytes.toString("hex") };
  };
}
