// Compares what two topologies declare beside their maps.
import { intersectionKey } from "../its/signals.js";
import { addedOrRemoved, changes, type Difference, type Found, type Properties, pairUp } from "./differences.js";
import { isSameIntersection } from "./intersection.js";
import type { DeclaredGroup, DeclaredIntersection, Topology } from "./topology.js";

const seconds = (ms: number | undefined): string | undefined => (ms === undefined ? undefined : `${ms / 1000} s`);

const GROUP: Properties<DeclaredGroup> = {
  name: ({ name }) => name,
  "minimum green": ({ minGreenMs }) => seconds(minGreenMs),
  "minimum amber": ({ minAmberMs }) => seconds(minAmberMs),
  "minimum red": ({ minRedMs }) => seconds(minRedMs),
};

export function diffDeclarations(before: Topology, after: Topology): Difference[] {
  return pairUp(before.intersections, after.intersections, (a, b) => isSameIntersection(a.id, b.id)).flatMap(
    ([a, b]) => (a && b ? [...compare(a, b)].map((found) => ({ intersection: intersectionKey(a.id), ...found })) : []),
  );
}

function* compare(a: DeclaredIntersection, b: DeclaredIntersection): Generator<Found> {
  yield* changes(a, b, { description: ({ streets }) => streets }, "intersection", "the intersection");
  for (const [id, group] of a.groups) {
    const other = b.groups.get(id);
    if (other) yield* changes(group, other, GROUP, "group", `signal group ${id}`);
  }
  if (!a.conflicts || !b.conflicts) return;
  const label = (id: number): string => (b.groups.get(id) ?? a.groups.get(id))?.name ?? `#${id}`;
  for (const [old, now, pair] of pairUp(a.conflicts, b.conflicts, (x, y) => String(x) === String(y))) {
    if (old && now) continue;
    yield addedOrRemoved(old !== undefined, "conflict", `the conflict between ${pair.map(label).join(" and ")}`);
  }
}
