// GeoJSON (RFC 7946): positions in WGS 84, longitude first.
import { formatJson } from "../../kit/values/json.js";
import type { IntersectionMap } from "../../map/intersection.js";
import { pathOf } from "../../map/paths.js";
import type { Degrees, Point } from "../../map/plane.js";
import type { MapRows } from "./rows.js";

/** Seven decimals are the precision of the messages, about a centimetre. */
const DECIMALS = 7;

type Geometry = { type: "Point"; coordinates: number[] } | { type: "LineString"; coordinates: number[][] };

export interface Feature {
  type: "Feature";
  properties: Record<string, unknown>;
  /** `null` if the position is not known. */
  geometry: Geometry | null;
}

export function pointFeature(position: Degrees | undefined, properties: Feature["properties"]): Feature {
  return feature(position ? { type: "Point", coordinates: rounded(position) } : null, properties);
}

/** A point for each intersection, and a line for each lane and each connection. */
export function mapFeatures(rows: MapRows): Feature[] {
  const { map } = rows.known;
  const line = ({ position }: IntersectionMap, points: readonly Point[] = []): Geometry | null =>
    position && points.length > 1
      ? { type: "LineString", coordinates: points.map((point) => rounded(map.plane.toDegrees(point))) }
      : null;
  return map.intersections.flatMap((intersection) => {
    // The counts are left out, because a GIS gives one name one type, and a lane's `groups` is text.
    const { lanes: _lanes, groups: _groups, ...properties } = rows.intersection(intersection);
    return [
      pointFeature(intersection.position, { kind: "intersection", ...properties }),
      ...intersection.lanes.map((lane) =>
        feature(line(intersection, lane.points), { kind: "lane", ...rows.lane(lane) }),
      ),
      ...intersection.connections.map((each) =>
        feature(line(intersection, pathOf(map, each)), { kind: "connection", ...rows.connection(each) }),
      ),
    ];
  });
}

/**
 * The text of a FeatureCollection, with each feature on a line. It is yielded list by list, so that a large one need
 * not be one string.
 */
export function* featureCollection(lists: Iterable<readonly Feature[]>): Generator<string> {
  let count = 0;
  yield '{"type":"FeatureCollection","features":[';
  for (const features of lists) yield features.map((each) => `${count++ ? "," : ""}\n${formatJson(each)}`).join("");
  yield "\n]}\n";
}

function feature(geometry: Geometry | null, properties: Feature["properties"]): Feature {
  return { type: "Feature", properties, geometry };
}

function rounded(position: Degrees): number[] {
  return position.map((degrees) => Number(degrees.toFixed(DECIMALS)));
}
