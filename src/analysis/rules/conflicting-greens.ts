import { formatDuration } from "../../kit/values/duration.js";
import { listSome, plural } from "../../kit/values/text.js";
import { type Conflict, type GroupRef, meetingInUse } from "../../map/conflicts.js";
import type { TlcMap } from "../../map/tlc-map.js";
import { declaredConflicts, declaredFor } from "../../map/topology.js";
import type { Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import type { Moment } from "../timeline/moment.js";
import type { State } from "../timeline/state.js";
import { howLong, isNamed } from "../words.js";

/** Two messages closer together than this are one message that came twice. */
const SAME_SPATEM_MS = 50;

type Pair = Pick<Conflict, "a" | "b">;

interface Overlap {
  a: State;
  b: State;
  first: Moment;
  /** The latest SPATEM up to which both groups were heard to be green. */
  last: Moment;
}

export const conflictingGreens = defineRule({
  name: "conflicting-greens",
  summary: "Two signal groups whose paths cross or merge both have protected green, in more than one SPATEM",
  severity: "error",
  needs: ["SPATEM", "MAPEM"],
  create: ({ tlc, exemptPairs = [], report }) => {
    const { topology } = tlc;
    const declared = topology ? declaredConflicts(topology) : [];
    let overlaps = new Map<Pair, Overlap>();
    let scanned: { map: TlcMap | undefined; changes: number } = { map: undefined, changes: 0 };

    const protectedGreen = ({ intersection: mapped, group }: GroupRef): State | undefined => {
      const state = tlc.intersection(mapped.id)?.groups.get(group)?.state;
      return state?.state === "protected-Movement-Allowed" && state.isRegular && !state.ending ? state : undefined;
    };
    const isExempt = ({ group: a }: State, { group: b }: State): boolean =>
      exemptPairs.some(
        ([one, other]) => (isNamed(a, one) && isNamed(b, other)) || (isNamed(a, other) && isNamed(b, one)),
      );

    /** The geometry counts where no topology declares the conflicts, and if its revision is the one that the SPATEM names. */
    const holds = (map: TlcMap, conflict: Conflict): boolean =>
      [conflict.a, conflict.b].every(
        ({ intersection: { id, revision } }) =>
          tlc.intersection(id)?.revision === revision && !declaredFor(topology, id)?.conflicts,
      ) &&
      meetingInUse(map, conflict, (lane) => tlc.intersection(lane.intersection.id)?.uses(lane) ?? false) !== undefined;
    const areGreen = ({ a, b }: Pair): boolean => protectedGreen(a) !== undefined && protectedGreen(b) !== undefined;

    const scan = (map: TlcMap | undefined, moment: Moment): void => {
      const found = new Map<Pair, Overlap>();
      const inGeometry = map?.conflicts.filter((conflict) => areGreen(conflict) && holds(map, conflict)) ?? [];
      for (const conflict of declared.concat(inGeometry)) {
        const a = protectedGreen(conflict.a);
        const b = a && protectedGreen(conflict.b);
        if (!a || !b || isExempt(a, b)) continue;
        const known = overlaps.get(conflict);
        found.set(conflict, known?.a === a && known.b === b ? known : { a, b, first: moment, last: moment });
      }
      for (const [conflict, overlap] of overlaps) if (found.get(conflict) !== overlap) report(occurrence(overlap));
      overlaps = found;
    };

    return {
      onSpatem(_, moment) {
        const map = tlc.isMapCurrent ? tlc.map : undefined;
        let changes = 0;
        for (const intersection of tlc.intersections) changes += intersection.changes;
        if (map !== scanned.map || changes !== scanned.changes) {
          scanned = { map, changes };
          scan(map, moment);
        }
        if (overlaps.size === 0) return;
        for (const overlap of overlaps.values()) {
          const { a, b } = overlap;
          overlap.last = a.last.clock < b.last.clock ? a.last : b.last;
        }
      },
      ongoing: () => [...overlaps.values()].map(occurrence),
      describe(evidence) {
        const pairs = evidence.kinds.map(({ latest }) => latest.groups?.map(({ name }) => name) ?? []);
        const listed = listSome(pairs.map((pair) => pair.join("/")));
        const what =
          pairs.length === 1
            ? `Conflicting groups ${pairs[0]?.join(" and ")} both have protected green`
            : `${plural(pairs.length, "pair")} of conflicting groups (${listed}) have protected green together`;
        return {
          message: `${what}, the messages say, for ${howLong(evidence)}`,
          details: { groups: evidence.groups, pairs },
        };
      },
    };
  },
});

function occurrence({ a, b, first, last }: Overlap): Occurrence | undefined {
  const worstMs = last.clock - first.clock;
  if (worstMs < SAME_SPATEM_MS) return undefined;
  return {
    severity: "error",
    time: first.time,
    until: last.time,
    kind: `${a.group.index} ${b.group.index}`,
    worstMs,
    groups: [a.group, b.group],
    announced: "protected green, which says that no conflicting traffic has green",
    happened: `${a.group.name} and ${b.group.name} conflict, and both had protected green for ${formatDuration(worstMs)}`,
  };
}
