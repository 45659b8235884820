import type { Intersection } from "../../analysis/timeline/intersection.js";
import type { Phase } from "../../analysis/timeline/phases.js";
import { aspectOf } from "../../its/signals.js";
import { cut } from "../../kit/output/width.js";
import { TimeAxis } from "./axis.js";
import { html, type Markup } from "./markup.js";

const WIDTH = 1000;
const ROW = 17;
const SHOWN_MS = 3 * 60_000;

/** The phase diagram of an intersection's last minutes: one row for each signal group. */
export function phaseDiagram(intersection: Intersection): Markup {
  const groups = [...intersection.groups.values()];
  const until = Math.max(...groups.map(({ heardAt }) => heardAt));
  const from = Math.max(until - SHOWN_MS, Math.min(...groups.map(({ phases }) => phases[0]?.from ?? until)));
  const names = groups.map(({ name }) => cut(name, 16));
  const left = 14 + 7 * Math.max(...names.map(({ length }) => length));
  const axis = new TimeAxis({ from, until }, left, WIDTH - 26);
  const middle = (row: number): number => row * ROW + 9;

  // One path for each look keeps a thousand diagrams small.
  const paths = new Map<string, string>();
  for (const [row, { phases }] of groups.entries()) {
    for (const phase of phases.filter((each) => each.until >= from && each.from <= until)) {
      const start = axis.x(phase.from);
      const stroke = `M${start} ${middle(row)}h${Math.max(1, axis.x(phase.until) - start)}`;
      paths.set(lookOf(phase), (paths.get(lookOf(phase)) ?? "") + stroke);
    }
  }
  return html`<svg class="phases" viewBox="0 0 ${WIDTH} ${groups.length * ROW + 20}" role="img" aria-label="Phase diagram">
    ${axis.draw(groups.length * ROW)}
    ${names.map((name, row) => html`<text y="${middle(row) + 4}">${name}</text>`)}
    ${[...paths].map(([look, path]) => html`<path class="${look}" d="${path}"/>`)}
  </svg>`;
}

function lookOf({ state }: Phase): string {
  const { colour, flashing } = aspectOf(state);
  return `lamp-${colour}${flashing ? " flashing" : ""}`;
}
