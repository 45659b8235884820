import { expect, test } from "vitest";
import { RULES } from "../../src/analysis/rules/index.js";
import { DEFECTS } from "../../src/sandbox/defects.js";
import { expectDefect, expectSound } from "./street.js";

test("every rule that needs no topology file has a defect", () => {
  expect(Object.keys(DEFECTS).sort()).toEqual(RULES.filter((rule) => rule !== "topology-mismatch").sort());
});

test.each([1, 2])("sound intersections get no finding, with seed %i", (seed) => expectSound(seed, 120));

test.each(Object.keys(DEFECTS))("the defect %s gets its own rule and no other, at both rates", (name) => {
  for (const seed of [1, 2]) expectDefect(name, seed);
});
