import { expect, it } from "vitest";
import { isPlausibleEnd, stateEnd } from "../../src/its/state-end.js";

const NOON = Date.UTC(2026, 2, 2, 12);

it.each([
  ["a latest end of now does not overrule an earliest end 100 s ahead", { minEndTime: 1000, maxEndTime: 0 }, 100],
  ["nor does one that has passed", { minEndTime: 1000, maxEndTime: 35_900 }, 100],
  ["an earliest end left standing for ten minutes has passed", { minEndTime: 30_000, likelyTime: 50 }, -600],
  ["a long red keeps its earliest end", { minEndTime: 12_000, maxEndTime: 13_000 }, 1200],
])("%s", (_, timing, seconds) => {
  expect(stateEnd(timing, NOON).earliest).toEqual({ kind: "at", time: NOON + seconds * 1000 });
});

it("believes 26 minutes of red or of flashing amber, but not of amber", () => {
  const states = ["stop-And-Remain", "caution-Conflicting-Traffic", "protected-clearance"] as const;
  expect(states.map((state) => isPlausibleEnd(state, 26 * 60_000))).toEqual([true, true, false]);
  expect(isPlausibleEnd("stop-And-Remain", 50 * 60_000)).toBe(false);
});
