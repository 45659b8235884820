import { expect, test } from "vitest";
import { RULES } from "../../src/analysis/rules/index.js";
import { check, findingsOf, fold, simulated } from "./support.js";

const tlcs = ["NLZH0023", "NLZH0024", "NLZH0025"];

test.each(RULES)("%s fires for the TLC with that defect, and nothing else does", (rule) => {
  const findings = check(simulated({ tlcs, seconds: 60, defects: [{ tlc: "NLZH0024", name: rule }] }));
  expect(findings).toMatchObject([{ tlc: "NLZH0024", rule, severity: rule === "no-prediction" ? "warning" : "error" }]);
});

test("a healthy hour across the top of the hour and New Year gives no finding, and keeps little", () => {
  const analysis = fold(simulated({ tlcs, seconds: 3600, start: Date.parse("2026-12-31T23:30:00Z") }));
  expect(findingsOf(analysis)).toEqual([]);
  for (const tlc of analysis.tlcs.values()) {
    expect(tlc.counts.SPATEM).toBeGreaterThanOrEqual(36_000);
    expect(tlc.requests.summary().granted).toBeGreaterThan(10);
    expect(tlc.likelyErrors.spread().max).toBeGreaterThan(0);
    expect(tlc.activity.slots.size).toBeLessThanOrEqual(90);
    for (const { phases } of tlc.intersections[0].groups.values()) expect(phases.length).toBeLessThanOrEqual(90);
  }
});
