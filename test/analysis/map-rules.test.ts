import { Readable } from "node:stream";
import { describe, expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../../src/analysis/rules/index.js";
import { readTopology } from "../../src/formats/itf/read.js";
import { identify } from "../../src/formats/open.js";
import { crossing, halves, ID, lane, mapemOf, TOPOLOGY, to } from "../map/support.js";
import { at, check, closed, connected, GREEN, RED, record, spatems } from "./support.js";

const topology = await readTopology(await identify(Readable.from([Buffer.from(TOPOLOGY)]), "plan.xml"), {});
const topologyOf = () => topology;

const sent = (seconds, geometry, rest) => record(seconds, 5, { map: mapemOf(geometry, rest).map });
const parts = (seconds, change, first = 21) =>
  halves(change).map((half, index) => sent(seconds + index, half, { layerID: first + index }));
const judged = (rule, records, options) =>
  check([connected(0), ...records.flat(), closed(100)], { rules: [rule], ...options });

/** SPATEMs without names, in which `greensAt` gives the groups that have protected green. */
function signals(until, greensAt) {
  const statesAt = (second) =>
    [1, 2, 3, 4, 5].map((signalGroup) => ({
      signalGroup,
      "state-time-speed": [{ eventState: greensAt(second).includes(signalGroup) ? GREEN : RED }],
    }));
  return spatems(1, until, (second) => ({ state: { id: ID, states: statesAt(second) } }));
}

describe("map-invalid", () => {
  const broken = crossing({ lanes: { 13: null }, laneWidth: undefined });

  it("names each kind of fault once, however often the MAPEM is repeated", () => {
    const [finding] = judged("map-invalid", [sent(0, broken), sent(10, broken)]);
    expect(finding).toMatchObject({
      severity: "error",
      isOpen: true,
      message:
        "In the MAPEM, lane 1 connects to lane 13, which does not exist (and 1 more like it); there is no laneWidth",
      details: { faults: [{ laneID: 1 }, { laneID: 4 }, { fault: "no-lane-width", severity: "warning" }] },
    });
    expect(finding.evidence.examples.map(({ time }) => time)).toEqual([at(0.01), at(0.01)]);
  });

  it("remembers a faulty map that was replaced, and closes", () => {
    const findings = judged("map-invalid", [sent(0, broken), sent(5, crossing({ revision: 2 }))]);
    expect(findings).toMatchObject([{ severity: "error", isOpen: false }]);
  });

  it.each([21, 1])("waits for the parts of a map, numbered from %d, also while they change", (first) => {
    const renumbered = { lanes: { 3: lane(3, "in", "2,-12 2,-80", [to(12, 3)]), 11: lane(12, "out", "2,12 2,40") } };
    const maps = [parts(0, {}, first), parts(30, renumbered, first), parts(60, { revision: 2 }, first)];
    expect(judged("map-invalid", maps)).toEqual([]);
  });
});

describe("map-changed", () => {
  const moved = { lanes: { 11: lane(11, "out", "2,12 7,40", [], { egressApproach: 1 }) } };

  it("says what changed under the same revision", () => {
    const [finding] = judged("map-changed", [sent(0, crossing()), sent(20, crossing(moved))]);
    expect(finding).toMatchObject({
      severity: "warning",
      message: "The MAPEM changed and kept its revision: lane 11 moved by up to 5 m",
      evidence: { examples: [{ time: at(20.01), happened: "lane 11 moved by up to 5 m" }] },
    });
    expect(judged("map-changed", [parts(0), parts(20, moved)])).toMatchObject([{ evidence: { count: 1 } }]);
  });

  it("passes a new revision, a new time stamp, and parts that take turns", () => {
    const stamped = [1, 2].map((timeStamp) => sent(timeStamp, crossing(), { timeStamp }));
    expect(judged("map-changed", [stamped, sent(20, crossing({ ...moved, revision: 2 }))])).toEqual([]);
    expect(judged("map-changed", [parts(0), parts(10), parts(20, { ...moved, revision: 2 })])).toEqual([]);
  });
});

describe("with a topology", () => {
  it("topology-mismatch passes the MAPEM that is made from it, whole or in parts", () => {
    expect(judged("topology-mismatch", [sent(0, crossing()), parts(20, { revision: 2 })], { topologyOf })).toEqual([]);
  });

  it("topology-mismatch reports a connection under another signal group", () => {
    const lanes = { 22: lane(22, "both", "6,9 8,9", [to(21, 4)], { type: { crosswalk: "0000" } }) };
    expect(judged("topology-mismatch", [sent(0, crossing({ lanes }))], { topologyOf })).toMatchObject([
      {
        severity: "error",
        message: expect.stringContaining("the connection from lane 22 to lane 21 changed its signal group from 5 to 4"),
        details: { file: "plan.xml", version: "7" },
      },
    ]);
  });

  it("the declared conflicts and names replace those of the geometry", () => {
    const pairs = (greens, options, maps = [sent(0, crossing())]) =>
      judged("conflicting-greens", [maps, signals(5, () => greens)], options).flatMap(({ details }) => details.pairs);
    expect([pairs([1, 4]), pairs([2, 5])]).toEqual([[["#1", "#4"]], []]);
    expect([pairs([1, 4], { topologyOf }), pairs([2, 5], { topologyOf })]).toEqual([[], [["02", "38"]]]);
    expect(pairs([2, 5], { topologyOf }, [])).toEqual([["02", "38"]]);
  });

  it("the declared minimum green replaces our default, but not the user's limit", () => {
    const records = [sent(0, crossing()), signals(20, (second) => (second >= 5 && second < 9 ? [5] : []))];
    const short = (options) =>
      judged("state-length", records, options).map(({ evidence }) => evidence.examples[0].announced);
    expect([short(), short({ topologyOf })]).toEqual([[], ["green for at least 6s"]]);
    expect(short({ topologyOf, limits: { ...DEFAULT_LIMITS, minGreen: 3000 } })).toEqual([]);
  });
});
