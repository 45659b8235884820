// What a topology declares beside its map: the names and minimum times of signal groups, and their conflicts.
import type { IntersectionReferenceId } from "../../its/message.js";
import type { DeclaredGroup, DeclaredIntersection } from "../../map/topology.js";
import type { Element } from "./xml.js";

const MS_PER_TENTH = 100;

export function readIntersections(controller: Element): DeclaredIntersection[] {
  return controller
    .all("controlUnits/controlUnit/controlledIntersections/controlledIntersection")
    .flatMap((element) => {
      const id = element.child("intersectionID");
      if (!id?.isWhole) return [];
      const groups = element.all("signalGroups/sg").filter(({ isWhole }) => isWhole);
      return {
        id: readId(id),
        streets: element.textOf("descriptiveName"),
        groups: new Map(groups.map((group) => [required(group, "signalGroup", 255), readGroup(group)])),
        conflicts: readConflicts(element.child("signalGroupRelations")),
      };
    });
}

function readId(element: Element): IntersectionReferenceId {
  return { region: optional(element, "region", 65_535), id: required(element, "id", 65_535) };
}

function readGroup(group: Element): DeclaredGroup {
  const time = (name: string): number | undefined => {
    const tenths = optional(group, name, 65_535);
    return tenths === undefined ? undefined : tenths * MS_PER_TENTH;
  };
  return {
    name: group.textOf("name"),
    minGreenMs: time("minGreenTime"),
    minAmberMs: time("minYellowTime"),
    minRedMs: time("minRedTime"),
  };
}

/** The matrix has each conflict in both directions. Part of a matrix would pass for fewer conflicts, so it is not used. */
function readConflicts(relations: Element | undefined): DeclaredIntersection["conflicts"] {
  if (!relations?.isWhole || relations.children.length === 0) return undefined;
  const pairs = new Map<string, readonly [number, number]>();
  for (const relation of relations.all("signalGroupRelation")) {
    const [from, to] = [required(relation, "fromSignalGroup", 255), required(relation, "toSignalGroup", 255)];
    const pair = [Math.min(from, to), Math.max(from, to)] as const;
    if (from !== to) pairs.set(String(pair), pair);
  }
  return [...pairs.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

function optional(element: Element, name: string, max: number): number | undefined {
  return element.textOf(name) === undefined ? undefined : element.child(name)?.integer(0, max);
}

function required(element: Element, name: string, max: number): number {
  const value = optional(element, name, max);
  if (value === undefined) throw element.fault(`has no ${name}`);
  return value;
}
