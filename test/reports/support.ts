import { REPORTS } from "../../src/analysis/reports/index.js";
import { Timeline } from "../../src/analysis/timeline/timeline.js";
import { GREEN, group, RED, spatems } from "../analysis/support.js";

const STATES = {
  R: RED,
  G: GREEN,
  A: "protected-clearance",
  U: "unavailable",
  P: "pre-Movement",
  g: "permissive-Movement-Allowed",
};

/** The rows that a report prints for these items. */
export function rowsFor(name, items, { lacking, ...options } = {}) {
  const collector = REPORTS.find((report) => report.name === name).create(options);
  const timeline = new Timeline({ observe: (tlc) => collector.observe(tlc) });
  for (const item of items) timeline.add(item);
  timeline.finish();
  return collector.sheets(timeline.span, lacking)[0].rows;
}

/** "R20 G10" is red for 20 s and then green for 10 s. Gives the state of each second, with its start and end. */
function secondsOf(plan) {
  let from = 0;
  return plan.split(" ").flatMap((word) => {
    const phase = { state: STATES[word[0]], from, until: from + Number(word.slice(1)) };
    from = phase.until;
    return Array(phase.until - phase.from).fill(phase);
  });
}

/** One SPATEM a second in which group 1 follows the plan, and group 2 stays red. */
export function following(plan, { timing = () => undefined, status = () => "0200" } = {}) {
  const phases = secondsOf(plan);
  return spatems(0, phases.length - 1, (second) => {
    const phase = phases[second];
    return { state: { states: [group(1, phase.state, timing(second, phase)), group(2, RED)], status: status(second) } };
  });
}
