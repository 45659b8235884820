import { expect, it } from "vitest";
import { mapPlan } from "../../src/cli/html/plan.js";
import { crossing, lane, mapOf } from "./support.js";

const map = mapOf(crossing());
const groups = (...ids) => ids.map((group) => ({ intersection: map.intersections[0], group }));
const texts = ({ text }) => [...text.matchAll(/<text[^>]*>([^<]*)/g)].map(([, content]) => content);

it("labels each stop line, and keeps a name as text", () => {
  const plan = mapPlan(map, { nameOf: ({ group }) => (group === 1 ? "<b>" : undefined) });
  expect(texts(plan)).toEqual(["&#60;b&#62;", "#2", "#3", "#4", "#5", "#5", "10 m", "↑ N"]);
});

it("marks a conflict's two paths, and rings the place where they cross", () => {
  const plan = mapPlan(map, { conflict: groups(2, 1) });
  expect(plan.text).toMatch(/class="first"[^>]*>#2<.*class="second"[^>]*>#1</);
  // They cross 2 m west and north of the middle, and the 800 units of the drawing span 52 m.
  expect(plan.text).toContain('<circle class="meeting" cx="369" cy="369"');
  expect(mapPlan(map, { conflict: groups(2, 5) }).text).not.toContain("<circle");
});

it("says so when there is nothing to draw", () => {
  expect(mapPlan(mapOf(crossing({ laneSet: [lane(1, "in", "0,0 0,0")] }))).text).toContain("no lane that can be drawn");
});
