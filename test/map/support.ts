// A small crossing, as a MAPEM and as a topology file, that tests change to suit them.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeMessage } from "../../src/its/message.js";
import { TlcMap } from "../../src/map/tlc-map.js";
import { ROOT, scratch } from "../support/cli.js";

export const ID = { region: 31001, id: 71 };
export const TLC = "7919004a";
/** The same crossing as `crossing()`, with names, minimum times and a conflict matrix. */
export const TOPOLOGY_PATH = join(ROOT, "test/fixtures/topology.xml");
export const TOPOLOGY = readFileSync(TOPOLOGY_PATH, "utf8");

const USES = { in: "80", out: "40", both: "c0" };
export const CAR = { vehicle: { value: "00", length: 8 } };
export const REVOCABLE = { vehicle: { value: "80", length: 8 } };

/** `points` are metres from the reference point, as "x,y x,y". */
export function nodes(points) {
  const all = points.split(" ").map((point) => point.split(",").map((metres) => Math.round(100 * Number(metres))));
  const step = ([x, y], [x0, y0] = [0, 0]) => ({ delta: { "node-XY6": { x: x - x0, y: y - y0 } } });
  return { nodes: all.map((point, index) => step(point, all[index - 1])) };
}

export function lane(laneID, use, points, connectsTo = [], { type = CAR, ...rest } = {}) {
  return {
    laneID,
    laneAttributes: { directionalUse: USES[use], sharedWith: "0000", laneType: type },
    nodeList: typeof points === "string" ? nodes(points) : points,
    connectsTo: connectsTo.length > 0 ? connectsTo : undefined,
    ...rest,
  };
}

export const to = (lane, signalGroup, rest = {}) => ({ connectingLane: { lane }, signalGroup, ...rest });

/**
 * Groups 1, 2 and 3 go straight on from the north, east and south. Group 4 turns right from the west, into the lane
 * that 1 takes too. Group 5 is a crosswalk over the northern arm. `lanes` replaces, adds or with `null` removes lanes.
 */
export function crossing({ lanes = {}, ...rest } = {}) {
  const foot = { type: { crosswalk: "0000" } };
  const all = {
    1: lane(1, "in", "-2,12 -2,80", [to(13, 1, { connectionID: 1 })], { ingressApproach: 1 }),
    2: lane(2, "in", "12,2 80,2", [to(14, 2, { connectionID: 2 })], { ingressApproach: 2 }),
    3: lane(3, "in", "2,-12 2,-80", [to(11, 3, { connectionID: 3 })], { ingressApproach: 3 }),
    4: lane(4, "in", "-12,-2 -80,-2", [to(13, 4, { connectionID: 4 })], { ingressApproach: 4 }),
    11: lane(11, "out", "2,12 2,40", [], { egressApproach: 1 }),
    13: lane(13, "out", "-2,-12 -2,-40", [], { egressApproach: 3 }),
    14: lane(14, "out", "-12,2 -40,2", [], { egressApproach: 4 }),
    21: lane(21, "both", "-6,9 -8,9", [to(22, 5)], foot),
    22: lane(22, "both", "6,9 8,9", [to(21, 5)], foot),
    ...lanes,
  };
  const laneSet = Object.values(all).filter(Boolean);
  return { id: ID, revision: 1, refPoint: { lat: 520000000, long: 50000000 }, laneWidth: 300, laneSet, ...rest };
}

export function mapemOf(intersections, rest = {}) {
  return {
    header: { protocolVersion: 2, messageId: 5, stationId: 1 },
    map: { msgIssueRevision: 0, intersections: [intersections].flat(), ...rest },
  };
}

export const bytesOf = (intersections, rest) => encodeMessage(mapemOf(intersections, rest));

export const mapOf = (...intersections) => TlcMap.empty.with(bytesOf(intersections));

/** The crossing in two parts, with its ways in and its ways out. */
export function halves(rest = {}) {
  const whole = crossing(rest);
  return [true, false].map((isFirst) => ({
    ...whole,
    laneSet: whole.laneSet.filter(({ laneID }) => laneID < 10 === isFirst),
  }));
}

/** A file in a folder that is removed after the test. */
export function fileOf(name, content) {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

export const START = Date.UTC(2026, 2, 2, 8);

/** A capture with a MAPEM each minute. */
export function captureOf(mapems, tlc = TLC) {
  const lines = mapems.map((bytes, minute) => ({
    tlc,
    received: START + minute * 60_000,
    payload: bytes.toString("hex"),
  }));
  return fileOf("maps.ndjson", lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
}
