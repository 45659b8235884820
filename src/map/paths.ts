// The path that traffic takes across the junction, and where two paths cross.
import type { Connection, Lane } from "./lane.js";
import { along, distance, type Point } from "./plane.js";
import type { TlcMap } from "./tlc-map.js";

const PIECES = 12;
/** Paths that meet within this many metres of an end of either only touch. */
const TOUCH = 0.05;

/**
 * The path of a connection, in the plane of the TLC: a cubic Bezier curve that is in line with both lanes. There is no
 * path if the target lane is not in the map, or if either lane has no length.
 */
export function pathOf(map: TlcMap, connection: Connection): Point[] | undefined {
  const { from } = connection;
  const to = map.target(connection);
  if (!to || (to.intersection !== from.intersection && !(to.intersection.position && from.intersection.position))) {
    return undefined;
  }
  // Lanes run from their junction outwards, but between coupled junctions traffic leaves an egress lane or joins an
  // ingress lane at its far end. Some maps merely have the two directions swapped, so the nearest ends are taken.
  const [ends] = endsOf(from, from.isEgress && !from.isIngress)
    .flatMap((one) => endsOf(to, to.isIngress && !to.isEgress).map((other) => [one, other] as const))
    .sort(([a, b], [c, d]) => distance(a[0], b[0]) - distance(c[0], d[0]));
  if (!ends) return undefined;
  const [leaving, joining] = ends;
  const [start, end] = [leaving[0], joining[0]];
  const reach = distance(start, end) / 3;
  const [first, second] = [along(...leaving, -reach), along(...joining, -reach)];
  const path: Point[] = [];
  for (let piece = 0; piece <= PIECES; piece++) {
    const [t, u] = [piece / PIECES, 1 - piece / PIECES];
    const blend = (axis: 0 | 1): number =>
      u * u * u * start[axis] + 3 * u * t * (u * first[axis] + t * second[axis]) + t * t * t * end[axis];
    path.push([blend(0), blend(1)]);
  }
  return path;
}

/** A lane's first point, and if asked its last too, each with the nearest point that differs from it. */
function endsOf({ points }: Lane, withFarEnd: boolean): [Point, Point][] {
  return (withFarEnd ? [points, points.toReversed()] : [points]).flatMap(([end, ...rest]): [Point, Point][] => {
    const next = end && rest.find((point) => distance(point, end) > 0);
    return end && next ? [[end, next]] : [];
  });
}

/** The points at which two paths properly cross. */
export function crossings(a: readonly Point[], b: readonly Point[]): Point[] {
  const found: Point[] = [];
  for (let i = 1; i < a.length; i++) {
    const p = a[i - 1];
    const q = a[i];
    for (let j = 1; p && q && j < b.length; j++) {
      const r = b[j - 1];
      const s = b[j];
      // A point on the line counts as lying on one side of it, so that a crossing at a joint is found once.
      if (!r || !s || side(p, q, r) > 0 === side(p, q, s) > 0) continue;
      const [before, after] = [side(r, s, p), side(r, s, q)];
      if (before > 0 !== after > 0) found.push(along(p, q, (distance(p, q) * before) / (before - after)));
    }
  }
  const ends = [a[0], a.at(-1), b[0], b.at(-1)];
  return found.filter((point) => ends.every((end) => end && distance(end, point) > TOUCH));
}

/** Positive if `point` lies to the left of the line from `p` to `q`. */
function side(p: Point, q: Point, point: Point): number {
  return (q[0] - p[0]) * (point[1] - p[1]) - (q[1] - p[1]) * (point[0] - p[0]);
}
