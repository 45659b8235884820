import { formatDuration } from "../../kit/values/duration.js";
import type { Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import { TIMELINE_LIMITS } from "../timeline/limits.js";
import type { Silence } from "../timeline/silence.js";
import { howLong } from "../words.js";

export const silent = defineRule({
  name: "silent",
  summary: "No SPATEM for longer than the limit and half a second",
  severity: "error",
  needs: ["SPATEM"],
  limits: { silence: { flag: "max-silence", text: "longest time without a SPATEM", default: TIMELINE_LIMITS.silence } },
  closesAtOnce: true,
  create: ({ tlc, limits, report }) => {
    const occurrence = ({ from, until }: Silence): Occurrence => ({
      severity: "error",
      time: from,
      until,
      worstMs: until - from,
      announced: `a SPATEM at least every ${formatDuration(limits.silence)}`,
      happened: `no SPATEM for ${formatDuration(until - from)}`,
    });
    return {
      onSilence: (silence) => report(occurrence(silence)),
      ongoing(now) {
        const silence = tlc.silence.at(now);
        return silence ? [occurrence(silence)] : [];
      },
      describe(evidence) {
        const neverHeard = tlc.silence.lastHeard === undefined;
        const whole = `No SPATEM at all in ${formatDuration(evidence.worstMs ?? 0)}`;
        return { message: neverHeard ? whole : `No SPATEM for ${howLong(evidence)}`, details: { neverHeard } };
      },
    };
  },
});
