import type { GenericLane, IntersectionGeometry } from "../its/message.js";

const METRES_PER_DEGREE = 111_320;
/** Latitude and longitude are sent in tenths of a microdegree. */
const UNITS_PER_DEGREE = 1e7;
const RADIANS_PER_ANGLE_UNIT = (0.0125 * Math.PI) / 180;
const SCALE_UNIT = 0.0005;

/** Metres east and north of the intersection's reference point. */
export type Point = readonly [x: number, y: number];

export interface Lane {
  id: number;
  kind: "vehicle" | "cycle" | "foot" | "other";
  isIngress: boolean;
  /** From the stop line outwards. */
  points: Point[];
  connections: { lane: number | undefined; group: number | undefined }[];
}

type NodeList = GenericLane["nodeList"];
type Nodes = Extract<NodeList, { nodes: unknown }>["nodes"];
type Computed = Extract<NodeList, { computed: unknown }>["computed"];

/** The lanes of a MAPEM's intersection, with their chains of offsets worked out. */
export function lanesOf({ laneSet, refPoint }: IntersectionGeometry): Lane[] {
  const traced = new Map(
    laneSet.map(({ laneID, nodeList }) => [laneID, "nodes" in nodeList ? trace(nodeList.nodes, refPoint) : []]),
  );
  return laneSet.map(({ laneID, laneAttributes, nodeList, connectsTo = [] }) => ({
    id: laneID,
    kind: kindOf(laneAttributes.laneType),
    isIngress: (Number.parseInt(laneAttributes.directionalUse, 16) & 0x80) !== 0,
    points:
      "computed" in nodeList
        ? derive(traced.get(nodeList.computed.referenceLaneId) ?? [], nodeList.computed)
        : (traced.get(laneID) ?? []),
    connections: connectsTo.map(({ connectingLane, remoteIntersection, signalGroup }) => ({
      lane: remoteIntersection ? undefined : connectingLane.lane,
      group: signalGroup,
    })),
  }));
}

function kindOf(type: GenericLane["laneAttributes"]["laneType"]): Lane["kind"] {
  if ("vehicle" in type || "trackedVehicle" in type) return "vehicle";
  if ("bikeLane" in type) return "cycle";
  return "crosswalk" in type || "sidewalk" in type ? "foot" : "other";
}

function trace(nodes: Nodes, origin: IntersectionGeometry["refPoint"]): Point[] {
  const north = METRES_PER_DEGREE / UNITS_PER_DEGREE;
  const east = north * Math.cos((origin.lat / UNITS_PER_DEGREE / 180) * Math.PI);
  const points: Point[] = [];
  for (const { delta } of nodes) {
    const [x, y] = points.at(-1) ?? [0, 0];
    const [step] = Object.values<{ x: number; y: number } | { lon: number; lat: number } | { regionId: number }>(delta);
    if (step && "x" in step) points.push([x + step.x / 100, y + step.y / 100]);
    else if (step && "lon" in step) points.push([(step.lon - origin.long) * east, (step.lat - origin.lat) * north]);
  }
  return points;
}

/** A computed lane is another one, moved, and then stretched and turned clockwise about its first point. */
function derive(points: readonly Point[], computed: Computed): Point[] {
  const metres = (offset: Computed["offsetXaxis"]): number => ("small" in offset ? offset.small : offset.large) / 100;
  const { offsetXaxis, offsetYaxis, rotateXY = 0, scaleXaxis = 0, scaleYaxis = 0 } = computed;
  const [x0, y0] = points[0] ?? [0, 0];
  const [sin, cos] = [Math.sin(rotateXY * RADIANS_PER_ANGLE_UNIT), Math.cos(rotateXY * RADIANS_PER_ANGLE_UNIT)];
  return points.map(([x, y]) => {
    const dx = (x - x0) * (1 + scaleXaxis * SCALE_UNIT);
    const dy = (y - y0) * (1 + scaleYaxis * SCALE_UNIT);
    return [x0 + metres(offsetXaxis) + dx * cos + dy * sin, y0 + metres(offsetYaxis) - dx * sin + dy * cos];
  });
}
