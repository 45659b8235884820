import type { Histogram } from "../histogram.js";
import type { Observer } from "./facts.js";

/** `likelyTime` is measured as it stood when it first came this near, because the very last one is always right. */
const LEAD_MS = 10_000;
/** An end that is known less precisely than this says nothing of `likelyTime`. */
const PRECISE_MS = 1500;

/** Measures how far reds and greens end from their `likelyTime`. Amber has a fixed length, and would flatter. */
export function likelyErrors(errors: Histogram): Observer {
  const expected: (number | undefined)[] = [];
  return {
    onAnnouncement({ group: { index } }, { moment, binds }, previous) {
      // Each mark is looked at when it is replaced, since one that stands comes within the lead unannounced.
      const replaced = previous?.binds ? previous.likely : undefined;
      if (!previous || !binds) expected[index] = undefined;
      else if (replaced && replaced.at - moment.clock < LEAD_MS) expected[index] ??= replaced.at;
    },
    onStateEnd({ group, colour, flashing, announcement, first, last }, next) {
      const likely = expected[group.index] ?? announcement?.likely?.at;
      if (!next?.announcement?.binds || !announcement?.binds || likely === undefined || !Number.isFinite(likely))
        return;
      const isMeasured =
        !flashing && (colour === "red" || colour === "green") && next.colour !== "dark" && !next.flashing;
      // A mark that lies before the state began was left over from an earlier one.
      if (likely < first.stamp) return;
      if (isMeasured && next.first.clock - last.clock <= PRECISE_MS) errors.add(Math.abs(next.first.clock - likely));
    },
  };
}
