import { isPlausibleEnd } from "../../its/state-end.js";
import { formatDuration } from "../../kit/values/duration.js";
import { plural } from "../../kit/values/text.js";
import type { Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import { type Announcement, type End, MARK_ROUNDING_MS } from "../timeline/announcement.js";
import type { Moment } from "../timeline/moment.js";
import type { State } from "../timeline/state.js";
import { colourWord, nameGroups } from "../words.js";

/** A mark further ahead than this, which we did not see being set, may be an old one that reads as the next hour's. */
const HORIZON_MS = 15 * 60_000;
/** If a group is not heard for this long and then has other marks, it may have gone round a whole cycle. */
const SHORTEST_CYCLE_MS = 5000;
/** A latest end that had passed this long before it was announced is a stray value, such as 35999 for "unknown". */
const STRAY_MS = 60_000;

/** Vehicles act on every announcement, so the strictest marks of a state are the ones that bind. */
interface Promises {
  earliest: End | undefined;
  latest: End | undefined;
}

export const brokenPrediction = defineRule({
  name: "broken-prediction",
  summary: "A state ended before its announced earliest end, or after its latest",
  severity: "error",
  needs: ["SPATEM"],
  limits: {
    predictionError: {
      flag: "max-prediction-error",
      text: "furthest a state may end outside its announced times",
      default: 500,
    },
  },
  create: ({ tlc, limits, report }) => {
    const byGroup: Promises[] = [];

    const ranLate = (state: State, last: Moment): Occurrence | undefined => {
      const latest = byGroup[state.group.index]?.latest;
      if (!latest || last.stamp - latest.at <= limits.predictionError) return undefined;
      return breach("late", state, latest, last);
    };
    const endedEarly = (state: State, { first }: State): Occurrence | undefined => {
      const earliest = byGroup[state.group.index]?.earliest;
      if (!earliest || earliest.at - first.stamp - first.slack <= limits.predictionError) return undefined;
      return breach("early", state, earliest, first);
    };

    return {
      onAnnouncement(state, announcement) {
        const { index } = state.group;
        const { before, moment, binds } = announcement;
        byGroup[index] ??= { earliest: undefined, latest: undefined };
        const promises = byGroup[index];
        if (!before || !binds || moment.clock - before.clock > SHORTEST_CYCLE_MS) {
          if (before) report(ranLate(state, before));
          promises.earliest = promises.latest = undefined;
        }
        if (binds && runsItsCourse(state)) take(promises, state, announcement);
      },
      onStateEnd(state, next) {
        report(ranLate(state, state.last));
        // A signal may always go dark or start flashing.
        if (next?.announcement?.binds && runsItsCourse(next)) report(endedEarly(state, next));
      },
      ongoing: () => tlc.groups.map(({ state }) => (state && !state.ending ? ranLate(state, state.last) : undefined)),
      describe({ kinds, worstMs = 0, groups }) {
        const [early = 0, late = 0] = ["early", "late"].map((way) => kinds.find(({ kind }) => kind === way)?.count);
        const ways = [
          early > 0 && `${plural(early, "state")} ended early`,
          late > 0 && `${plural(late, "state")} ran late`,
        ];
        const size = formatDuration(Math.abs(worstMs));
        return {
          message: `${ways.filter(Boolean).join(" and ")}, by up to ${size}, in ${nameGroups(groups)}`,
          details: { groups, early, late },
        };
      },
    };
  },
});

/** A signal that is dark, flashing or unavailable is outside the cycle, and has no end to announce. */
function runsItsCourse({ colour, flashing }: State): boolean {
  return !flashing && colour !== "dark" && colour !== "unknown";
}

/** A mark that contradicts its neighbours, or lies before its state began, is no promise. */
function take(promises: Promises, state: State, { earliest, likely, latest, moment: { stamp } }: Announcement): void {
  if (earliest && earliest.at > (promises.earliest?.at ?? stamp)) {
    const ahead = earliest.at - stamp;
    const isCredible = isPlausibleEnd(state.state, ahead) && (earliest.setIn !== undefined || ahead <= HORIZON_MS);
    // A neighbour that has passed says nothing against it.
    const isContradicted = (other: End | undefined): boolean => !!other && other.at > stamp && isAfter(earliest, other);
    if (isCredible && !isContradicted(likely) && !isContradicted(latest)) promises.earliest = earliest;
  }
  if (latest && latest.at < (promises.latest?.at ?? Number.POSITIVE_INFINITY)) {
    const isCredible = latest.at > state.first.stamp && latest.at > stamp - STRAY_MS;
    if (isCredible && !isAfter(earliest, latest) && !isAfter(likely, latest)) promises.latest = latest;
  }
}

function isAfter(end: End | undefined, other: End): boolean {
  return end !== undefined && end.at - other.at > MARK_ROUNDING_MS;
}

function breach(kind: "early" | "late", state: State, { mark, at, setIn }: End, seen: Moment): Occurrence {
  const said = setIn && setIn.stamp > state.first.stamp ? setIn : state.first;
  const colour = colourWord(state);
  const [bound, field] = kind === "early" ? ["least", "minEndTime"] : ["most", "maxEndTime"];
  const promise = `${colour} for at ${bound} ${formatDuration(Math.max(0, at - said.stamp))} more (${field} ${mark})`;
  const off = formatDuration(Math.abs(seen.stamp - at));
  return {
    severity: "error",
    time: seen.time,
    kind,
    worstMs: seen.stamp - at,
    groups: [state.group],
    announced: `${promise}, said ${formatDuration(seen.stamp - said.stamp)} earlier`,
    happened: kind === "early" ? `${colour} was over ${off} before that end` : `still ${colour} ${off} after that end`,
  };
}
