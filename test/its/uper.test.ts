import { describe, expect, it } from "vitest";
import { compileWriter } from "../../src/its/json/compiler.js";
import { page } from "../../src/its/json/page.js";
import { FAILED, writeWhole } from "../../src/its/json/runtime.js";
import { decodeExactly, decoderFor } from "../../src/its/uper/decoder.js";
import { encoderFor, encodeWhole } from "../../src/its/uper/encoder.js";
import {
  bitString,
  boolean,
  choice,
  enumerated,
  extensible,
  ia5String,
  integer,
  numericString,
  optional,
  regional,
  type Shape,
  sequenceOf,
  unboundedInteger,
  utf8String,
  variableBitString,
} from "../../src/its/uper/layout.js";
import { bits } from "./support.js";

const decode = (shape: Shape, bytes: Buffer) => decodeExactly([decoderFor(shape, "current")], bytes);
const encode = (shape: Shape, value: unknown) => encodeWhole([encoderFor(shape, "current")], value);

function compiled(shape: Shape, bytes: Buffer): unknown {
  const end = writeWhole([compileWriter(shape, "current")], 0, bytes, 0, bytes.length);
  return end === FAILED ? "failed" : JSON.parse(page.bytes.toString("utf8", 0, end));
}

const Colour = extensible.enumerated(["red", "amber", "green"], ["blue"]);
const Grown = extensible.sequence({ a: optional(boolean) }, { b: optional(integer(0, 7)) });
const Pick = extensible.choice({ a: boolean, b: integer(0, 3) });
const Region = regional(extensible.sequence({ a: integer(0, 5) }));

// Written out from the rules of X.691.
const ENCODINGS: [string, Shape, unknown, string][] = [
  ["an integer below zero", integer(-4, 3), -1, "011"],
  ["an integer of 42 bits", integer(0, 2 ** 42 - 1), 2 ** 41 + 1, `1${"0".repeat(40)}1`],
  ["an extensible integer in its root", extensible.integer(1, 32), 32, "0 11111"],
  ["an extensible integer beyond its root", extensible.integer(1, 32), 128, "1 00000010 00000000 10000000"],
  ["an unbounded integer", unboundedInteger, -128, "00000001 10000000"],
  ["a longer unbounded integer", unboundedInteger, -129, "00000010 11111111 01111111"],
  ["an enumeration's root", Colour, "green", "0 10"],
  ["an enumeration's known addition", Colour, "blue", "1 0000000"],
  ["an enumeration's unknown addition", Colour, "extension-5", "1 0000101"],
  ["an enumeration's far addition", Colour, "extension-64", "1 1 00000001 01000000"],
  ["a fixed bit string", bitString(10), "ffc0", "1111111111"],
  ["a variable bit string", variableBitString(1, 14), { value: "a0", length: 3 }, "0010 101"],
  ["an extensible bit string in its root", extensible.bitString(8), { value: "81", length: 8 }, "0 10000001"],
  ["an extensible bit string beyond it", extensible.bitString(8), { value: "80", length: 2 }, "1 00000010 10"],
  ["an IA5String", ia5String(1, 4), 'A"\n', "10 1000001 0100010 0001010"],
  ["a NumericString", numericString(1, 16), "0 9", "0010 0001 0000 1010"],
  ["a UTF8String, counted in bytes", utf8String(1, 1), "é", "00000010 11000011 10101001"],
  ["an empty list", sequenceOf(boolean, 0, 3), [], "00"],
  ["an extensible list in its root", extensible.sequenceOf(boolean, 1, 4), [true, false], "0 01 10"],
  ["an extensible list beyond it", extensible.sequenceOf(boolean, 1, 2), [true, true, false], "1 00000011 110"],
  ["a sequence with nothing in it", Grown, {}, "0 0"],
  ["a sequence with a known addition", Grown, { a: true, b: 5 }, "1 1 1 0000000 1 00000001 10100000"],
  ["a choice", Pick, { b: 2 }, "0 1 10"],
  ["an unknown alternative", Pick, { extension: { index: 1, value: "ff" } }, "1 0000001 00000001 11111111"],
  ["AddGrpC", Region, { regionId: 3, regExtValue: { a: 5 } }, "00000011 00000001 01010000"],
  ["AddGrpC that does not decode", Region, { regionId: 3, regExtValue: "70" }, "00000011 00000001 01110000"],
  ["another region", Region, { regionId: 1, regExtValue: "50" }, "00000001 00000001 01010000"],
  [
    "a length of two bytes",
    Region,
    { regionId: 0, regExtValue: "00".repeat(128) },
    `00000000 10000000 10000000 ${"0".repeat(1024)}`,
  ],
];

it.each(ENCODINGS)("reads and writes %s", (_, shape, value, encoding) => {
  expect(decode(shape, bits(encoding))).toStrictEqual(value);
  expect(compiled(shape, bits(encoding))).toStrictEqual(value);
  expect(encode(shape, value)).toEqual(bits(encoding));
});

it.each([
  ["none of which we know", extensible.sequence({ a: boolean }), "1 1 0000001 01 00000001 11111111", { a: true }],
  ["after one that we know", Grown, "1 0 0000001 11 00000001 10100000 00000001 11111111", { b: 5 }],
  ["of which there are over 64", Grown, `1 0 1 01000001 ${"0".repeat(64)}1 00000001 11111111`, {}],
])("skips additions %s", (_, shape, encoding, value) => {
  const list = sequenceOf(shape, 2, 2);
  expect(decode(list, bits(encoding + encoding))).toStrictEqual([value, value]);
  expect(compiled(list, bits(encoding + encoding))).toStrictEqual([value, value]);
});

it.each([
  [integer(1, 5), "111", "value 8 is outside 1 to 5"],
  [enumerated(["a", "b", "c"]), "11", "value 3 is outside 0 to 2"],
  [choice({ a: boolean, b: boolean, c: boolean }), "11 0", "alternative 3 is outside 0 to 2"],
  [sequenceOf(boolean, 1, 3), "11 0000", "length 4 is outside 1 to 3"],
  [numericString(1, 1), "1011", "digit 11 is outside 0 to 10"],
  [utf8String(1, 9), "00000001 11111111", "the text is not UTF-8"],
  [utf8String(1, 9), "00000000", "length 0 is outside 1 to 9"],
  [unboundedInteger, "00000000", "the number has no bytes"],
  [unboundedInteger, `00000111 01${"0".repeat(54)}`, "a number of 7 bytes is too large for JSON"],
  [Region, "00000001 11000101", "0xc5 does not begin a length"],
  [Region, "00000001 11000100 00000000", "the bytes end before this field does"],
  [extensible.sequenceOf(boolean, 1, 2), "1 11000100 1111111", "[7]: the bytes end before this field does"],
  [Grown, "1 0 0000000 1 00000000", "b: the bytes end before this field does"],
  [boolean, "10000000 00000000", "the last field ends after 1 of 2 bytes"],
])("refuses a bad encoding (%#): $2", (shape, encoding, reason) => {
  expect(() => decode(shape, bits(encoding))).toThrow(reason);
  expect(compiled(shape, bits(encoding))).toBe("failed");
});

it.each([
  [bitString(2), "e0", 'expected only the leftmost 2 bits to be used, not "e0"'],
  [variableBitString(1, 4), { value: "00", length: 5 }, "length: value 5 is outside 1 to 4"],
  [numericString(1, 4), "+31", 'expected text of digits and spaces, not "+31"'],
  [utf8String(1, 4), "\ud800", "expected well-formed text"],
  [utf8String(1, 1), "éé", "has length 2, and must have 1"],
  [enumerated(["a"]), "extension-0", 'expected one of a, not "extension-0"'],
  [Grown, { b: 8 }, "b: value 8 is outside 0 to 7"],
])("refuses a bad value (%#): $2", (shape, value, reason) => {
  expect(() => encode(shape, value)).toThrow(reason);
});

describe("fragments", () => {
  it.each([
    [
      16383,
      [
        [0, 0xbf],
        [1, 0xff],
      ],
    ],
    [
      16384,
      [
        [0, 0xc1],
        [16385, 0],
      ],
    ],
    [
      5 * 16384 + 3,
      [
        [0, 0xc4],
        [65537, 0xc1],
        [81922, 3],
      ],
    ],
  ])("cut %i bytes where X.691 says", (size, marks) => {
    const value = { regionId: 1, regExtValue: "ab".repeat(size) };
    const bytes = encode(Region, value);
    expect(bytes.length).toBe(1 + size + marks.length);
    expect(marks.map(([at]) => [at, bytes[1 + at]])).toEqual(marks);
    expect(decode(Region, bytes)).toEqual(value);
  });

  it("hold the items of a list and the bits of a string", () => {
    const list = extensible.sequenceOf(boolean, 1, 2);
    const encoding = bits(`1 11000001 ${"1".repeat(16384)} 00000001 1`);
    const cases: [Shape, unknown][] = [
      [list, Array(16385).fill(true)],
      [extensible.bitString(8), { value: `${"ff".repeat(2048)}80`, length: 16385 }],
    ];
    for (const [shape, value] of cases) {
      expect(encode(shape, value)).toEqual(encoding);
      expect(decode(shape, encoding)).toEqual(value);
      expect(compiled(shape, encoding)).toEqual(value);
    }
  });
});
