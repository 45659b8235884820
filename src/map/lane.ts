import type { GenericLane, IntersectionReferenceId } from "../its/message.js";
import type { IntersectionMap } from "./intersection.js";
import type { Point } from "./plane.js";

/** Who uses a lane or a signal group. `motor` includes trams. */
export type Kind = "motor" | "cycle" | "foot" | "other";

const KINDS: Readonly<Record<string, Kind>> = {
  vehicle: "motor",
  trackedVehicle: "motor",
  bikeLane: "cycle",
  crosswalk: "foot",
  sidewalk: "foot",
};

/** Signal group 0 means "not known" and 255 "always green". Neither is a signal. */
export function isSignal(group: number | undefined): group is number {
  return group !== undefined && group !== 0 && group !== 255;
}

/** A way across the junction, from the end of one lane to another lane. */
export interface Connection {
  readonly from: Lane;
  readonly toLane: number;
  /** The intersection that `toLane` belongs to, if the MAPEM names one. */
  readonly remote: IntersectionReferenceId | undefined;
  /** The signal group, as the MAPEM gives it: see `isSignal`. */
  readonly group: number | undefined;
  readonly id: number | undefined;
  /** AllowedManeuvers, in hex. */
  readonly maneuver: string | undefined;
  readonly userClass: number | undefined;
}

export class Lane {
  readonly id: number;
  readonly name: string | undefined;
  /** The standard's name for it, such as `vehicle` or `crosswalk`. */
  readonly type: string;
  readonly isIngress: boolean;
  readonly isEgress: boolean;
  /** A revocable lane is in use only while the SPATEM lists it in `enabledLanes`. */
  readonly isRevocable: boolean;
  /** Whether it is for buses or trams alone. */
  readonly isTransit: boolean;
  /** Whether its first node is marked as the place where it joins or leaves another lane. */
  readonly joinsLane: boolean;
  readonly ingressApproach: number | undefined;
  readonly egressApproach: number | undefined;
  /** The lane that this one is computed from. */
  readonly referenceLane: number | undefined;
  readonly connections: readonly Connection[];
  /** x and y in turn, which takes a quarter of the memory of a list of points. */
  readonly #coordinates: readonly number[];

  constructor(
    readonly intersection: IntersectionMap,
    { laneID, name, ingressApproach, egressApproach, laneAttributes, nodeList, connectsTo = [] }: GenericLane,
    points: readonly Point[],
  ) {
    const { directionalUse } = laneAttributes;
    const { type, bits } = typeOf(laneAttributes);
    this.id = laneID;
    this.name = name;
    this.type = type;
    this.isIngress = hasBit(directionalUse, 0);
    this.isEgress = hasBit(directionalUse, 1);
    this.isRevocable = hasBit(bits, 0);
    this.isTransit = type === "trackedVehicle" || (type === "vehicle" && hasBit(bits, 3));
    const marks = ("nodes" in nodeList && nodeList.nodes[0]?.attributes?.localNode) || [];
    this.joinsLane = marks.includes("mergePoint") || marks.includes("divergePoint");
    this.ingressApproach = ingressApproach;
    this.egressApproach = egressApproach;
    this.referenceLane = "computed" in nodeList ? nodeList.computed.referenceLaneId : undefined;
    this.connections = connectsTo.map(
      ({ connectingLane, remoteIntersection, signalGroup, connectionID, userClass }) => ({
        from: this,
        toLane: connectingLane.lane,
        remote: remoteIntersection,
        group: signalGroup,
        id: connectionID,
        maneuver: connectingLane.maneuver,
        userClass,
      }),
    );
    this.#coordinates = flatten(points);
  }

  get kind(): Kind {
    return KINDS[this.type] ?? "other";
  }

  /** In the MAPEM's order, from the junction outwards, in the plane of the TLC. Each call makes a new list. */
  get points(): Point[] {
    const flat = this.#coordinates;
    const points: Point[] = [];
    for (let at = 0; at < flat.length; at += 2) points.push([flat[at] ?? 0, flat[at + 1] ?? 0]);
    return points;
  }
}

/** The name of a lane's type, and that type's attribute bits in hex. */
export function typeOf({ laneType }: GenericLane["laneAttributes"]): { type: string; bits: string } {
  const [[type, bits] = ["", ""]] = Object.entries(laneType) as [string, string | { value: string }][];
  return { type, bits: type === "extension" ? "" : typeof bits === "string" ? bits : bits.value };
}

/** Unlike `flat`, this gives an array of plain doubles with no spare room. */
function flatten(points: readonly Point[]): number[] {
  const flat: number[] = [];
  for (const [x, y] of points) flat.push(x, y);
  return flat.slice();
}

/** Tests a bit of a bit string in hex. Bit 0 is the leftmost. */
export function hasBit(hex: string, bit: number): boolean {
  return (Number.parseInt(hex.charAt(bit >> 2), 16) & (8 >> (bit & 3))) !== 0;
}
