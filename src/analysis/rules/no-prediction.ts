import { STAGE_CONFIDENCE } from "../../its/stages.js";
import type { Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import type { SignalGroup } from "../timeline/signal-group.js";
import type { State } from "../timeline/state.js";
import { nameGroups } from "../words.js";

/** Dutch controllers may give the time to green only this long before it. */
const SHORTEST_NOTICE_MS = 3000;
/** In a TLC that uses stages, a wait shorter than this may simply not have come near its green. */
const LONG_ENOUGH_MS = 30_000;

/** A group that did give timing has stopped doing so after this many reds with demand and without it. */
const LEAST_LAPSES = 10;

/** A group's reds since it last gave timing in one, or since we first heard it. */
interface Reds {
  from: number;
  until: number;
  count: number;
  /** Whether any showed a stage other than "nobody is waiting". */
  mayHaveDemand: boolean;
  turnedGreen: boolean;
  /** Whether a SPATEM came in the last seconds of one, when timing is due. */
  sawEnd: boolean;
  /** For how many of them that is so, not counting those that said "nobody is waiting" to the end. */
  lapses: number;
  longestMs: number;
}

export const noPrediction = defineRule({
  name: "no-prediction",
  summary: "A signal group gives no timing during red, although there is or may be demand",
  severity: "warning",
  needs: ["SPATEM"],
  closesAtOnce: true,
  create: ({ tlc, report }) => {
    const byGroup: (Reds | undefined)[] = [];
    /** By group: the latest red in which it gave timing. */
    const timed: (State | undefined)[] = [];

    const lacksTiming = ({ mayHaveDemand, turnedGreen, sawEnd, longestMs }: Reds, presentMs: number): boolean => {
      // A controller that always says "nobody is waiting" and still turns green does not know its demand.
      if (tlc.fitsStages && !mayHaveDemand) return turnedGreen && !tlc.isStaged;
      if (sawEnd) return true;
      // No red was seen near its end, so timing may be yet to come. That is likely if other groups do give it.
      const isLong = Math.max(longestMs, presentMs) >= LONG_ENOUGH_MS;
      if (timed.length > 0) return !tlc.fitsStages && !turnedGreen;
      return turnedGreen || !tlc.fitsStages || isLong;
    };

    const occurrence = (group: SignalGroup): Occurrence | undefined => {
      const [reds, { state }] = [byGroup[group.index], group];
      if (!reds || !state) return undefined;
      const isRed = state.state === "stop-And-Remain" && state.isRegular;
      const isLacking = timed[group.index] ? reds.lapses >= LEAST_LAPSES : lacksTiming(reds, isRed ? state.lowMs : 0);
      if (!isLacking) return undefined;
      return {
        severity: "warning",
        time: reds.from,
        until: isRed ? state.until : reds.until,
        count: reds.count,
        groups: [group],
        announced: "no end of red",
        happened: reds.turnedGreen ? "red turned green unannounced" : "red never had a time to green",
      };
    };

    return {
      onAnnouncement(red, { earliest, likely, latest, confidence }, previous) {
        const { index } = red.group;
        if (red.state !== "stop-And-Remain" || timed[index] === red) return;
        if (earliest ?? likely ?? latest) {
          if ((byGroup[index]?.lapses ?? 0) >= LEAST_LAPSES) report(occurrence(red.group));
          timed[index] = red;
          byGroup[index] = undefined;
        } else if (red.isRegular) {
          const reds = byGroup[index] ?? newReds(red.from);
          if (!previous) reds.count++;
          reds.mayHaveDemand ||= confidence !== STAGE_CONFIDENCE.noDemand;
          byGroup[index] = reds;
        }
      },
      onStateEnd({ group, state, isRegular, last, until, lowMs, announcement }, next) {
        const reds = byGroup[group.index];
        if (!reds || state !== "stop-And-Remain" || !isRegular) return;
        reds.until = until;
        reds.longestMs = Math.max(reds.longestMs, lowMs);
        if (next?.colour !== "green" && next?.colour !== "redAmber") return;
        reds.turnedGreen = true;
        if (next.first.clock - last.clock >= SHORTEST_NOTICE_MS) return;
        reds.sawEnd = true;
        if (announcement?.confidence !== STAGE_CONFIDENCE.noDemand) reds.lapses++;
      },
      ongoing: () => tlc.groups.map(occurrence),
      describe: ({ groups }) => ({ message: `No timing from ${nameGroups(groups)} during red`, details: { groups } }),
    };
  },
});

function newReds(from: number): Reds {
  return {
    from,
    until: from,
    count: 0,
    mayHaveDemand: false,
    turnedGreen: false,
    sawEnd: false,
    lapses: 0,
    longestMs: 0,
  };
}
