import { describe, expect, it } from "vitest";
import { DecodeError, decodeMessage, EncodeError, encodeMessage, messageTypeOf } from "../../src/its/message.js";
import { NdjsonWriter } from "../../src/records/ndjson.js";
import { PayloadRecord } from "../../src/records/record.js";
import { spatem } from "./support.js";

const hex = (text: string) => Buffer.from(text, "hex");

function expectOnBothPaths(bytes: Buffer, message: unknown) {
  const record = new PayloadRecord(null, null, bytes, 0, bytes.length, null, null, null, null, null);
  expect(JSON.parse(new NdjsonWriter({ raw: false, decode: true }).write([record]).toString()).message).toEqual(
    message,
  );
  expect(decodeMessage(bytes)).toEqual(message);
}

function asVersion1(message): [Buffer, unknown] {
  const bytes = encodeMessage(message);
  bytes[0] = 1;
  return [bytes, { ...message, header: { ...message.header, protocolVersion: 1 } }];
}

describe("the header", () => {
  it.each([
    ["010400000000", "SPATEM"],
    ["020600000000", "IVIM"],
    ["020300000000", "UNKNOWN"],
    ["0104000000", "UNKNOWN"],
    ["", "UNKNOWN"],
  ])("of %j says %s", (bytes, type) => {
    expect(messageTypeOf(hex(bytes))).toBe(type);
  });

  it("is read within a range", () => {
    const bytes = Buffer.concat([hex("ffff"), encodeMessage(spatem()), hex("ffff")]);
    expect(messageTypeOf(bytes, 2, 8)).toBe("SPATEM");
    expect(decodeMessage(new Uint8Array(bytes), 2, bytes.length - 2)).toEqual(spatem());
  });

  it.each([
    ["0104", "header: needs 6 bytes, and the message has 2"],
    ["02630000000000", "header.messageId: there is no layout for the unknown message id 99"],
    ["03040000000000", "header.protocolVersion: there is no layout for SPATEM version 3, only for 1 and 2"],
  ])("of %s cannot be decoded", (bytes, reason) => {
    expect(() => decodeMessage(hex(bytes))).toThrow(DecodeError);
    expect(() => decodeMessage(hex(bytes))).toThrow(reason);
  });
});

it("names the field at which decoding failed", () => {
  const bytes = encodeMessage(spatem(1, { timing: { minEndTime: 0 } }));
  const path = "spat.intersections[0].states[0].state-time-speed[0].timing.minEndTime";
  expect(() => decodeMessage(bytes.subarray(0, -1))).toThrow(
    expect.objectContaining({ name: "DecodeError", path, message: `${path}: the bytes end before this field does` }),
  );
});

describe("version 1", () => {
  const advice = (version: number, confidence: unknown) =>
    spatem(version, {
      speeds: [
        { type: "greenwave", confidence, distance: 120 },
        { type: "none", confidence },
      ],
    });

  it("reads an advisory speed's confidence in 7 bits", () => {
    expectOnBothPaths(encodeMessage(advice(1, 100)), advice(1, 100));
  });

  it("reads it in 3 bits when only that fits, and writes it so", () => {
    const [bytes, message] = asVersion1(advice(2, "prec1ms"));
    expectOnBothPaths(bytes, message);
    expect(encodeMessage(advice(1, "prec1ms"))).toEqual(bytes);
  });

  it("leaves the 7 bits out of version 2", () => {
    expect(() => encodeMessage(advice(2, 100))).toThrow(/confidence: expected one of unavailable, /);
  });

  const answer = (protocolVersion: number, regExtValue: unknown): any => {
    const sigStatus = [{ inboundOn: { lane: 1 }, status: "rejected", regional: [{ regionId: 3, regExtValue }] }];
    return {
      header: { protocolVersion, messageId: 10, stationId: 7 },
      ssm: { second: 0, status: [{ sequenceNumber: 0, id: { id: 1 }, sigStatus }] },
    };
  };

  it("reads the AddGrpC of 2016, which version 2 does not", () => {
    // Bits 0, 1, then 127 as the offset of 5 from -122.
    const bytes = encodeMessage(answer(1, "5fc0"));
    expectOnBothPaths(bytes, answer(1, { synchToSchedule: 5 }));
    expect(encodeMessage(answer(1, { synchToSchedule: 5 }))).toEqual(bytes);
    expect(encodeMessage(answer(2, { synchToSchedule: 5 }))).toEqual(encodeMessage(answer(2, "4fe0")));
  });

  it.each([{ rejectedReason: "ptPriorityDisabled" }, { synchToSchedule: 5, rejectedReason: "exceptionalCondition" }])(
    "reads the later AddGrpC %j when only that fits",
    (extension) => expectOnBothPaths(...asVersion1(answer(2, extension))),
  );

  it("reports the error of the reading that got furthest", () => {
    const message = advice(1, "prec1ms");
    message.spat.regional = [];
    expect(() => encodeMessage(message)).toThrow("spat.regional: has length 0, and must have 1 to 4");
  });
});

describe("encoding refuses", () => {
  const at = "spat.intersections[0]";
  it.each([
    [{ revision: undefined }, `${at}.revision: is missing`],
    [{ revision: 128 }, `${at}.revision: value 128 is outside 0 to 127`],
    [{ revision: 1.5 }, `${at}.revision: expected a whole number, not 1.5`],
    [{ revision: "1" }, `${at}.revision: expected a whole number, not "1"`],
    [{ moy: null }, `${at}.moy: expected a whole number, not null`],
    [{ id: { id: 1, regio: 2 } }, `${at}.id.regio: is not a field here; the fields are region, id`],
    [{ id: [] }, `${at}.id: expected an object, not a list`],
    [{ name: "" }, `${at}.name: has length 0, and must have 1 to 63`],
    [{ name: "é" }, `${at}.name: expected ASCII text, not "é"`],
    [{ status: "02" }, `${at}.status: expected 4 hex digits for 16 bits, not "02"`],
    [{ status: "02000" }, `${at}.status: expected two hex digits for each byte, not "02000"`],
    [{ status: "02zz" }, `${at}.status: expected bytes in hex, not "02zz"`],
    [{ states: {} }, `${at}.states: expected a list, not an object`],
    [{ maneuverAssistList: [{ connectionID: 1, waitOnStop: 1 }] }, "[0].waitOnStop: expected true or false, not 1"],
    [{ regional: [{ regionId: 1, regExtValue: {} }] }, "[0].regExtValue: expected bytes in hex, not an object"],
    [{ regional: [{ regionId: 3, regExtValue: { x: 1 } }] }, `${at}.regional[0].regExtValue.x: is not a field here`],
  ])("%j", (change, reason) => {
    const message = spatem();
    Object.assign(message.spat.intersections[0], change);
    expect(() => encodeMessage(message)).toThrow(EncodeError);
    expect(() => encodeMessage(message)).toThrow(reason);
  });

  const request = (id: unknown) => ({
    header: { protocolVersion: 2, messageId: 9, stationId: 7 },
    srm: { second: 0, requestor: { id } },
  });

  it.each([
    [null, "expected a message with a header, not null"],
    [{}, "header: is missing"],
    [{ header: { protocolVersion: 1 } }, "header.messageId: is missing"],
    [
      { header: { protocolVersion: 1, messageId: 99 } },
      "header.messageId: there is no layout for the unknown message id 99",
    ],
    [
      { ...spatem(), header: { protocolVersion: 1, messageId: 2 } },
      "spat: is not a field here; the fields are header, cam",
    ],
    [request({}), "srm.requestor.id: must have exactly one of entityID, stationID"],
    [request({ stationID: 1, entityID: "00000000" }), "srm.requestor.id: must have exactly one of"],
  ])("a message for which: $1", (message: any, reason) => {
    expect(() => encodeMessage(message)).toThrow(EncodeError);
    expect(() => encodeMessage(message)).toThrow(reason);
  });
});
