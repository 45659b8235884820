import { formatDuration } from "../../kit/values/duration.js";
import { defineRule } from "../rule.js";
import { isInCycle } from "../timeline/state.js";
import { howOften, nameGroups } from "../words.js";

/** With the two SPATEMs `apartMs` or more apart, the state that belongs between them may simply not have been sent. */
const WRONG_CHANGES = [
  { from: "green", to: "red", between: "amber", apartMs: 2000, isForMotorOnly: true },
  { from: "amber", to: "green", between: "red", apartMs: 1000, isForMotorOnly: false },
  { from: "red", to: "amber", between: "green", apartMs: 4000, isForMotorOnly: false },
] as const;

export const stateOrder = defineRule({
  name: "state-order",
  summary: "Amber to green, red to amber, or motor traffic from green to red with no amber",
  severity: "error",
  needs: ["SPATEM"],
  create: ({ report }) => ({
    onStateEnd(ended, next) {
      const wrong = next && WRONG_CHANGES.find(({ from, to }) => from === ended.colour && to === next.colour);
      if (!wrong || !ended.isRegular || !isInCycle(ended.state) || !isInCycle(next.state)) return;
      const apart = next.first.clock - ended.last.clock;
      if (apart >= wrong.apartMs || (wrong.isForMotorOnly && ended.group.mapped?.kind !== "motor")) return;
      report({
        severity: "error",
        time: next.from,
        kind: `${wrong.from} to ${wrong.to} with no ${wrong.between}`,
        groups: [ended.group],
        announced: `${wrong.between} after ${wrong.from}`,
        happened: `${wrong.from} went straight to ${wrong.to}, in SPATEMs ${formatDuration(apart)} apart`,
      });
    },
    describe({ kinds, groups }) {
      const parts = kinds.map(({ kind, count, groups }) => `${kind} ${howOften(count)}, in ${nameGroups(groups)}`);
      return { message: `Went from ${parts.join("; ")}`, details: { groups } };
    },
  }),
});
