// The ways in which a MAPEM contradicts itself, or lacks what its readers need.
import type { IntersectionMap } from "./intersection.js";
import { type Connection, isSignal, type Lane } from "./lane.js";
import { lengthOf } from "./plane.js";
import type { TlcMap } from "./tlc-map.js";

/** In metres. Nodes are given in centimetres. */
const LEAST_LENGTH = 0.005;

export interface Fault {
  readonly intersection: IntersectionMap;
  /** A stable name for the kind of fault. */
  readonly fault: string;
  readonly severity: "error" | "warning";
  readonly lane?: number;
  /** A phrase such as "lane 4 has no length". */
  readonly text: string;
}

type Found = Omit<Fault, "intersection">;

const error = (fault: string, text: string): Found => ({ fault, severity: "error", text });
const warning = (fault: string, text: string): Found => ({ fault, severity: "warning", text });

/** Errors come first. */
export function faultsOf(map: TlcMap): Fault[] {
  const faults = map.intersections.flatMap((intersection) => {
    const inLanes = intersection.lanes.flatMap((lane) =>
      [...laneFaults(map, lane), ...connectionFaults(map, lane)].map((found) => ({ ...found, lane: lane.id })),
    );
    return [...intersectionFaults(intersection), ...inLanes].map((found) => ({ ...found, intersection }));
  });
  return faults.sort((a, b) => a.severity.localeCompare(b.severity));
}

function* intersectionFaults({ id, position, laneWidth, connections }: IntersectionMap): Generator<Found> {
  if (!position) yield error("no-position", "the reference point is unavailable or 0,0");
  if (id.region === undefined) yield warning("no-region", "the intersection id has no region");
  if (laneWidth === undefined) yield warning("no-lane-width", "there is no laneWidth");
  const groupsById = new Map<number, Set<number>>();
  for (const { id, group } of connections) {
    if (id !== undefined && isSignal(group)) groupsById.set(id, (groupsById.get(id) ?? new Set<number>()).add(group));
  }
  for (const [id, groups] of groupsById) {
    if (groups.size === 1) continue;
    yield warning("connection-id-shared", `connection ${id} is used with signal groups ${[...groups].join(" and ")}`);
  }
}

function* laneFaults(map: TlcMap, lane: Lane): Generator<Found> {
  const { id, intersection, referenceLane, points } = lane;
  if (intersection.lanes.filter((other) => other.id === id)[1] === lane) {
    yield error("lane-id-twice", `lane id ${id} occurs more than once`);
  }
  if (id === 0 || id === 255) yield warning("lane-id-reserved", `lane id ${id} is reserved`);
  const reference = referenceLane === undefined ? undefined : intersection.lane(referenceLane);
  if (referenceLane !== undefined && !reference) {
    yield* lacking(map, "no-reference-lane", `lane ${id} is computed from lane ${referenceLane}, which does not exist`);
  } else if (reference?.referenceLane !== undefined) {
    yield error("computed-twice", `lane ${id} is computed from lane ${referenceLane}, which is computed itself`);
  } else if (points.length === 0) {
    yield warning("no-nodes", `lane ${id} has a node without a usable position`);
  } else if (lengthOf(points) < LEAST_LENGTH) {
    yield error("no-length", `lane ${id} has no length`);
  }
  // Valid maps have cycle lanes that lead nowhere, and car lanes that merge before the stop line.
  if (lane.type === "vehicle" && lane.isIngress && !lane.joinsLane && lane.connections.length === 0) {
    yield warning("no-connection", `ingress lane ${id} has no connection`);
  }
}

function* connectionFaults(map: TlcMap, { id, intersection, connections }: Lane): Generator<Found> {
  const keyOf = ({ toLane, remote, group, userClass, maneuver }: Connection): string =>
    [toLane, remote?.region, remote?.id, group, userClass, maneuver].join();
  for (const connection of connections) {
    const { toLane, remote } = connection;
    const other = remote ? map.intersection(remote) : intersection;
    if (other && !other.lane(toLane)) {
      const where = other === intersection ? "" : ` of intersection ${other.id.id}`;
      yield* lacking(map, "no-target-lane", `lane ${id} connects to lane ${toLane}${where}, which does not exist`);
    }
    if (connections.filter((each) => keyOf(each) === keyOf(connection))[1] === connection) {
      yield warning("connection-twice", `lane ${id} has its connection to lane ${toLane} more than once`);
    }
  }
}

/**
 * Reports a missing lane only as firmly as we can, since the lane may be in a part of the MAPEM that has not arrived.
 */
function lacking({ isWhole }: TlcMap, fault: string, text: string): Found[] {
  if (isWhole === false) return [];
  return [isWhole ? error(fault, text) : warning(fault, `${text} in the parts that were received`)];
}
