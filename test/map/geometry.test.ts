import { describe, expect, it } from "vitest";
import { requestedGroups } from "../../src/map/access.js";
import { meetingInUse } from "../../src/map/conflicts.js";
import { Plane } from "../../src/map/plane.js";
import { TlcMap } from "../../src/map/tlc-map.js";
import { bytesOf, crossing, halves, ID, lane, mapOf, REVOCABLE, to } from "./support.js";

const pairs = (map) => map.conflicts.map(({ a, b }) => `${a.group}-${b.group}`);
const laneIds = (map) => map.intersections.flatMap(({ lanes }) => lanes.map(({ id }) => id));
const pointsOf = (map, id, index = 0) =>
  map.intersections[index].lane(id).points.map((point) => point.map((metres) => Number(metres.toFixed(2)) + 0));
const given = (...mapems) => mapems.reduce((map, bytes) => map.with(bytes), TlcMap.empty);
const ALL = ["1-2", "1-4", "1-5", "2-3", "3-5"];

describe("lanes", () => {
  it("have 68,678 m to a degree east and 111,267 m to a degree north at 52°", () => {
    const plane = new Plane([5, 52]);
    expect(plane.toPoint([5.001, 52])[0]).toBeCloseTo(68.678, 2);
    expect(plane.toPoint([5, 52.001])[1]).toBeCloseTo(111.267, 2);
    expect(plane.toPoint(plane.toDegrees([-900, 700]))).toEqual([expect.closeTo(-900, 6), expect.closeTo(700, 6)]);
  });

  it("start their chain of offsets again at a latitude and longitude", () => {
    const deltas = [
      { "node-XY1": { x: 100, y: 100 } },
      { "node-LatLon": { lon: 50000000, lat: 520010000 } },
      { "node-XY1": { x: 500, y: 0 } },
    ];
    const map = mapOf(crossing({ lanes: { 9: lane(9, "out", { nodes: deltas.map((delta) => ({ delta })) }) } }));
    expect(pointsOf(map, 9).join(" ")).toBe("1,1 0,111.27 5,111.27");
  });

  it("are computed from another by an offset, a scale and a clockwise turn", () => {
    const offsets = { offsetXaxis: { small: 300 }, offsetYaxis: { large: 0 } };
    const computed = { referenceLaneId: 11, ...offsets, rotateXY: 7200, scaleYaxis: 1000 };
    expect(pointsOf(mapOf(crossing({ lanes: { 9: lane(9, "out", { computed }) } })), 9).join(" ")).toBe("5,12 47,12");
  });

  it("of a second intersection lie in the plane of the first", () => {
    const north = crossing({ id: { ...ID, id: 72 }, refPoint: { lat: 520010000, long: 50000000 } });
    expect(pointsOf(mapOf(north, crossing()), 11, 1)[0]).toEqual([2, 123.27]);
  });

  it("give a group its kind, motor traffic first", () => {
    const cycle = (id, group) => lane(id, "in", `${id},30 ${id},40`, [to(13, group)], { type: { bikeLane: "0000" } });
    const { groups } = mapOf(crossing({ lanes: { 7: cycle(7, 1), 8: cycle(8, 6) } })).intersections[0];
    expect([1, 5, 6].map((id) => groups.get(id).kind)).toEqual(["motor", "foot", "cycle"]);
  });
});

describe("conflicts", () => {
  it("are paths that cross or merge, and not those that pass", () => {
    expect(pairs(mapOf(crossing()))).toEqual(ALL);
  });

  it("are found where two paths cross exactly at their middles", () => {
    const laneSet = [
      ...[lane(1, "in", "0,12 0,50", [to(3, 1)]), lane(2, "in", "12,0 50,0", [to(4, 2)])],
      ...[lane(3, "out", "0,-12 0,-50"), lane(4, "out", "-12,0 -50,0")],
    ];
    expect(pairs(mapOf(crossing({ laneSet })))).toEqual(["1-2"]);
  });

  it("follow the curve of a turn, which a straight line would miss", () => {
    const foot = { type: { crosswalk: "0000" } };
    const lanes = {
      23: lane(23, "both", "-6,-6 -7,-7", [to(24, 6)], foot),
      24: lane(24, "both", "-4,-4 -3,-3", [], foot),
    };
    expect(pairs(mapOf(crossing({ lanes })))).toContain("4-6");
  });

  it("leave out one lane's own turns, unsignalled ways, and cyclists against pedestrians", () => {
    const lanes = {
      3: lane(3, "in", "2,-12 2,-80", [to(11, 3), to(11, 6), to(14, undefined), to(14, 255), to(14, 0)]),
      7: lane(7, "in", "5,7 5,6", [to(8, 7)], { type: { bikeLane: "0000" } }),
      8: lane(8, "out", "5,11 5,12", [], { type: { bikeLane: "0000" } }),
    };
    expect(pairs(mapOf(crossing({ lanes })))).toEqual(["1-2", "1-4", "1-5", "2-3", "2-6", "3-5", "5-6"]);
  });

  it("follow a connection to the far end of the next junction's ingress lane", () => {
    const remoteIntersection = { ...ID, id: 72 };
    const first = crossing({ lanes: { 3: lane(3, "in", "2,-12 2,-80", [to(3, 3, { remoteIntersection })]) } });
    const laneSet = [lane(3, "in", "2,-12 2,-99")];
    const next = crossing({ id: remoteIntersection, refPoint: { lat: 520010000, long: 50000000 }, laneSet });
    expect(pairs(mapOf(first, next))).toEqual(ALL);
    expect(pairs(mapOf(first))).toEqual(["1-2", "1-4", "1-5"]);
  });

  it("stay the same in a map that has ingress and egress swapped", () => {
    const swapped = crossing();
    for (const { laneAttributes: each } of swapped.laneSet) {
      each.directionalUse = { 80: "40", 40: "80" }[each.directionalUse] ?? each.directionalUse;
    }
    expect(pairs(mapOf(swapped))).toEqual(ALL);
  });

  it("need a revocable lane to be enabled", () => {
    const map = mapOf(crossing({ lanes: { 4: lane(4, "in", "-12,-2 -80,-2", [to(13, 4)], { type: REVOCABLE }) } }));
    const inUse = (isEnabled) => map.conflicts.filter((each) => meetingInUse(map, each, () => isEnabled)).length;
    expect([inUse(true), inUse(false)]).toEqual([5, 4]);
  });

  it("are not guessed from placeholder geometry", () => {
    const laneSet = [
      lane(1, "in", "0,0 0,0", [to(3, 1)]),
      lane(2, "in", "0,0 0,0", [to(3, 2)]),
      lane(3, "in", "0,0 0,0"),
    ];
    expect(pairs(mapOf(crossing({ laneSet })))).toEqual([]);
  });
});

describe("a TLC's map", () => {
  it("stays the same object for a repeat, also with another time stamp", () => {
    const map = given(bytesOf(crossing(), { timeStamp: 1 }));
    expect(map.with(bytesOf(crossing(), { timeStamp: 1 }))).toBe(map);
    expect(map.with(bytesOf(crossing(), { timeStamp: 2 }))).toBe(map);
  });

  it("is replaced by a new MAPEM of the same revision", () => {
    expect(laneIds(given(...halves().map((half) => bytesOf(half))))).toEqual([11, 13, 14, 21, 22]);
  });

  it("joins parts in any order, and knows when one is missing", () => {
    const [first, second] = halves().map((half, index) => bytesOf(half, { layerID: 21 + index }));
    expect([given(second).isWhole, given(second, first).isWhole]).toEqual([false, true]);
    expect(pairs(given(second, first))).toEqual(ALL);
    const next = given(first, second, bytesOf(halves({ revision: 2 })[0], { layerID: 21 }));
    expect([next.isWhole, laneIds(next)]).toEqual([false, [1, 2, 3, 4]]);
    const uncounted = given(...halves().map((half, index) => bytesOf(half, { layerID: 1 + index })));
    expect([uncounted.isWhole, pairs(uncounted)]).toEqual([undefined, ALL]);
  });

  it("keeps intersections that come in MAPEMs of their own, and drops one that a new MAPEM leaves out", () => {
    const [a, b] = [crossing(), crossing({ id: { ...ID, id: 72 } })];
    expect(given(bytesOf(a), bytesOf(b)).intersections).toHaveLength(2);
    expect(given(bytesOf([a, b]), bytesOf(a)).intersections).toHaveLength(1);
  });
});

it("finds the groups that a priority request means", () => {
  const turns = [to(11, 3, { connectionID: 3 }), to(14, 6, { connectionID: 9 })];
  const map = mapOf(crossing({ lanes: { 3: lane(3, "in", "2,-12 2,-80", turns, { ingressApproach: 3 }) } }));
  const groups = (inBoundLane, outBoundLane) => requestedGroups(map, { id: { id: ID.id }, inBoundLane, outBoundLane });
  expect([groups({ connection: 9 }), groups({ lane: 3 }), groups({ approach: 3 })]).toEqual([[6], [3, 6], [3, 6]]);
  expect([groups({ lane: 3 }, { lane: 11 }), groups({ approach: 3 }, { approach: 4 })]).toEqual([[3], [6]]);
  expect([groups({ lane: 3 }, { lane: 99 }), groups({ lane: 99 })]).toEqual([[3, 6], []]);
});
