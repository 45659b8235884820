import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readTopology } from "../../src/formats/itf/read.js";
import { identify } from "../../src/formats/open.js";
import { decodeMessage } from "../../src/its/message.js";
import { UsageError } from "../../src/kit/errors.js";
import { diffDeclarations } from "../../src/map/declaration-diff.js";
import { diffMaps } from "../../src/map/diff.js";
import { faultsOf } from "../../src/map/faults.js";
import { crossing, mapOf, TLC, TOPOLOGY } from "./support.js";

async function read(content, name = "plan.xml") {
  const warnings = [];
  const file = await identify(Readable.from([Buffer.from(content)]), name);
  const topology = await readTopology(file, { onDamage: (text) => warnings.push(text) });
  return { ...topology, format: file.format?.name, warnings };
}

const whole = await read(TOPOLOGY);
const essence = ({ format, tlc, streets, mapem, intersections, warnings }) => [
  format,
  tlc,
  streets,
  mapem,
  intersections,
  warnings,
];
const fromMapem = ({ map }) => diffMaps(map, mapOf(crossing()), { isConverted: true });

describe("a topology file", () => {
  it("gives its TLC, its declarations and the MAPEM that is made from it", () => {
    expect(whole).toMatchObject({ format: "itf", tlc: TLC, name: "VRI071", streets: "Ringweg - Café & Kerkstraat" });
    expect([whole.version, whole.time, whole.warnings]).toEqual(["7", Date.UTC(2026, 0, 15, 9), []]);
    const [{ groups, conflicts }] = whole.intersections;
    expect(groups.get(5)).toEqual({ name: "38", minGreenMs: 6000, minAmberMs: 2000, minRedMs: 2000 });
    expect(conflicts.join(" ")).toBe("1,2 1,5 2,3 2,5 3,5");
    expect(fromMapem(whole)).toEqual([]);
    expect(decodeMessage(whole.mapem).map.intersections[0]).toMatchObject({
      name: "Ringweg",
      speedLimits: [{ type: "vehicleMaxSpeed", speed: 694 }],
    });
  });

  it.each([
    ["a byte order mark and CRLF", `\ufeff${TOPOLOGY.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\ufeff${TOPOLOGY}`, "utf16le")],
    ["Windows-1252", Buffer.from(TOPOLOGY, "latin1")],
    ["gzip", gzipSync(TOPOLOGY)],
    ["a namespace prefix", TOPOLOGY.replace(/<(\/?)(?=\w)/g, "<$1itf:")],
    ["CDATA and spaces", TOPOLOGY.replace("7919004A", "\n <![CDATA[7919004A]]> ")],
    ["an external DTD", TOPOLOGY.replace("<topology>", '<!DOCTYPE topology SYSTEM "missing.dtd"><topology>')],
  ])("reads the same with %s", async (_, content) => {
    expect(essence(await read(content))).toEqual(essence(whole));
  });

  it("takes the TLC from the file's name if the file names none", async () => {
    const { tlc } = await read(TOPOLOGY.replace("7919004A", ""), "20260115_7919004B_VRI.xml");
    expect(tlc).toBe("7919004b");
  });

  it.each(
    [
      ['<!DOCTYPE topology [<!ENTITY a SYSTEM "secret.txt">]><topology>&a;</topology>', "it declares XML entities"],
      [`<topology>${"<a>".repeat(100_000)}`, "nested deeper than the limit of 64 levels"],
      [`<topology>${" ".repeat(17 << 20)}`, "over the limit of 16"],
      ["<topology><mapData/></topology>", "mapData has no msgIssueRevision"],
      ["<topology/>", "it has no lanes"],
      [
        TOPOLOGY.replace("<laneID>2<", "<laneID>300<"),
        'genericLane[2]/laneID is "300", and must be a whole number from 0 to 255',
      ],
      [TOPOLOGY.replace("<directionalUse>10", "<directionalUse>in"), "must be 2 ones and zeros"],
    ].map(([content, cause]) => ({ content, cause })),
  )("is refused with the cause: $cause", async ({ content, cause }) => {
    await expect(read(content)).rejects.toThrow(cause);
  });

  it("gives what is whole when cut, with one warning, and nothing that would accuse a TLC", async () => {
    const cutAt = fc.integer({ min: TOPOLOGY.indexOf("</genericLane>") + 14, max: TOPOLOGY.length - 2 });
    const property = fc.asyncProperty(cutAt, async (length) => {
      const text = TOPOLOGY.slice(0, length);
      const cut = await read(text);
      expect(cut.warnings).toEqual([expect.stringContaining("cut short")]);
      expect(cut.map.intersections[0].lanes).toHaveLength(text.split("</genericLane>").length - 1);
      expect([...fromMapem(cut), ...faultsOf(cut.map), ...diffDeclarations(whole, cut)]).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it("is read or refused in words, whatever is flipped and wherever it is cut", async () => {
    const bytes = Buffer.from(TOPOLOGY);
    const flips = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(7)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(flips, fc.nat(2 * bytes.length), async (bits, length) => {
      const damaged = Buffer.from(bytes);
      for (const [at, bit] of bits) damaged[at] ^= 1 << bit;
      const result = await read(damaged.subarray(0, length)).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(UsageError);
      else expect(result.warnings.length).toBeLessThanOrEqual(1);
    });
    await fc.assert(property, { seed: 2, numRuns: 300 });
  });

  it("is compared with another in its declarations too", async () => {
    const other = TOPOLOGY.replace("<minGreenTime>60", "<minGreenTime>45").replace(
      /<(from|to)SignalGroup>2<\/\w+><\w+>3<|<fromSignalGroup>3<\/\w+><\w+>2</g,
      "<fromSignalGroup>2</fromSignalGroup><toSignalGroup>4<",
    );
    expect(diffDeclarations(whole, await read(other)).map(({ text }) => text)).toEqual([
      "signal group 1 changed its minimum green from 6 s to 4.5 s",
      "the conflict between 02 and 05 was removed",
      "the conflict between 02 and 07 was added",
    ]);
  });
});
