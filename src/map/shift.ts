// How far a lane has moved between two maps.
import type { Lane } from "./lane.js";
import { along, distance, Plane, type Point } from "./plane.js";
import type { TlcMap } from "./tlc-map.js";

/** How far a node may lie from the other line, in metres, given its own distance from the reference point. */
export type Tolerance = (range: number) => number;

/** A lane's points in metres from its own reference point, or from `origin`. */
export function pointsAround(map: TlcMap, lane: Lane, origin = lane.intersection.position): Point[] {
  if (!origin || !lane.intersection.position) return lane.points;
  const plane = new Plane(origin);
  return lane.points.map((point) => plane.toPoint(map.plane.toDegrees(point)));
}

/**
 * The greatest distance beyond the tolerance between two lines or their starts, or 0 if there is none.
 * More or fewer nodes along the same line make no difference.
 */
export function shiftBetween(a: readonly Point[], b: readonly Point[], tolerance: Tolerance): number {
  const gaps = (line: readonly Point[], other: readonly Point[]): number[] =>
    line.map((point, index) => {
      const gap = index === 0 && other[0] ? distance(point, other[0]) : distanceToLine(point, other);
      return gap > tolerance(Math.hypot(...point)) ? gap : 0;
    });
  return a.length > 0 && b.length > 0 ? Math.max(...gaps(a, b), ...gaps(b, a)) : 0;
}

function distanceToLine(point: Point, line: readonly Point[]): number {
  const distances = line.map((end, index) => {
    const start = line[index - 1] ?? end;
    const length = distance(start, end);
    const dot = (point[0] - start[0]) * (end[0] - start[0]) + (point[1] - start[1]) * (end[1] - start[1]);
    return distance(point, along(start, end, Math.max(0, Math.min(length, dot / (length || 1)))));
  });
  return Math.min(...distances);
}
