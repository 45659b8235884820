import type { StatusBit } from "../../its/signals.js";
import { plural } from "../../kit/values/text.js";
import { defineRule } from "../rule.js";
import { Streak } from "../streak.js";
import type { Intersection } from "../timeline/intersection.js";
import { STATUS_WORDS } from "../words.js";

const inWords = (bits: readonly StatusBit[]): string => bits.map((bit) => STATUS_WORDS[bit]).join(", ");

export const controllerFault = defineRule({
  name: "controller-fault",
  summary: "The status says failure flash, failure mode, off, no valid MAP or no valid SPaT",
  severity: "error",
  needs: ["SPATEM"],
  closesAtOnce: true,
  create: ({ report }) => {
    const streaks = new Map<Intersection, { kind: string; streak: Streak }>();
    const end = (intersection: Intersection): void => {
      streaks.get(intersection)?.streak.end();
      streaks.delete(intersection);
    };
    return {
      onStatus(intersection) {
        const { id, faults } = intersection;
        const kind = faults.join(" ");
        if (streaks.get(intersection)?.kind === kind) return;
        end(intersection);
        if (faults.length === 0) return;
        const happened = `the status said ${inWords(faults)}`;
        const streak = new Streak(report, () => ({ severity: "error", kind, intersection: id, happened }));
        streaks.set(intersection, { kind, streak });
      },
      onSpatem(intersection, { time }) {
        if (streaks.size > 0) streaks.get(intersection)?.streak.extend(time);
      },
      ongoing: () => [...streaks.values()].map(({ streak }) => streak.ongoing),
      describe({ kinds, count }) {
        const bits = [...new Set(kinds.flatMap(({ kind = "" }) => kind.split(" ")))] as StatusBit[];
        return { message: `Reports ${inWords(bits)} in ${plural(count, "SPATEM")}`, details: { bits } };
      },
    };
  },
});
