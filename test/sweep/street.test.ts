import { expect, test } from "vitest";
import { DEFECTS } from "../../src/sandbox/defects.js";
import { findingsOf, fold, simulated } from "../analysis/support.js";
import { expectDefect, expectSound } from "../sandbox/street.js";

/** STREET_SEEDS=1000 looks further. */
const seeds = Array.from({ length: Number(process.env.STREET_SEEDS ?? 30) }, (_, index) => 100 + index);

test.each([1, 2, 3, 4, ...seeds])("sound intersections get no finding, with seed %i", (seed) => expectSound(seed, 600));

test.each(Object.keys(DEFECTS))("the defect %s gets its own rule and no other, whatever the seed", (name) => {
  for (const seed of seeds.slice(0, seeds.length / 5)) expectDefect(name, seed, seed % 4 < 2 ? undefined : 300);
});

test("a sound hour across New Year gives no finding, and the analysis keeps little of it", () => {
  const analysis = fold(simulated({ tlcs: ["NLZH0023"], seconds: 3600, start: Date.parse("2026-12-31T23:30:00Z") }));
  expect(findingsOf(analysis)).toEqual([]);
  const [tlc] = analysis.tlcs.values();
  expect(tlc.counts.SPATEM).toBeGreaterThanOrEqual(36_000);
  expect(tlc.requests.summary().granted).toBeGreaterThan(10);
  expect(tlc.activity.slots.size).toBeLessThanOrEqual(90);
  for (const { phases } of tlc.groups) expect(phases.length).toBeLessThanOrEqual(90);
});
