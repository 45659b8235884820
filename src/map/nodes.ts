// Turns the node lists of a MAPEM into points.
import type { GenericLane } from "../its/message.js";
import { degreesOf, type Plane, type Point } from "./plane.js";

type NodeList = GenericLane["nodeList"];
type Nodes = Extract<NodeList, { nodes: unknown }>["nodes"];
type Computed = Extract<NodeList, { computed: unknown }>["computed"];

const RADIANS_PER_ANGLE_UNIT = (0.0125 * Math.PI) / 180;
const SCALE_UNIT = 0.0005;

/**
 * The points of a lane in the plane of its own intersection. `lanes` are those that a computed lane may be made from.
 * There are none if the lane cannot be worked out.
 */
export function traceLane({ nodeList }: GenericLane, lanes: readonly GenericLane[], plane: Plane): Point[] {
  if ("nodes" in nodeList) return trace(nodeList.nodes, plane);
  if (!("computed" in nodeList)) return [];
  const reference = lanes.find(({ laneID }) => laneID === nodeList.computed.referenceLaneId)?.nodeList;
  return reference && "nodes" in reference ? derive(trace(reference.nodes, plane), nodeList.computed) : [];
}

/** Each offset is in centimetres from the previous node. A node with a latitude and longitude is absolute. */
function trace(nodes: Nodes, plane: Plane): Point[] {
  const points: Point[] = [];
  for (const { delta } of nodes) {
    const [x, y] = points.at(-1) ?? [0, 0];
    const [step] = Object.values<{ x: number; y: number } | { lon: number; lat: number } | { regionId: number }>(delta);
    if (step && "x" in step) {
      points.push([x + step.x / 100, y + step.y / 100]);
      continue;
    }
    const degrees = step && "lon" in step ? degreesOf(step.lat, step.lon) : undefined;
    if (!degrees) return [];
    points.push(plane.toPoint(degrees));
  }
  return points;
}

/** A computed lane is another lane, moved, and then stretched and turned clockwise about its first point. */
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
