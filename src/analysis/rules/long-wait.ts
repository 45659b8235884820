import { formatDuration } from "../../kit/values/duration.js";
import type { Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import type { Moment } from "../timeline/moment.js";
import type { State } from "../timeline/state.js";
import { howLong, nameGroups } from "../words.js";

export const longWait = defineRule({
  name: "long-wait",
  summary: "A red lasts too long while its stage says that someone is waiting, and no reason is given",
  severity: "warning",
  needs: ["SPATEM"],
  limits: { wait: { flag: "max-wait", text: "longest red with known demand", default: 210_000 } },
  create: ({ tlc, limits, report }) => {
    /** By group: since when it has had demand with no reason given for the wait. */
    const waitingSince: (Moment | undefined)[] = [];

    const occurrence = ({ group }: State, last: Moment): Occurrence | undefined => {
      const since = waitingSince[group.index];
      if (!since || last.clock - since.clock <= limits.wait) return undefined;
      const worstMs = last.clock - since.clock;
      return {
        severity: "warning",
        time: since.time,
        until: last.time,
        worstMs,
        groups: [group],
        announced: "demand, by its confidence",
        happened: `red for ${formatDuration(worstMs)} with that demand`,
      };
    };
    const end = (state: State, last: Moment): void => {
      report(occurrence(state, last));
      waitingSince[state.group.index] = undefined;
    };

    return {
      onAnnouncement(state, { demandSince, reason, moment, before = moment }) {
        const isExplained = reason !== undefined || state.group.intersection.status.includes("preemptIsActive");
        if (demandSince && !isExplained && moment.isRegular) waitingSince[state.group.index] ??= moment;
        else end(state, before);
      },
      onStateEnd: (state) => end(state, state.last),
      ongoing: () => tlc.groups.map(({ state }) => state && occurrence(state, state.last)),
      describe(evidence) {
        // In a TLC that does not use stages, `confidence` says nothing of demand.
        if (!tlc.isStaged) return undefined;
        const { groups } = evidence;
        return { message: `Red with demand for ${howLong(evidence)}, in ${nameGroups(groups)}`, details: { groups } };
      },
    };
  },
});
