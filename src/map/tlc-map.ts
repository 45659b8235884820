import { isDeepStrictEqual } from "node:util";
import type { IntersectionGeometry, IntersectionReferenceId, Mapem } from "../its/message.js";
import { type Conflict, findConflicts } from "./conflicts.js";
import { IntersectionMap, isSameIntersection, positionOf } from "./intersection.js";
import type { Connection, Lane } from "./lane.js";
import { areWhole, decodeMapem, geometriesOf, inLayerOrder, type Part, partOf, withPart } from "./parts.js";
import { Plane } from "./plane.js";

type Geometries = [IntersectionGeometry, ...IntersectionGeometry[]];

/** All intersections of a TLC in one plane, from the MAPEMs in force. It is immutable: `with` returns the next map. */
export class TlcMap {
  static readonly empty = new TlcMap([], []);

  /** In the order of their ids. */
  readonly intersections: readonly IntersectionMap[];
  /** Converts the points of lanes and paths to degrees. Its origin is the first intersection that has a position. */
  readonly plane: Plane;
  /** False while announced parts are missing, and `undefined` if a `layerID` does not tell how many there are. */
  readonly isWhole: boolean | undefined;
  #conflicts: readonly Conflict[] | undefined;

  private constructor(
    /** The MAPEMs in force, the newest last. */
    readonly parts: readonly Part[],
    geometries: readonly IntersectionGeometry[],
  ) {
    const joined = byIntersection(geometries);
    this.plane = new Plane(joined.map(([first]) => positionOf(first)).find(Boolean) ?? [0, 0]);
    this.intersections = joined.map((each) => new IntersectionMap(each, this.plane));
    this.isWhole = areWhole(parts);
  }

  /** Whether exactly these bytes are in force, in which case there is no need to decode them. */
  has(bytes: Uint8Array): boolean {
    return this.parts.some((part) => Buffer.compare(part.bytes, bytes) === 0);
  }

  /** The map after this MAPEM has arrived. It is the same object if only the MAPEM's time stamp is new. */
  with(bytes: Uint8Array, decoded?: Mapem): TlcMap {
    if (this.has(bytes)) return this;
    const mapem = decoded ?? decodeMapem(bytes);
    const { layerID, intersections } = mapem.map;
    if (!intersections) return this;
    const isRepeat = (part: Part): boolean =>
      part.layerId === layerID && isDeepStrictEqual(geometriesOf(part), intersections);
    if (this.parts.some(isRepeat)) return this;
    const added = partOf(bytes, mapem);
    const parts = withPart(this.parts, added);
    return new TlcMap(
      parts,
      inLayerOrder(parts).flatMap((part) => (part === added ? intersections : geometriesOf(part))),
    );
  }

  /** Whether this map only adds parts or intersections to an earlier one, as happens while a map comes in. */
  extends(earlier: TlcMap): boolean {
    return earlier.parts.every((part) => this.parts.includes(part));
  }

  intersection(id: IntersectionReferenceId): IntersectionMap | undefined {
    return this.intersections.find((intersection) => isSameIntersection(intersection.id, id));
  }

  /** The lane that a connection leads to, if it is in this map. */
  target({ from, remote, toLane }: Connection): Lane | undefined {
    return (remote ? this.intersection(remote) : from.intersection)?.lane(toLane);
  }

  /** The pairs of signal groups whose paths cross or merge. They are worked out on first use. */
  get conflicts(): readonly Conflict[] {
    this.#conflicts ??= findConflicts(this);
    return this.#conflicts;
  }
}

function byIntersection(geometries: readonly IntersectionGeometry[]): Geometries[] {
  const joined: Geometries[] = [];
  for (const geometry of geometries) {
    const known = joined.find(([first]) => isSameIntersection(first.id, geometry.id));
    if (known) known.push(geometry);
    else joined.push([geometry]);
  }
  return joined.sort(([a], [b]) => a.id.id - b.id.id);
}
