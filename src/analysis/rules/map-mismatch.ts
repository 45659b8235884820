import { intersectionKey } from "../../its/signals.js";
import { listSome } from "../../kit/values/text.js";
import type { IntersectionMap } from "../../map/intersection.js";
import { isSignal } from "../../map/lane.js";
import type { TlcMap } from "../../map/tlc-map.js";
import type { NamedGroup, Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import type { Intersection } from "../timeline/intersection.js";
import type { Moment } from "../timeline/moment.js";
import { SignalGroup } from "../timeline/signal-group.js";
import type { Tlc } from "../timeline/tlc.js";
import { nameGroups } from "../words.js";

/** A new MAPEM and the first SPATEM that goes with it do not arrive at the same instant. */
const CHANGEOVER_MS = 10_000;
/** A SPATEM may hold only some of the groups, so they are gathered over this time, or the silence limit if longer. */
const GATHER_MS = 10_000;
/** While no state changes, the SPATEMs are compared with the MAPEM this often. */
const COMPARE_MS = 2000;

/** What is wrong with one intersection, apart from when. */
type Mismatch = Omit<Occurrence, "time">;

interface Comparison {
  map: TlcMap;
  changes: number;
  at: number;
  /** Since when this map has been compared. */
  since: number;
  /** Whether the SPATEMs ever fitted a MAPEM, or a changeover began. Until then a mismatch counts at once. */
  hasAgreed: boolean;
  /** Whether the last SPATEM named the MAPEM's revision. */
  hasRevision?: boolean;
  /** The SPATEMs have something that the MAPEM lacks. */
  lacking?: Stretch;
  /** The MAPEM has something that the SPATEMs lack. */
  unsent?: Stretch;
}

interface Stretch {
  mismatch: Mismatch;
  time: number;
  until: number;
  count: number;
}

export const mapMismatch = defineRule({
  name: "map-mismatch",
  summary: "The SPATEMs and the MAPEM differ in revision, intersections, signal groups or enabled lanes",
  severity: "error if the MAPEM lacks the revision, the intersection or a lit group, else warning",
  needs: ["SPATEM", "MAPEM"],
  closesAtOnce: true,
  create: ({ tlc, report }) => {
    const comparisons = new Map<Intersection, Comparison>();

    const compare = (intersection: Intersection, comparison: Comparison, moment: Moment): void => {
      const { time } = moment;
      if (comparison.map !== tlc.map) Object.assign(comparison, { map: tlc.map, since: time });
      comparison.changes = intersection.changes;
      comparison.at = time;
      const lacking = lackingInMap(intersection, Math.max(comparison.since, time - gatherMs(tlc)));
      const hasRevision = intersection.mapped?.revision === intersection.revision;
      const isChangeover = hasRevision !== (comparison.hasRevision ?? hasRevision);
      comparison.hasRevision = hasRevision;
      // A changeover is timed by itself: apart from an earlier mismatch, and without time in which we heard nothing.
      const startsAnew = isChangeover || (intersection.unbrokenSince === moment && comparison.hasAgreed);
      if (comparison.lacking && (!lacking || startsAnew)) {
        if (outlastsChangeover(comparison.lacking)) report(flat(comparison.lacking));
        comparison.lacking = undefined;
      }
      comparison.hasAgreed ||= !lacking || isChangeover;
      comparison.lacking = continued(comparison.lacking, lacking, time);
      const unsent = neverSent(intersection, Math.max(comparison.since, intersection.unbrokenSince?.time ?? 0), time);
      // After a break the groups are gathered anew, and until then the last result stands.
      if (unsent === "gathering") return;
      if (!unsent && comparison.unsent) report(flat(comparison.unsent));
      comparison.unsent = continued(comparison.unsent, unsent, time);
    };

    return {
      onSpatem(intersection, moment) {
        if (!tlc.isMapCurrent) return;
        const { time } = moment;
        let comparison = comparisons.get(intersection);
        if (!comparison) {
          comparison = { map: tlc.map, changes: -1, at: time, since: time, hasAgreed: false };
          comparisons.set(intersection, comparison);
        }
        const isDue = comparison.changes !== intersection.changes || Math.abs(time - comparison.at) >= COMPARE_MS;
        if (isDue || comparison.map !== tlc.map) compare(intersection, comparison, moment);
        if (comparison.lacking && isShownAt(comparison.lacking, time)) extend(comparison.lacking, time);
        extend(comparison.unsent, time);
      },
      ongoing: () =>
        [...comparisons.values()].flatMap(({ lacking, unsent, hasAgreed }) => [
          lacking && (!hasAgreed || outlastsChangeover(lacking)) ? flat(lacking) : undefined,
          unsent && flat(unsent),
        ]),
      describe({ kinds }) {
        const sentences = kinds.map(({ latest }) => latest.happened);
        const message = [...new Set(sentences)].join("; ");
        const details = Object.assign({}, ...kinds.toReversed().map(({ latest }) => latest.details));
        return {
          message: message.replace(/^./, (first) => first.toUpperCase()),
          details: { missingGroups: [], ...details },
        };
      },
    };
  },
});

function continued(stretch: Stretch | undefined, mismatch: Mismatch | undefined, time: number): Stretch | undefined {
  // A group that was lit once stays an error for as long as the stretch lasts.
  if (stretch?.mismatch.severity === "error" && mismatch?.severity === "warning") return stretch;
  return mismatch && { time, until: time, count: 0, ...stretch, mismatch };
}

function extend(stretch: Stretch | undefined, time: number): void {
  if (!stretch) return;
  stretch.until = time;
  stretch.count++;
}

/** Groups that the MAPEM lacks count only in the SPATEMs that hold one of them. */
function isShownAt({ mismatch: { groups } }: Stretch, time: number): boolean {
  return groups?.some((group) => group instanceof SignalGroup && group.heardAt === time) ?? true;
}

function gatherMs({ staleAfter }: Tlc): number {
  return Math.max(GATHER_MS, staleAfter);
}

function flat({ mismatch, ...when }: Stretch): Occurrence {
  return { ...mismatch, ...when };
}

function outlastsChangeover({ time, until }: Stretch): boolean {
  return until - time > CHANGEOVER_MS;
}

function revisionsOf({ id, revision, mapped }: Intersection): object {
  return { intersection: intersectionKey(id), spatemRevision: revision, mapemRevision: mapped?.revision };
}

/** What the SPATEMs have, and the MAPEM does not. A group counts if it was heard at or after `since`. */
function lackingInMap(intersection: Intersection, since: number): Mismatch | undefined {
  const { id, revision, mapped, tlc } = intersection;
  // What is not in the parts that we have may be in one that is yet to come.
  const isPartial = tlc.map.isWhole === false;
  if (!mapped) {
    const happened = `the MAPEM lacks intersection ${intersectionKey(id)}`;
    return isPartial
      ? undefined
      : { severity: "error", intersection: id, happened, details: revisionsOf(intersection) };
  }
  const groups = tlc.groups.filter(
    (group) =>
      group.intersection === intersection &&
      !isPartial &&
      !mapped.groups.has(group.id) &&
      isSignal(group.id) &&
      group.heardAt >= since,
  );
  const wrongLanes = intersection.enabledLanes.filter((lane) => !(mapped.lane(lane)?.isRevocable ?? isPartial));
  const hasOtherRevision = mapped.revision !== revision;
  if (!hasOtherRevision && groups.length + wrongLanes.length === 0) return undefined;

  const isLit = groups.some(({ state }) => state && state.colour !== "dark" && !state.flashing);
  const missingGroups = groups.map(({ name }) => name);
  const faults = [
    hasOtherRevision && `has revision ${mapped.revision} where the SPATEM has ${revision}`,
    groups.length > 0 && `lacks ${nameGroups(missingGroups)}${isLit ? "" : " (dark or flashing)"}`,
    wrongLanes.length > 0 && `has no revocable lane ${listSome(wrongLanes.map(String), 6)}, which the SPATEM enables`,
  ];
  return {
    severity: hasOtherRevision || isLit ? "error" : "warning",
    intersection: id,
    // With a wrong revision or lane, exempting the groups must not hide the occurrence.
    groups: hasOtherRevision || wrongLanes.length > 0 ? undefined : groups,
    happened: `the MAPEM ${faults.filter(Boolean).join(", and ")}`,
    details: { ...revisionsOf(intersection), missingGroups, wrongLanes },
  };
}

/**
 * The groups of the MAPEM that no recent SPATEM has had. An intersection that sends nothing at all is reported by the
 * first one that does send.
 */
function neverSent(intersection: Intersection, since: number, time: number): Mismatch | "gathering" | undefined {
  const { mapped, tlc, last } = intersection;
  const gather = gatherMs(tlc);
  if (time - since <= gather || !last?.isRegular) return "gathering";
  const groups: NamedGroup[] = [];
  for (const { id, connections } of mapped?.revision === intersection.revision ? mapped.groups.values() : []) {
    const sent = intersection.groups.get(id);
    if (sent && time - sent.heardAt <= gather) continue;
    if (connections.some(({ from }) => intersection.uses(from)))
      groups.push(sent ?? { intersection, id, name: `#${id}` });
  }
  const isAbsent = ({ id }: IntersectionMap): boolean => time - (tlc.intersection(id)?.last?.time ?? 0) > gather;
  const speaker = tlc.intersections.find((each) => each.mapped && time - (each.last?.time ?? 0) <= gather);
  const absent = intersection === speaker ? tlc.map.intersections.filter(isAbsent) : [];
  if (groups.length + absent.length === 0) return undefined;

  const unsentGroups = groups.map(({ name }) => name);
  const unsentIntersections = absent.map(({ id }) => intersectionKey(id));
  const what = [
    groups.length > 0 && nameGroups(unsentGroups),
    ...unsentIntersections.map((key) => `intersection ${key}`),
  ];
  return {
    severity: "warning",
    kind: "unsent",
    intersection: intersection.id,
    groups: absent.length > 0 ? undefined : groups,
    happened: `no SPATEM has the MAPEM's ${what.filter(Boolean).join(" or ")}`,
    details: { ...revisionsOf(intersection), unsentGroups, unsentIntersections },
  };
}
