import { formatDuration } from "../../kit/values/duration.js";
import { plural } from "../../kit/values/text.js";
import type { Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import type { SignalGroup } from "../timeline/signal-group.js";
import { isInCycle, type State } from "../timeline/state.js";
import { nameGroups } from "../words.js";

/** Controllers stamp a change up to a tick or two after it happened. */
const ALLOWANCE_MS = 200;
/** For cyclists and pedestrians, and for a group whose kind is not known. */
const LEAST_OTHER_AMBER_MS = 2000;
/** Dutch controllers name their bus and tram signals 41 to 52, sometimes with a prefix as in `fc41` or `SG 041`. */
const TRANSIT_NAME = /^[a-z ._-]*0?(4[1-9]|5[0-2])$/i;

const LIMITS = {
  minGreen: { flag: "min-green", text: "shortest green", default: 4000 },
  minAmber: { flag: "min-amber", text: "shortest amber for motor traffic", default: 3000 },
  minRed: { flag: "min-red", text: "shortest red", default: 1000 },
  amber: { flag: "max-amber", text: "longest amber", default: 10_000 },
};

export const stateLength = defineRule({
  name: "state-length",
  summary: "A green, amber or red is too short, or an amber is too long",
  severity: "warning",
  needs: ["SPATEM"],
  limits: LIMITS,
  create: ({ tlc, limits, report }) => {
    const leastOf = (state: State): number => {
      const { colour, group } = state;
      const limit = minimumFor(state);
      const declared = declaredLeast(state);
      // A topology replaces our default, but not a limit that the user set.
      if (declared !== undefined && limits[limit] === LIMITS[limit].default) return declared;
      const isOtherAmber = colour === "amber" && group.mapped?.kind !== "motor";
      return isOtherAmber ? Math.min(limits.minAmber, LEAST_OTHER_AMBER_MS) : limits[limit];
    };

    const tooShort = (state: State, next: State | undefined): Occurrence | undefined => {
      if (!isInCycle(state.previous) || !isInCycle(next?.state)) return undefined;
      const least = leastOf(state);
      if (state.highMs >= least - ALLOWANCE_MS) return undefined;
      return occurrence(state, "short", state.highMs - least, `at least ${formatDuration(least)}`, state.highMs);
    };

    /** The amber of a start-up sequence follows a flashing or dark signal, and may be long. */
    const tooLong = (state: State): Occurrence | undefined => {
      if (state.colour !== "amber" || state.lowMs <= limits.amber) return undefined;
      if (state.previous && !isInCycle(state.previous)) return undefined;
      return occurrence(
        state,
        "long",
        state.lowMs - limits.amber,
        `at most ${formatDuration(limits.amber)}`,
        state.lowMs,
      );
    };

    return {
      onStateEnd(state, next) {
        report(tooShort(state, next) ?? tooLong(state));
      },
      ongoing: () => tlc.groups.map(({ state }) => (state && !state.ending ? tooLong(state) : undefined)),
      describe({ kinds, groups }) {
        const parts = kinds.map(({ kind = "", count, worstMs = 0, groups }) => {
          const [colour = "", fault] = kind.split(" ");
          const size = formatDuration(Math.abs(worstMs));
          return `${plural(count, colour)} too ${fault} by up to ${size}, in ${nameGroups(groups)}`;
        });
        return { message: parts.join("; "), details: { groups } };
      },
    };
  },
});

function occurrence(
  state: State,
  fault: "short" | "long",
  worstMs: number,
  limit: string,
  lengthMs: number,
): Occurrence | undefined {
  const { colour, group, from, until } = state;
  if (!state.isRegular || !isInCycle(state.state)) return undefined;
  if (isTransit(group) && (fault === "long" || declaredLeast(state) === undefined)) return undefined;
  return {
    severity: "warning",
    time: from,
    until,
    kind: `${colour} ${fault}`,
    worstMs,
    groups: [group],
    announced: `${colour} for ${limit}`,
    happened: `${colour} lasted ${fault === "short" ? "at most" : "at least"} ${formatDuration(lengthMs)}`,
  };
}

function minimumFor({ colour }: State): "minGreen" | "minAmber" | "minRed" {
  if (colour === "green") return "minGreen";
  return colour === "amber" ? "minAmber" : "minRed";
}

function declaredLeast(state: State): number | undefined {
  return state.group.declared?.[`${minimumFor(state)}Ms`];
}

/** Bus and tram signals have shorter times of their own, which only a topology tells. */
function isTransit({ name, mapped }: SignalGroup): boolean {
  const hasRails = mapped?.connections.some(({ from }) => from.type === "trackedVehicle");
  return TRANSIT_NAME.test(name) || hasRails === true || mapped?.isTransit === true;
}
