// What the road authority approved for a TLC, as its topology file (ITF) declares it.
import type { IntersectionReferenceId } from "../its/message.js";
import type { Conflict, GroupRef } from "./conflicts.js";
import { isSameIntersection } from "./intersection.js";
import type { TlcMap } from "./tlc-map.js";

export interface Topology {
  readonly file: string;
  readonly tlc: string | undefined;
  /** The controller's name, such as `BOS210`. */
  readonly name: string | undefined;
  readonly streets: string | undefined;
  readonly version: string | undefined;
  /** When this version was made, in UTC milliseconds. */
  readonly time: number | undefined;
  /** The MAPEM that is made from it. */
  readonly mapem: Uint8Array;
  /** It is not whole if the file was cut. */
  readonly map: TlcMap;
  readonly intersections: readonly DeclaredIntersection[];
}

export interface DeclaredIntersection {
  readonly id: IntersectionReferenceId;
  readonly streets: string | undefined;
  readonly groups: ReadonlyMap<number, DeclaredGroup>;
  /** Pairs of signal groups, the lower number first. Absent if the file has no conflict matrix. */
  readonly conflicts: readonly (readonly [number, number])[] | undefined;
}

export interface DeclaredGroup {
  readonly name: string | undefined;
  readonly minGreenMs: number | undefined;
  readonly minAmberMs: number | undefined;
  readonly minRedMs: number | undefined;
}

export function declaredFor(
  topology: Topology | undefined,
  id: IntersectionReferenceId,
): DeclaredIntersection | undefined {
  return topology?.intersections.find((each) => isSameIntersection(each.id, id));
}

/** The declared conflicts, between groups of the topology's own map. */
export function declaredConflicts({ intersections, map }: Topology): Pick<Conflict, "a" | "b">[] {
  return intersections.flatMap((own) => {
    // The intersections of one controller number their groups together, so a matrix may name a neighbour's group.
    const refer = (group: number): GroupRef | undefined => {
      const holder = [own, ...intersections].find(({ groups }) => groups.has(group)) ?? own;
      const intersection = map.intersection(holder.id);
      return intersection && { intersection, group };
    };
    return (own.conflicts ?? []).flatMap(([one, other]) => {
      const [a, b] = [refer(one), refer(other)];
      return a && b ? { a, b } : [];
    });
  });
}
