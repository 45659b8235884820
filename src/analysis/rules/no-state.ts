import { formatDuration } from "../../kit/values/duration.js";
import { isSignal } from "../../map/lane.js";
import type { Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import type { Intersection } from "../timeline/intersection.js";
import type { Moment } from "../timeline/moment.js";
import type { SignalGroup } from "../timeline/signal-group.js";
import type { State } from "../timeline/state.js";
import { howLong, nameGroups } from "../words.js";

/** A stretch in which all groups of an intersection were unavailable. */
interface Blackout {
  first: Moment;
  last: Moment;
  isOver: boolean;
}

export const noState = defineRule({
  name: "no-state",
  summary: "While the status is normal, a signal group is unavailable too long, or is in the MAPEM and dark throughout",
  severity: "error if all groups are unavailable, else warning",
  needs: ["SPATEM"],
  limits: {
    unavailable: { flag: "max-unavailable", text: "longest time a signal group may be unavailable", default: 10_000 },
  },
  create: ({ tlc, limits, report }) => {
    /** The latest of each intersection. */
    const blackouts = new Map<Intersection, Blackout>();
    /** By group: since when it has been dark, and for how long in ended states; or `null` once it was lit. */
    const darkness: ({ from: number; ms: number } | null | undefined)[] = [];

    const allUnavailable = (intersection: Intersection, { first, last }: Blackout): Occurrence | undefined => {
      const worstMs = last.clock - first.clock;
      if (worstMs <= limits.unavailable) return undefined;
      return {
        ...found("all", first.time, last.time, worstMs, "every signal group was unavailable"),
        severity: "error",
        intersection: intersection.id,
      };
    };

    const unavailable = ({ group, colour, isRegular, first, last, lowMs }: State): Occurrence | undefined => {
      if (colour !== "unknown" || !isRegular || lowMs <= limits.unavailable || !isNeeded(group)) return undefined;
      // What it shares with all the other groups is found once, as an error.
      const all = blackouts.get(group.intersection);
      const shared = all ? Math.min(last.clock, all.last.clock) - Math.max(first.clock, all.first.clock) : 0;
      if (shared > limits.unavailable && lowMs - shared <= limits.unavailable) return undefined;
      return { ...found("unavailable", first.time, last.time, lowMs, "it was unavailable"), groups: [group] };
    };

    const dark = (group: SignalGroup): Occurrence | undefined => {
      const [known, { state }] = [darkness[group.index], group];
      if (!known || !state) return undefined;
      const ms = known.ms + (state.ending ? 0 : darkMs(state));
      if (ms <= limits.unavailable || !group.mapped || !isNeeded(group)) return undefined;
      return { ...found("dark", known.from, state.until, ms, "it was never lit, and stayed dark"), groups: [group] };
    };

    return {
      onStatus(intersection, moment) {
        const known = blackouts.get(intersection);
        const isOut = intersection.isUnavailable && moment.isRegular;
        if (known && !known.isOver && (!isOut || intersection.unbrokenSince === moment)) {
          known.isOver = true;
          report(allUnavailable(intersection, known));
        }
        if (isOut && (!known || known.isOver))
          blackouts.set(intersection, { first: moment, last: moment, isOver: false });
      },
      onSpatem(intersection, moment) {
        const known = intersection.isUnavailable ? blackouts.get(intersection) : undefined;
        if (known && !known.isOver) known.last = moment;
      },
      onStateStart({ group: { index }, colour, from }) {
        if (colour !== "dark" && colour !== "unknown") darkness[index] = null;
        else if (colour === "dark" && darkness[index] === undefined) darkness[index] = { from, ms: 0 };
      },
      onStateEnd(state) {
        const known = darkness[state.group.index];
        if (known) known.ms += darkMs(state);
        report(unavailable(state));
      },
      ongoing: () => [
        ...[...blackouts].map(([intersection, each]) => (each.isOver ? undefined : allUnavailable(intersection, each))),
        ...tlc.groups.map(({ state }) => (state && !state.ending ? unavailable(state) : undefined)),
        ...tlc.groups.map(dark),
      ],
      describe({ kinds, groups }) {
        const parts = kinds.map((tally) => {
          if (tally.kind === "all") return `All signal groups unavailable for ${howLong(tally)}`;
          const who = nameGroups(tally.groups);
          return tally.kind === "dark" ? `Dark throughout: ${who}` : `Unavailable for ${howLong(tally)}: ${who}`;
        });
        return { message: parts.join(". "), details: { groups } };
      },
    };
  },
});

function found(kind: string, time: number, until: number, worstMs: number, what: string): Occurrence {
  const happened = `${what} for ${formatDuration(worstMs)}`;
  return { severity: "warning", kind, time, until, worstMs, announced: "a normal status", happened };
}

/** Once a group has been dark, the time in which it is unavailable counts as dark too. */
function darkMs({ colour, isRegular, lowMs }: State): number {
  return (colour === "dark" || colour === "unknown") && isRegular ? lowMs : 0;
}

/** A group whose lanes are all switched off has nothing to show. */
function isNeeded({ id, mapped, intersection }: SignalGroup): boolean {
  return isSignal(id) && (mapped?.connections.some(({ from }) => intersection.uses(from)) ?? true);
}
