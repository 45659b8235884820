import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodeDatagram, encodeFrame } from "../../src/protocol/datagram.js";
import { decodeEnvelope, encodeEnvelope } from "../../src/protocol/envelope.js";
import { FrameReader, ProtocolError } from "../../src/protocol/frame.js";

import { hex } from "../support/wire.js";

function read(...chunks) {
  const reader = new FrameReader();
  const frames = [];
  for (const chunk of chunks) reader.push(chunk, (bytes, start, end) => frames.push(bytes.toString("hex", start, end)));
  return frames;
}

// Written out from the specification's tables. 0x0000019cad9d1d7d is 1772439281021.
const T = 1772439281021;
const SPECIFIED = [
  ["aabb 0001 00", { type: "keepAlive" }],
  ["aabb 0004 01 2d6162", { type: "token", token: "-ab" }],
  ["aabb 0001 02", { type: "bye", reason: "" }],
  ["aabb 0003 02 6f6b", { type: "bye", reason: "ok" }],
  ["aabb 0001 03", { type: "reconnect" }],
  [
    "aabb 000c 04 01 0000019cad9d1d7d 0323",
    { type: "payload", tlc: null, payloadType: 1, origin: T, payload: hex("0323") },
  ],
  [
    "aabb 0013 05 746c633100000000 10 0000019cad9d1d7d ff",
    { type: "payload", tlc: "tlc1", payloadType: 0x10, origin: T, payload: hex("ff") },
  ],
  ["aabb 0009 06 0000019cad9d1d7d", { type: "timestampsRequest", t0: T }],
  [
    "aabb 0019 07 0000019cad9d1d7d 0000019cad9d1d7e 0000019cad9d1d7f",
    { type: "timestampsResponse", t0: T, t1: T + 1, t2: T + 2 },
  ],
];

describe("datagrams", () => {
  it.each(SPECIFIED)("reads and writes %s", (text, datagram) => {
    const frame = hex(text);
    expect(decodeDatagram(frame, 4, frame.length)).toEqual(datagram);
    expect(encodeFrame(datagram)).toEqual(frame);
  });

  it("tells unknown from cut datagrams", () => {
    expect(decodeDatagram(hex("42 00"), 0, 2).type).toBe("unknown");
    expect(decodeDatagram(hex("06 00"), 0, 2)).toEqual({
      type: "malformed",
      reason: expect.stringContaining("at least 9"),
    });
  });

  it("refuses what no frame or identifier field can hold", () => {
    const datagram = { type: "payload", tlc: "a", payloadType: 1, origin: 0, payload: Buffer.alloc(65_517) };
    expect(encodeFrame(datagram)).toHaveLength(65_539);
    expect(() => encodeFrame({ ...datagram, payload: Buffer.alloc(65_518) })).toThrow(/does not fit/);
    expect(() => encodeFrame({ ...datagram, tlc: "NLZH00230" })).toThrow(/not a TLC identifier/);
  });
});

describe("framing", () => {
  it("reads the specification's example", () => {
    expect(read(hex("01 aabb0001 00 aabb0004 04010323"))).toEqual(["00", "04010323"]);
  });

  it("gives the same frames across any split", () => {
    const bodies = fc.array(fc.uint8Array({ minLength: 1, maxLength: 300 }), { maxLength: 12 });
    const property = fc.property(bodies, fc.array(fc.nat(40), { maxLength: 200 }), (datagrams, sizes) => {
      const frames = datagrams.flatMap((body) => [Buffer.of(0xaa, 0xbb, body.length >> 8, body.length), body]);
      let rest = Buffer.concat([Buffer.of(1), ...frames]);
      const chunks = sizes.map((size) => {
        const chunk = rest.subarray(0, size);
        rest = rest.subarray(size);
        return chunk;
      });
      expect(read(...chunks, rest)).toEqual(datagrams.map((body) => Buffer.from(body).toString("hex")));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("reads a frame of 65,535 bytes", () => {
    expect(read(hex("01 aabbffff"), Buffer.alloc(65_535))[0]).toHaveLength(2 * 65_535);
  });

  it.each([
    ["02", /protocol version 0x02/],
    ["01 aabc0001 00", /begins with 0xaabc/],
    ["01 aabb0000", /empty frame/],
  ])("refuses %s, whole or byte by byte", (text, reason) => {
    expect(() => read(hex(text))).toThrow(reason);
    expect(() => read(...[...hex(text)].map((byte) => Buffer.of(byte)))).toThrow(ProtocolError);
  });
});

describe("the monitor envelope", () => {
  const bytes = hex("00000002 6162 0000019cad9d1d7d 0000019cad9d1d7f 01 cafe");
  const header = { publisher: "ab", published: T, sent: T + 2, payloadType: 1 };

  it("reads and writes the specified layout", () => {
    expect(decodeEnvelope(bytes, 0, bytes.length)).toEqual({
      ...header,
      publisher: { start: 4, end: 6 },
      payloadStart: 23,
    });
    expect(encodeEnvelope(header, hex("cafe"))).toEqual(bytes);
  });

  it("says why one is malformed", () => {
    expect(decodeEnvelope(bytes, 0, 20)).toMatch(/needs at least 21/);
    expect(decodeEnvelope(hex(`ffffffff${"00".repeat(20)}`), 0, 24)).toMatch(/token of 4294967295 bytes/);
  });
});
