import { formatDuration } from "../../kit/values/duration.js";
import { plural } from "../../kit/values/text.js";
import { defineRule } from "../rule.js";
import { Streak } from "../streak.js";

const offBy = (ms: number): string => `${formatDuration(Math.abs(ms))} ${ms > 0 ? "ahead" : "behind"}`;

export const clock = defineRule({
  name: "clock",
  summary: "A SPATEM's or SSEM's own time is too far from its publication",
  severity: "error",
  needs: [],
  limits: {
    clockOffset: {
      flag: "max-clock-offset",
      text: "furthest a message's own time may be from its publication",
      default: 3000,
    },
  },
  create: ({ limits, report }) => {
    const streak = new Streak(report, (worst) => ({
      severity: "error",
      announced: `its own time within ${formatDuration(limits.clockOffset)} of the exchange's`,
      happened: `its own time was up to ${offBy(worst)}`,
    }));
    return {
      onClockOffset(offset, time) {
        if (Math.abs(offset) > limits.clockOffset) streak.extend(time, offset);
        else streak.end();
      },
      ongoing: () => [streak.ongoing],
      describe: ({ worstMs = 0, count }) => ({
        message: `Its own time is up to ${offBy(worstMs)}, in ${plural(count, "message")}`,
      }),
    };
  },
});
