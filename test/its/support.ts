import { readFileSync } from "node:fs";
import fc from "fast-check";
import { CATALOGUE } from "../../src/its/catalogue.js";
import type { Edition, Range, Shape } from "../../src/its/uper/layout.js";
import { isFixed, regionalReadings } from "../../src/its/uper/rules.js";

/** Random messages with their values, encoded by pycrate. */
export const KNOWN = ["messages", "ivim"]
  .flatMap((name) =>
    readFileSync(new URL(`../fixtures/${name}.ndjson`, import.meta.url), "utf8")
      .trim()
      .split("\n"),
  )
  .map((line) => JSON.parse(line))
  .map(({ type, version, hex, message }) => ({ type, version, message, bytes: Buffer.from(hex, "hex") }));

/** Bytes from a text of 0 and 1, padded with zeros. Spaces are for the reader. */
export function bits(text: string): Buffer {
  const octets = text.replace(/\s/g, "").match(/.{1,8}/g) ?? [];
  return Buffer.from(octets.map((octet) => Number.parseInt(octet.padEnd(8, "0"), 2)));
}

/** A fresh SPATEM of one signal group, with `event` merged into its one event. */
export function spatem(protocolVersion = 1, event = {}): any {
  const group = { signalGroup: 1, "state-time-speed": [{ eventState: "stop-And-Remain", ...event }] };
  return {
    header: { protocolVersion, messageId: 4, stationId: 7 },
    spat: { intersections: [{ id: { id: 11 }, revision: 0, status: "0200", states: [group] }] },
  };
}

/** Each type and version. */
export const KINDS = CATALOGUE.flatMap(({ type, id, layout }) =>
  [1, 2].map((version) => ({ type, id, version, layout })),
);

interface Options {
  /** Keep to what Wireshark 4.0 knows and can show: nothing from a later standard, and text of letters. */
  plain: boolean;
}

export function arbitraryMessage({ id, version, layout }: (typeof KINDS)[number], options: Options): fc.Arbitrary<any> {
  return arbitraryValue(layout, version === 1 ? "early" : "current", options).map((message) => ({
    ...message,
    header: { ...message.header, protocolVersion: version, messageId: id },
  }));
}

const hex = (minLength: number, maxLength: number) =>
  fc.uint8Array({ minLength, maxLength }).map((bytes) => Buffer.from(bytes).toString("hex"));

const letter = fc.constantFrom(..."abcXYZ");

const text = (unit, { min, max }: Range) =>
  fc.string({ unit, minLength: min, maxLength: Math.min(max, 500), size: "max" });

function arbitraryValue(shape: Shape, edition: Edition, options: Options): fc.Arbitrary<any> {
  const inner = (layout: Shape) => arbitraryValue(layout, edition, options);
  const orLater = (extensible: boolean, root, later) =>
    extensible && !options.plain ? fc.oneof({ arbitrary: root, weight: 5 }, { arbitrary: later, weight: 1 }) : root;
  switch (shape.kind) {
    case "boolean":
      return fc.boolean();
    case "null":
      return fc.constant(null);
    case "absent":
      return fc.constant(undefined);
    case "unboundedOctets":
      return hex(options.plain ? 1 : 0, 9);
    case "integer": {
      const { min, max, extensible } = shape.range;
      return orLater(extensible, fc.bigInt(BigInt(min), BigInt(max)).map(Number), fc.maxSafeInteger());
    }
    case "unboundedInteger":
      return options.plain ? fc.integer() : fc.maxSafeInteger();
    case "enumerated": {
      const later = fc.integer({ min: shape.additions.length, max: 300 }).map((index) => `extension-${index}`);
      return orLater(
        shape.extensible,
        fc.constantFrom(...shape.names, ...(options.plain ? [] : shape.additions)),
        later,
      );
    }
    case "bitString": {
      const run = (minLength: number, maxLength: number) =>
        fc.string({ unit: fc.constantFrom("0", "1"), minLength, maxLength, size: "max" });
      return orLater(shape.size.extensible, run(shape.size.min, shape.size.max), run(0, 150)).map((digits) => {
        const value = bits(digits).toString("hex");
        return isFixed(shape.size) ? value : { value, length: digits.length };
      });
    }
    case "octetString":
      return hex(shape.size.min, shape.size.max);
    case "ia5String":
      return text(options.plain ? letter : "binary-ascii", shape.size);
    case "numericString":
      return text(fc.constantFrom(..." 0123456789"), shape.size);
    case "utf8String":
      return text(options.plain ? letter : "binary", shape.size);
    case "sequence": {
      const fields = options.plain ? shape.fields : [...shape.fields, ...shape.additions];
      const model = fields.map(({ name, layout, optional }) => [
        name,
        optional ? fc.option(inner(layout), { freq: 2, nil: undefined }) : inner(layout),
      ]);
      // A group of additions has no name, and its fields count as the outer ones.
      return fc
        .record(Object.fromEntries(model))
        .map(({ "": group, ...value }: any) =>
          Object.fromEntries(Object.entries({ ...value, ...group }).filter(([, field]) => field !== undefined)),
        );
    }
    case "sequenceOf": {
      const { min, max, extensible } = shape.size;
      const item = inner(shape.item);
      // Lists nest five deep, so they stay short.
      const root = fc.array(item, { minLength: min, maxLength: Math.min(max, min + 2) });
      return orLater(extensible, root, fc.array(item, { maxLength: max + 3 }));
    }
    case "choice": {
      const root = fc.oneof(
        ...[...shape.alternatives, ...shape.additions].map(({ name, layout }) =>
          inner(layout).map((value) => ({ [name]: value })),
        ),
      );
      const later = fc
        .tuple(fc.integer({ min: shape.additions.length, max: 300 }), hex(1, 5))
        .map(([index, value]) => ({ extension: { index, value } }));
      return orLater(shape.extensible, root, later);
    }
    case "regional": {
      const [reading] = regionalReadings(shape, edition);
      const opaque = fc.tuple(fc.integer({ min: 4, max: 255 }), hex(1, 5));
      return (reading ? fc.oneof(opaque, fc.tuple(fc.constant(3), inner(reading))) : opaque).map(
        ([regionId, regExtValue]) => ({ regionId, regExtValue }),
      );
    }
    case "byEdition":
      return inner(shape.editions[edition]);
  }
}
