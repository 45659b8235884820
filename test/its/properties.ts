import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { writeMessageJson } from "../../src/its/json/message-json.js";
import { page } from "../../src/its/json/page.js";
import { FAILED, STAGE_SIZE } from "../../src/its/json/runtime.js";
import { safeJson } from "../../src/its/json/safe-json.js";
import { DecodeError, decodeMessage, encodeMessage, messageTypeOf } from "../../src/its/message.js";
import { arbitraryMessage, KINDS, KNOWN, spatem } from "./support.js";

function byCompiler(bytes: Buffer): string | undefined {
  const end = writeMessageJson(0, bytes, 0, bytes.length);
  return end === FAILED ? undefined : page.bytes.toString("utf8", 0, end);
}

function byDecoder(bytes: Buffer): string | undefined {
  try {
    return safeJson(decodeMessage(bytes));
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}

/** The properties of every type of message. `share` is the part of the random cases to try. */
export function describeMessages(share: number) {
  const runs = (count: number) => ({ seed: 19091, numRuns: Math.ceil(count * share) });

  describe.each(KINDS)("$type version $version", (kind) => {
    const known = KNOWN.filter(({ type, version }) => type === kind.type && version === kind.version);
    const samples = fc.constantFrom(...known.map(({ bytes }) => bytes));

    it("gives the known values on both paths, and the known bytes back", () => {
      expect(known.length).toBeGreaterThan(20);
      for (const { bytes, message } of known) {
        expect(messageTypeOf(bytes)).toBe(kind.type);
        expect(decodeMessage(bytes)).toStrictEqual(message);
        expect(byCompiler(bytes)).toBe(safeJson(message));
        expect(encodeMessage(message)).toEqual(bytes);
      }
    });

    it("round-trips any value on both paths", () => {
      const property = fc.property(arbitraryMessage(kind, { plain: false }), (message) => {
        const bytes = encodeMessage(message);
        expect(byDecoder(bytes)).toBe(safeJson(message));
        expect(byCompiler(bytes)).toBe(bytes.length > STAGE_SIZE ? undefined : safeJson(message));
      });
      fc.assert(property, runs({ MAPEM: 30, IVIM: 15 }[kind.type] ?? 100));
    });

    it("refuses any message that is cut short", () => {
      const property = fc.property(samples, fc.nat(), (whole, cut) => {
        const bytes = whole.subarray(0, cut % whole.length);
        expect(() => decodeMessage(whole, 0, bytes.length)).toThrow(DecodeError);
        expect(byCompiler(bytes)).toBeUndefined();
      });
      fc.assert(property, runs(100));
    });

    it("treats flipped bits alike on both paths", () => {
      const property = fc.property(samples, fc.array(fc.nat(), { minLength: 1, maxLength: 3 }), (whole, flips) => {
        const bytes = Buffer.from(whole);
        for (const flip of flips) bytes[2 + ((flip >>> 3) % (bytes.length - 2))] ^= 1 << (flip & 7);
        expect(byCompiler(bytes)).toBe(byDecoder(bytes));
      });
      fc.assert(property, runs(300));
    });

    it("treats random bytes alike on both paths", () => {
      const property = fc.property(fc.uint8Array({ maxLength: 200, size: "max" }), (body) => {
        const bytes = Buffer.from([kind.version, kind.id, ...body]);
        expect(byCompiler(bytes)).toBe(byDecoder(bytes));
      });
      fc.assert(property, runs(200));
    });

    it.each([0x00, 0x55, 0x7f, 0xc4, 0xff])("refuses a full stage of the byte %i", (byte) => {
      const bytes = Buffer.alloc(STAGE_SIZE, byte);
      bytes.set([kind.version, kind.id]);
      expect([byCompiler(bytes), byDecoder(bytes)]).toEqual([undefined, undefined]);
    });
  });

  it("has room on the page for a full stage of the wordiest items", () => {
    const message = spatem(2);
    const [intersection] = message.spat.intersections;
    const group = {
      signalGroup: 255,
      "state-time-speed": Array(16).fill({ eventState: "caution-Conflicting-Traffic" }),
    };
    message.spat.intersections = Array(4).fill({ ...intersection, states: Array(220).fill(group) });
    const bytes = encodeMessage(message);
    expect(bytes.length).toBeGreaterThan(STAGE_SIZE * 0.95);
    expect(byCompiler(bytes)).toBe(safeJson(message));
    expect(safeJson(message).length).toBeLessThan(page.bytes.length / 4);
  });
}
