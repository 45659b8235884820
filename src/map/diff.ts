// Compares two maps, and says in words what differs.
import { isDeepStrictEqual } from "node:util";
import type { GenericLane, IntersectionGeometry } from "../its/message.js";
import { intersectionKey } from "../its/signals.js";
import { addedOrRemoved, changes, type Difference, type Found, type Properties, pairUp } from "./differences.js";
import { type IntersectionMap, isSameIntersection } from "./intersection.js";
import { type Connection, type Lane, typeOf } from "./lane.js";
import { geometriesOf, inLayerOrder } from "./parts.js";
import { Plane } from "./plane.js";
import { pointsAround, shiftBetween, type Tolerance } from "./shift.js";
import type { TlcMap } from "./tlc-map.js";
import { describeTarget, directionOf, formatMetres, maneuversOf } from "./words.js";

const EXACT: Tolerance = () => 0.02;
/** The tools that make a MAPEM from a topology thin out nodes, and some take the earth for a sphere (0.3% off). */
const CONVERTED: Tolerance = (range) => Math.max(0.5, 0.004 * range);

const INTERSECTION: Properties<IntersectionMap> = {
  revision: ({ revision }) => revision,
  name: ({ name }) => name,
  "lane width": ({ laneWidth }) => laneWidth && `${laneWidth} m`,
};
const LANE: Properties<Lane> = {
  type: ({ type }) => type,
  direction: directionOf,
  "ingress approach": ({ ingressApproach }) => ingressApproach,
  "egress approach": ({ egressApproach }) => egressApproach,
  "mark as revocable": ({ isRevocable }) => (isRevocable ? "on" : "off"),
  "restriction to buses or trams": ({ isTransit }) => (isTransit ? "on" : "off"),
};
const CONNECTION: Properties<Connection> = {
  "signal group": ({ group }) => group,
  id: ({ id }) => id,
  manoeuvre: (connection) => maneuversOf(connection).join(", ") || undefined,
  "user class": ({ userClass }) => userClass,
};

/** The fields of a MAPEM that `Lane` and `IntersectionMap` do not keep. */
const LANE_DETAILS: Record<string, (lane: GenericLane) => unknown> = {
  "shared use": ({ laneAttributes }) => laneAttributes.sharedWith,
  // The length of the bit string follows from the lane's type, so only the bits that are set count.
  attributes: ({ laneAttributes }) => typeOf(laneAttributes).bits.replace(/0+$/, ""),
  "vehicle limits": ({ laneAttributes }) => laneAttributes.regional,
  manoeuvres: ({ maneuvers }) => maneuvers,
  "node attributes": ({ nodeList }) => "nodes" in nodeList && nodeList.nodes.flatMap((node) => node.attributes ?? []),
  overlays: ({ overlays }) => overlays,
  trajectories: ({ regional }) => regional,
};
const INTERSECTION_DETAILS: Record<string, (geometry: IntersectionGeometry) => unknown> = {
  "speed limits": ({ speedLimits }) => speedLimits,
  elevation: ({ refPoint }) => [refPoint.elevation, refPoint.regional],
  extensions: ({ preemptPriorityData, regional }) => [preemptPriorityData, regional],
};

/**
 * Lists the changes from `before` to `after`. Set `isConverted` when one is a topology and the other a MAPEM. Then only
 * lanes, connections and groups are compared, because a conversion may leave out names and details, and sets the
 * revision. If a map lacks some of its parts, nothing is reported as missing from it.
 */
export function diffMaps(before: TlcMap, after: TlcMap, { isConverted = false } = {}): Difference[] {
  return new Comparison(before, after, isConverted).differences();
}

class Comparison {
  readonly #tolerance: Tolerance;

  constructor(
    private readonly before: TlcMap,
    private readonly after: TlcMap,
    private readonly isConverted: boolean,
  ) {
    this.#tolerance = isConverted ? CONVERTED : EXACT;
  }

  differences(): Difference[] {
    const { before, after } = this;
    const isSame = (a: IntersectionMap, b: IntersectionMap): boolean => isSameIntersection(a.id, b.id);
    // If each whole map has one intersection, it is the same one, whatever its id.
    const areSingle = (): boolean => [before, after].every((map) => map.intersections.length === 1 && map.isWhole);
    return pairUp(before.intersections, after.intersections, isSame, areSingle).flatMap(([a, b, either]) => {
      const intersection = intersectionKey(either.id);
      const found = a && b ? this.#intersection(a, b) : this.#lone(a, "intersection", `intersection ${intersection}`);
      return [...found].map((each) => ({ intersection, ...each }));
    });
  }

  /** Reports something that only one map has: `before` if `inBefore` is set, and otherwise `after`. */
  #lone(inBefore: unknown, subject: Found["subject"], name: string): Found[] {
    return (inBefore ? this.after : this.before).isWhole === false
      ? []
      : [addedOrRemoved(Boolean(inBefore), subject, name)];
  }

  *#intersection(a: IntersectionMap, b: IntersectionMap): Generator<Found> {
    const isRenumbered = !this.isConverted || !isSameIntersection(a.id, b.id);
    const id: Properties<IntersectionMap> = isRenumbered ? { id: (each) => intersectionKey(each.id) } : {};
    yield* changes(a, b, { ...id, ...(this.isConverted ? {} : INTERSECTION) }, "intersection", "the intersection");
    for (const [inBefore, inAfter, id] of pairUp([...a.groups.keys()], [...b.groups.keys()], Object.is)) {
      if (!inBefore || !inAfter) yield* this.#lone(inBefore, "group", `signal group ${id}`);
    }
    const lanes = pairUp(a.lanes, b.lanes, (one, other) => one.id === other.id);
    const carried = new Set(lanes.flatMap(([one, other]) => (one && other && this.#isCarried(one, other) ? one : [])));
    yield* this.#referencePoint(a, b, carried.size);
    const [old, now] = this.isConverted ? [[], []] : [geometriesFor(this.before, a), geometriesFor(this.after, b)];
    yield* detailChanges(old[0], now[0], INTERSECTION_DETAILS, "intersection", "the intersection");
    for (const [one, other, { id }] of lanes) {
      const found =
        one && other
          ? [...this.#lane(one, other, carried.has(one))]
          : this.#lone(one, "lane", a.lane(id) && b.lane(id) ? `a second lane ${id}` : `lane ${id}`);
      found.push(...detailChanges(laneIn(old, id), laneIn(now, id), LANE_DETAILS, "lane", `lane ${id}`));
      yield* found.map((each) => ({ ...each, lane: id }));
    }
  }

  *#referencePoint(
    { position: a }: IntersectionMap,
    { position: b }: IntersectionMap,
    carried: number,
  ): Generator<Found> {
    const moved = (text: string): Found => ({
      subject: "intersection",
      change: "moved",
      text: `the reference point ${text}`,
    });
    if (a && b) {
      const metres = Math.hypot(...new Plane(a).toPoint(b));
      const lanes = carried === 0 ? "" : `, and ${carried} ${carried === 1 ? "lane" : "lanes"} with it`;
      if (carried > 0 || (metres > 0 && !this.isConverted)) yield moved(`moved by ${formatMetres(metres)}${lanes}`);
    } else if (a || b) {
      yield moved(a ? "lost its position" : "got a position");
    }
  }

  /** Whether a lane has moved only because its reference point has. */
  #isCarried(a: Lane, b: Lane): boolean {
    const own = shiftBetween(pointsAround(this.before, a), pointsAround(this.after, b), this.#tolerance);
    return own === 0 && this.#shift(a, b) > 0;
  }

  #shift(a: Lane, b: Lane): number {
    const there = pointsAround(this.after, b, a.intersection.position);
    return shiftBetween(pointsAround(this.before, a), there, this.#tolerance);
  }

  *#lane(a: Lane, b: Lane, isCarried: boolean): Generator<Found> {
    const name = `lane ${a.id}`;
    const shift = isCarried ? 0 : this.#shift(a, b);
    if (shift > 0) yield { subject: "lane", change: "moved", text: `${name} moved by up to ${formatMetres(shift)}` };
    yield* changes(a, b, this.isConverted ? LANE : { ...LANE, name: (lane) => lane.name }, "lane", name);
    const isSameWay = (one: Connection, other: Connection): boolean => describeTarget(one) === describeTarget(other);
    const isSameSignal = (one: Connection, other: Connection): boolean =>
      isSameWay(one, other) && one.group === other.group;
    for (const [one, other, either] of pairUp(a.connections, b.connections, isSameSignal, isSameWay)) {
      const way = `the connection from ${name} to ${describeTarget(either)}`;
      if (one && other) yield* changes(one, other, CONNECTION, "connection", way);
      else yield addedOrRemoved(one !== undefined, "connection", way);
    }
  }
}

function detailChanges<T>(
  a: T | undefined,
  b: T | undefined,
  details: Record<string, (thing: T) => unknown>,
  subject: Found["subject"],
  name: string,
): Found[] {
  return Object.entries(details)
    .filter(([, of]) => a && b && !isDeepStrictEqual(of(a), of(b)))
    .map(([detail]) => ({ subject, change: "changed", text: `${name} changed its ${detail}` }));
}

function geometriesFor(map: TlcMap, { id }: IntersectionMap): IntersectionGeometry[] {
  return inLayerOrder(map.parts)
    .flatMap(geometriesOf)
    .filter((geometry) => isSameIntersection(geometry.id, id));
}

function laneIn(geometries: readonly IntersectionGeometry[], id: number): GenericLane | undefined {
  return geometries.flatMap(({ laneSet }) => laneSet).find(({ laneID }) => laneID === id);
}
