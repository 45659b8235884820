import { encodeMessage, type GenericLane } from "../../../its/message.js";
import { type Arm, isMotor, type SignalGroup, Turn, turnOf } from "../plan.js";
import { APPROACH_LENGTH, LANE_WIDTH, type Point, type Site, STOP_LINE } from "../site.js";
import { bits16, header, type Identity, stationOf } from "./common.js";

type LaneType = GenericLane["laneAttributes"]["laneType"];

const Direction = { in: "80", out: "40", both: "c0" } as const;
/** The bit of AllowedManeuvers for each turn: right, straight on, left. */
const MANEUVER_BITS = [2, 0, 1];
const CAR_LANE: LaneType = { vehicle: { value: "00", length: 8 } };
const BUS_LANE: LaneType = { vehicle: { value: "10", length: 8 } };
/** 50 km/h, in steps of 0.02 m/s. */
const SPEED_LIMIT = 694;

/** Lengths, and distances from the middle of the junction, in metres. */
const TURNING_LANE = 45;
const EXIT_LANE = 60;
const CYCLE_PATH = { along: 21.5, length: 35 };
const CROSSWALK = { along: 24, length: 5 };
/** People wait this far from the kerb, clear of turning traffic. */
const SETBACK = 2;

/** A lane in has the number of its signal group. */
function entryLane(group: SignalGroup): number {
  return group.id;
}

function exitLane(arm: Arm): number {
  return 21 + arm;
}

export function connectionId(group: SignalGroup, turn: number): number {
  return 3 * group.id + turn;
}

function approachOf(arm: Arm): number {
  return arm + 1;
}

interface MapemOptions {
  identity: Identity;
  revision: number;
  site: Site;
  arms: readonly Arm[];
  groups: readonly SignalGroup[];
  /** A defect: the last arm's lane out lies a metre further from the median. */
  hasMovedLane?: boolean;
  /** A defect: the lane out of the first arm is left out, although connections lead to it. */
  lacksLane?: boolean;
}

export function encodeMapem(options: MapemOptions): Buffer {
  const { identity, revision, site, arms, groups, hasMovedLane, lacksLane } = options;
  const intersection = {
    name: `VRI ${identity.id}`,
    id: identity,
    revision,
    refPoint: { lat: site.centre.latitude, long: site.centre.longitude },
    laneWidth: LANE_WIDTH * 100,
    speedLimits: [{ type: "vehicleMaxSpeed" as const, speed: SPEED_LIMIT }],
    laneSet: [
      ...groups.flatMap((group) => (isMotor(group) ? motorLane(site, group) : crossingLanes(site, group))),
      ...arms.slice(lacksLane ? 1 : 0).map((arm) => laneOut(site, arm, hasMovedLane && arm === arms.at(-1) ? 1 : 0)),
    ],
  };
  return encodeMessage({
    header: header("MAPEM", stationOf(identity)),
    map: { msgIssueRevision: 0, intersections: [intersection] },
  });
}

function motorLane(site: Site, group: SignalGroup): GenericLane {
  const { arm, exits } = group;
  const through = exits.length > 1 || exits.some((exit) => turnOf(arm, exit) === Turn.straight);
  return {
    laneID: entryLane(group),
    name: group.name,
    ingressApproach: approachOf(arm),
    laneAttributes: attributes(Direction.in, group.kind === "bus" ? BUS_LANE : CAR_LANE),
    nodeList: alongArm(site, arm, site.laneOffset(group), through ? APPROACH_LENGTH : TURNING_LANE),
    connectsTo: exits.map((exit) => connection(group, exitLane(exit), turnOf(arm, exit))),
  };
}

function laneOut(site: Site, arm: Arm, shift: number): GenericLane {
  return {
    laneID: exitLane(arm),
    egressApproach: approachOf(arm),
    laneAttributes: attributes(Direction.out, CAR_LANE),
    nodeList: alongArm(site, arm, site.exitOffset - shift, EXIT_LANE),
  };
}

/** A crossing is a lane on each kerb, and the connection between them. Pedestrians cross both ways, cyclists one. */
function crossingLanes(site: Site, group: SignalGroup): GenericLane[] {
  const [near, far] = site.kerbs(group.arm);
  const { along, length } = group.kind === "cycle" ? CYCLE_PATH : CROSSWALK;
  const path = (from: number, to: number): GenericLane["nodeList"] =>
    nodes([from, to].map((across) => site.point(group.arm, along, across)));
  const approach = approachOf(group.arm);
  const beyond = {
    laneID: exitLane(4) + group.id,
    egressApproach: approach,
    nodeList: path(far + SETBACK, far + length),
  };
  const entry = {
    laneID: entryLane(group),
    name: group.name,
    ingressApproach: approach,
    nodeList: path(near - SETBACK, near - length),
    connectsTo: [connection(group, beyond.laneID, Turn.straight)],
  };
  if (group.kind === "cycle") {
    return [
      { ...entry, laneAttributes: attributes(Direction.in, { bikeLane: "0000" }) },
      { ...beyond, laneAttributes: attributes(Direction.out, { bikeLane: "0000" }) },
    ];
  }
  const laneAttributes = attributes(Direction.both, { crosswalk: "0000" });
  const back = { ...connection(group, entry.laneID, Turn.straight), connectionID: connectionId(group, Turn.left) };
  return [
    { ...entry, egressApproach: approach, laneAttributes },
    { ...beyond, ingressApproach: approach, laneAttributes, connectsTo: [back] },
  ];
}

function attributes(directionalUse: string, laneType: LaneType): GenericLane["laneAttributes"] {
  return { directionalUse, sharedWith: "0000", laneType };
}

function connection(group: SignalGroup, lane: number, turn: number): NonNullable<GenericLane["connectsTo"]>[number] {
  return {
    connectingLane: { lane, maneuver: bits16([MANEUVER_BITS[turn] ?? 0]) },
    signalGroup: group.id,
    connectionID: connectionId(group, turn),
  };
}

function alongArm(site: Site, arm: Arm, across: number, length: number): GenericLane["nodeList"] {
  return nodes([0, 0.25, 0.5, 0.75, 1].map((share) => site.point(arm, STOP_LINE + share * length, across)));
}

/** Each node is centimetres from the one before, and the first from the middle of the junction. */
function nodes(points: readonly Point[]): GenericLane["nodeList"] {
  return {
    nodes: points.map((point, index) => {
      const step = (axis: keyof Point): number =>
        Math.round(point[axis] * 100) - Math.round((points[index - 1]?.[axis] ?? 0) * 100);
      return { delta: { "node-XY6": { x: step("x"), y: step("y") } } };
    }),
  };
}
