import { formatDuration } from "../../kit/values/duration.js";
import { defineRule } from "../rule.js";
import { Streak } from "../streak.js";
import type { LatencySummary } from "../timeline/latency.js";
import { TIMELINE_LIMITS } from "../timeline/limits.js";

const LEGS = [
  { leg: "toExchange", slow: "Slow from the TLC to the exchange", short: "to the exchange" },
  { leg: "inExchange", slow: "Slow inside the exchange, not at the TLC", short: "inside it" },
  { leg: "toUs", slow: "Slow from the exchange to us, not at the TLC", short: "to us" },
] as const;

export const latency = defineRule({
  name: "latency",
  summary: "The 95th percentile of the latency of SPATEMs and SSEMs is over the limit",
  severity: "error if the TLC's own leg is over it, else warning",
  needs: [],
  limits: {
    latency: { flag: "max-latency", text: "highest 95th percentile of latency", default: TIMELINE_LIMITS.latency },
  },
  create: ({ tlc, limits, report }) => {
    const streak = new Streak(report, (worst) => ({
      severity: "warning",
      announced: `delivery within ${formatDuration(limits.latency)}`,
      happened: `delivery took up to ${formatDuration(worst)}`,
    }));
    return {
      onLatency(ms, time) {
        if (ms > limits.latency) streak.extend(time, ms);
        else streak.end();
      },
      ongoing: () => [streak.ongoing],
      describe() {
        const summary = tlc.latency.isSlow && tlc.latency.summary();
        if (!summary) return undefined;
        const isOwn = tlc.latency.isSlowToExchange;
        const slowest = isOwn ? LEGS[0] : slowestLeg(summary);
        const whole = `95th percentile ${formatDuration(Math.max(summary.p95, summary.toExchange?.p95 ?? 0))}`;
        const legs = LEGS.map(({ leg, short }) => `${formatDuration(summary[leg]?.p95 ?? 0)} ${short}`).join(", ");
        return {
          severity: isOwn ? "error" : "warning",
          message: slowest
            ? `${slowest.slow}: ${whole} (${legs})`
            : `${whole}; only a monitor session tells on which leg`,
          details: { ...summary, slowLeg: slowest?.leg ?? null },
        };
      },
    };
  },
});

function slowestLeg(summary: LatencySummary): (typeof LEGS)[number] | undefined {
  return LEGS.filter(({ leg }) => summary[leg]).sort(
    (a, b) => (summary[b.leg]?.p95 ?? 0) - (summary[a.leg]?.p95 ?? 0),
  )[0];
}
