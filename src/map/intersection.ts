import type { IntersectionGeometry, IntersectionReferenceId } from "../its/message.js";
import { type Connection, isSignal, type Kind, Lane } from "./lane.js";
import { traceLane } from "./nodes.js";
import { type Degrees, degreesOf, Plane } from "./plane.js";

/** A group that serves several kinds of lane gets the first of its kinds in this list. */
const KIND_ORDER: readonly Kind[] = ["motor", "cycle", "foot", "other"];

/** A signal group, as far as its connections describe it. */
export interface MapGroup {
  readonly id: number;
  readonly kind: Kind;
  /** Whether all its lanes are for buses or trams alone. */
  readonly isTransit: boolean;
  readonly connections: readonly Connection[];
}

/** The region is optional, so one message may name it where another does not. */
export function isSameIntersection(a: IntersectionReferenceId, b: IntersectionReferenceId): boolean {
  return a.id === b.id && (a.region === b.region || a.region === undefined || b.region === undefined);
}

export function positionOf({ refPoint }: IntersectionGeometry): Degrees | undefined {
  return degreesOf(refPoint.lat, refPoint.long);
}

/** One intersection of a TLC, joined from the parts of its MAPEM. */
export class IntersectionMap {
  readonly id: IntersectionReferenceId;
  readonly name: string | undefined;
  readonly revision: number;
  /** The reference point. Without one the lanes have a shape, but no place on earth. */
  readonly position: Degrees | undefined;
  /** In metres. */
  readonly laneWidth: number | undefined;
  /** In the MAPEM's order. In a faulty MAPEM an id may occur twice. */
  readonly lanes: readonly Lane[];
  /** By number, in ascending order, without 0 and 255. */
  readonly groups: ReadonlyMap<number, MapGroup>;

  constructor(parts: readonly [IntersectionGeometry, ...IntersectionGeometry[]], shared: Plane) {
    const [first] = parts;
    this.id = first.id;
    this.name = parts.find(({ name }) => name !== undefined)?.name;
    this.revision = first.revision;
    this.position = positionOf(first);
    const width = parts.find(({ laneWidth }) => laneWidth !== undefined)?.laneWidth;
    this.laneWidth = width === undefined ? undefined : width / 100;

    const all = parts.flatMap(({ laneSet }) => laneSet);
    this.lanes = parts.flatMap((part, index) => {
      const position = positionOf(part);
      const own = position && String(position) !== String(shared.origin) ? new Plane(position) : shared;
      // Parts may overlap. A lane that is also in an earlier part is the same lane, not a duplicate.
      const earlier = new Set(parts.slice(0, index).flatMap(({ laneSet }) => laneSet.map(({ laneID }) => laneID)));
      return part.laneSet
        .filter(({ laneID }) => !earlier.has(laneID))
        .map((lane) => {
          const points = traceLane(lane, all, own);
          return new Lane(this, lane, own === shared ? points : points.map((at) => shared.toPoint(own.toDegrees(at))));
        });
    });
    this.groups = groupsOf(this.connections);
  }

  get connections(): Connection[] {
    return this.lanes.flatMap(({ connections }) => connections);
  }

  lane(id: number): Lane | undefined {
    return this.lanes.find((lane) => lane.id === id);
  }
}

function groupsOf(all: readonly Connection[]): Map<number, MapGroup> {
  const ids = [...new Set(all.map(({ group }) => group).filter(isSignal))].sort((a, b) => a - b);
  return new Map(
    ids.map((id) => {
      // The copy drops the spare room that `filter` leaves in its result.
      const connections = all.filter(({ group }) => group === id).slice();
      const kind = KIND_ORDER.find((kind) => connections.some(({ from }) => from.kind === kind)) ?? "other";
      return [id, { id, kind, isTransit: connections.every(({ from }) => from.isTransit), connections }];
    }),
  );
}
