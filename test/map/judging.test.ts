import { describe, expect, it } from "vitest";
import { diffMaps } from "../../src/map/diff.js";
import { faultsOf } from "../../src/map/faults.js";
import { TlcMap } from "../../src/map/tlc-map.js";
import { bytesOf, crossing, halves, ID, lane, mapOf, nodes, to } from "./support.js";

const faults = (map) => faultsOf(map).map(({ severity, text }) => `${severity}: ${text}`);
const computed = (id, referenceLaneId) =>
  lane(id, "out", { computed: { referenceLaneId, offsetXaxis: { small: 300 }, offsetYaxis: { small: 0 } } });
const west = (...connections) => ({
  lanes: { 4: lane(4, "in", "-12,-2 -80,-2", connections, { ingressApproach: 4 }) },
});

describe("faults", () => {
  it.each([
    [{ lanes: { 9: lane(14, "out", "0,0 1,1") } }, "error: lane id 14 occurs more than once"],
    [{ lanes: { 11: null } }, "error: lane 3 connects to lane 11, which does not exist"],
    [{ lanes: { 9: computed(9, 8) } }, "error: lane 9 is computed from lane 8, which does not exist"],
    [
      { lanes: { 8: computed(8, 11), 9: computed(9, 8) } },
      "error: lane 9 is computed from lane 8, which is computed itself",
    ],
    [{ refPoint: { lat: 0, long: 0 } }, "error: the reference point is unavailable or 0,0"],
    [{ refPoint: { lat: 900000001, long: 1800000001 } }, "error: the reference point is unavailable or 0,0"],
    [{ lanes: { 9: lane(9, "out", "5,5 5,5") } }, "error: lane 9 has no length"],
    [west(), "warning: ingress lane 4 has no connection"],
    [west(to(13, 4, { connectionID: 1 })), "warning: connection 1 is used with signal groups 1 and 4"],
    [west(to(13, 4), to(13, 4)), "warning: lane 4 has its connection to lane 13 more than once"],
    [{ lanes: { 255: lane(255, "out", "0,0 1,1") } }, "warning: lane id 255 is reserved"],
    [{ id: { id: 71 } }, "warning: the intersection id has no region"],
    [{ laneWidth: undefined }, "warning: there is no laneWidth"],
  ])("%#: finds just the one", (change, expected) => {
    expect(faults(mapOf(crossing(change)))).toEqual([expected]);
  });

  it("are none for what sound maps have", () => {
    const merging = nodes("-30,-2 -60,-5");
    merging.nodes[0].attributes = { localNode: ["mergePoint"] };
    const lanes = {
      ...west(to(13, 4), to(13, 6, { userClass: 1 }), to(99, 4, { remoteIntersection: { ...ID, id: 72 } })).lanes,
      7: lane(7, "in", merging),
      8: lane(8, "in", "9,9 9,20", [], { type: { bikeLane: "0000" } }),
      9: computed(9, 11),
    };
    expect(faults(mapOf(crossing({ lanes })))).toEqual([]);
  });

  it("do not count lanes that a missing part may hold", () => {
    const part = (layerID) => faultsOf(TlcMap.empty.with(bytesOf(halves()[0], { layerID })));
    expect(part(21)).toEqual([]);
    expect(part(1).map(({ severity }) => severity)).toEqual(["warning", "warning", "warning", "warning"]);
  });
});

describe("differences", () => {
  const words = (change, options) =>
    diffMaps(mapOf(crossing()), mapOf(crossing(change)), options).map(({ text }) => text);
  const north = (points, rest) => ({ lanes: { 11: lane(11, "out", points, [], { egressApproach: 1, ...rest }) } });
  const way = "the connection from lane 4 to lane";

  it.each([
    [{ revision: 2 }, ["the intersection changed its revision from 1 to 2"]],
    [{ id: { ...ID, id: 9 } }, ["the intersection changed its id from 31001/71 to 31001/9"]],
    [{ refPoint: { lat: 520001000, long: 50000000 } }, ["the reference point moved by 11 m, and 9 lanes with it"]],
    [{ lanes: { 4: null } }, ["signal group 4 was removed", "lane 4 was removed"]],
    [{ lanes: { 9: lane(9, "out", "0,0 1,1") } }, ["lane 9 was added"]],
    [north("2,12 4.5,40"), ["lane 11 moved by up to 2.5 m"]],
    [north("2,40 2,12"), ["lane 11 moved by up to 28 m"]],
    [north("2,12 2,20 2,40"), []],
    [north("2,12 2,40", { type: { bikeLane: "0000" } }), ["lane 11 changed its type from vehicle to bikeLane"]],
    [north("2,12 2,40", { overlays: [1] }), ["lane 11 changed its overlays"]],
    [west(to(11, 4, { connectionID: 4 })), [`${way} 13 was removed`, `${way} 11 was added`]],
    [
      west(to(13, 1, { connectionID: 4 })),
      ["signal group 4 was removed", `${way} 13 changed its signal group from 4 to 1`],
    ],
    [{ speedLimits: [{ type: "vehicleMaxSpeed", speed: 694 }] }, ["the intersection changed its speed limits"]],
    [{ laneSet: crossing().laneSet.toReversed() }, []],
  ])("%#: are put in words", (change, expected) => {
    expect(words(change)).toEqual(expected);
  });

  it("allow for what a conversion from a topology changes", () => {
    const converted = { revision: 9, name: "K71", id: { id: 71 }, ...north("2.3,12 2,40", { name: "out" }) };
    expect(words(converted, { isConverted: true })).toEqual([]);
    expect(words(north("2.7,12 2,40"), { isConverted: true })).toEqual(["lane 11 moved by up to 0.7 m"]);
  });

  it("do not count what a missing part may hold", () => {
    expect(diffMaps(mapOf(crossing()), TlcMap.empty.with(bytesOf(halves()[0], { layerID: 21 })))).toEqual([]);
  });
});
