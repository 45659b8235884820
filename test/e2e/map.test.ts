import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { bytesOf, captureOf, crossing, fileOf, halves, lane, TLC, TOPOLOGY, TOPOLOGY_PATH } from "../map/support.js";
import { runHere as run } from "../support/in-process.js";

describe("map show", () => {
  it("lists a topology's groups, and its declared conflicts beside those of the geometry", async () => {
    const { code, stdout } = await run(["map", "show", TOPOLOGY_PATH]);
    expect(code).toBe(0);
    expect(stdout).toContain(`${TLC}  VRI071  intersection 31001/71  Ringweg\nRingweg - Café & Kerkstraat\n`);
    expect(stdout).toMatch(/^38 +5 +foot +21 22 +6\/2\/2 s +11 02 05$/m);
    expect(stdout).toMatch(/^11 +07 +merge +1 > 13 +4 > 13 +no$/m);
    expect(stdout).toMatch(/^02 +38 +- +- +- +yes$/m);
  });

  it("gets a live map, with the names that the SPATEM gives its groups", async () => {
    const { json } = await run(["map", "show", "--demo", "--tlc", "NLZH0023", "--json"]);
    expect(json.groups[0]).toMatchObject({ tlc: "NLZH0023", signalGroup: 1, group: "02", kind: "motor" });
    expect([json.faults, json.conflicts.length > 10]).toEqual([[], true]);
  });

  it("gives CSV of a bare MAPEM", async () => {
    const path = fileOf("map.hex", bytesOf(crossing()).toString("hex"));
    const { stdout } = await run(["map", "show", path, "--list", "connections", "--format", "csv"]);
    expect(stdout.split(/\r?\n/).slice(0, 2)).toEqual([
      "tlc,name,intersection,connectionID,fromLane,toLane,toIntersection,maneuvers,signalGroup,group,userClass",
      ",,31001/71,1,1,13,,,1,#1,",
    ]);
  });

  it("gives GeoJSON of the last MAPEM in a capture", async () => {
    const input = captureOf([bytesOf(crossing()), bytesOf(crossing({ lanes: { 4: null } }))]);
    const { features } = (await run(["map", "show", "--input", input, "--format", "geojson"])).json;
    const count = (kind) => features.filter(({ properties }) => properties.kind === kind).length;
    expect(["intersection", "lane", "connection"].map(count)).toEqual([1, 8, 5]);
    expect(features[1]).toMatchObject({ properties: { tlc: TLC, laneID: 1 }, geometry: { type: "LineString" } });
    expect(features[1].geometry.coordinates.join(" ")).toBe("4.9999709,52.0001078 4.9999709,52.000719");
  });

  it("exits with 4 when there is no map", async () => {
    const { code, stderr } = await run(["map", "show", TOPOLOGY_PATH, "--tlc", "79190001"]);
    expect([code, stderr]).toEqual([4, expect.stringContaining("no MAPEM or topology of the selected TLCs")]);
  });
});

describe("map diff", () => {
  it("compares a topology on stdin with a capture", async () => {
    const moved = captureOf([
      bytesOf(crossing({ lanes: { 11: lane(11, "out", "2,12 5,40", [], { egressApproach: 1 }) } })),
    ]);
    const { code, stdout } = await run(["map", "diff", "-", moved, "--exit-code"], { input: TOPOLOGY });
    expect([code, stdout]).toEqual([
      6,
      expect.stringMatching(/intersection 31001\/71\n {2}~ lane 11 moved by up to 3 m\n$/),
    ]);
  });

  it("lists each change in a capture once all its parts are in", async () => {
    const parts = (change) => halves(change).map((half, index) => bytesOf(half, { layerID: 21 + index }));
    const input = captureOf([...parts(), ...parts(), ...parts({ revision: 2, lanes: { 22: null } })]);
    const { code, json } = await run(["map", "diff", "--input", input, "--json"]);
    expect([code, ...json.map(({ time, message }) => `${time} ${message}`)]).toEqual([
      0,
      "2026-03-02T08:05:00.000Z the intersection changed its revision from 1 to 2",
      "2026-03-02T08:05:00.000Z lane 22 was removed",
    ]);
  });
});

it("decode and replay read a topology as its MAPEM", async () => {
  for (const command of [["decode"], ["stream", "replay"]]) {
    const { lines } = await run([...command, TOPOLOGY_PATH, "--json"]);
    expect(lines).toMatchObject([{ tlc: TLC, type: "MAPEM", message: { header: { stationId: 0x7919004a } } }]);
  }
});

describe("--itf", () => {
  const check = (input, ...itf) =>
    run(["stream", "check", "--input", input, "--only", "topology-mismatch", "--json", "--itf", ...itf]);

  it("finds each TLC's newest topology in a folder, and leaves out what is unusable", async () => {
    const folder = dirname(fileOf("notes.txt", "approved in January"));
    writeFileSync(join(folder, "a.xml"), TOPOLOGY.replace("2026-01-15", "2025-01-15").replace("VRI071", "old"));
    writeFileSync(join(folder, "b.itf"), TOPOLOGY);
    writeFileSync(join(folder, "c.xml"), "<topology/>");
    const { code, json, stderr } = await check(captureOf([bytesOf(crossing({ lanes: { 4: null } }))]), folder);
    expect([code, json.tlcs[0].name, json.tlcs[0].streets]).toEqual([6, "VRI071", "Ringweg - Café & Kerkstraat"]);
    expect(json.findings).toMatchObject([
      { examples: [{ happened: "signal group 4 was removed; lane 4 was removed" }] },
    ]);
    expect(stderr).toMatch(/c\.xml: it has no lanes.*a\.xml is left out/s);
  });

  it("does not parse a folder's files for TLCs that are not selected", async () => {
    const folder = dirname(fileOf("own.xml", TOPOLOGY));
    writeFileSync(join(folder, "other.xml"), "<topology><tlcIdentifier>79190001</tlcIdentifier></topology>");
    const capture = captureOf([bytesOf(crossing())]);
    const { json, stderr } = await check(capture, folder, "--tlc", TLC);
    expect(json.tlcs[0].name).toBe("VRI071");
    expect(stderr).not.toContain("other.xml");
    expect((await check(capture, folder)).stderr).toContain("other.xml: it has no lanes");
  });

  it("names a TLC that has no topology, and refuses a file that is none", async () => {
    const other = captureOf([bytesOf(crossing())], "79190001");
    expect((await check(other, TOPOLOGY_PATH)).stderr).toContain(`no topology for 79190001. Its files are for ${TLC}`);
    expect(await check(other, other)).toMatchObject({ code: 2, stderr: expect.stringContaining("but a capture") });
  });
});

it("stream top gives each TLC as a point with its status", async () => {
  const input = captureOf([bytesOf(crossing({ lanes: { 11: null } }))]);
  const { json } = await run(["stream", "top", "--input", input, "--only", "map-invalid", "--format", "geojson"]);
  expect(json.features).toMatchObject([
    {
      geometry: { type: "Point", coordinates: [5, 52] },
      properties: { tlc: TLC, status: "error", rules: "map-invalid" },
    },
  ]);
});
