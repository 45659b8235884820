import type { MovementPhaseState } from "../../its/message.js";
import { aspectOf } from "../../its/signals.js";
import { cut } from "../../kit/output/width.js";
import { AXIS_WIDTH, type Period, TimeAxis } from "./axis.js";
import { html, type Markup } from "./markup.js";

const ROW = 18;
const LONGEST_NAME = 12;
/** A moment is marked this wide, in the units of the axis. */
const LEAST_MARK = 6;

export interface PhaseRow {
  name: string;
  phases: readonly (Period & { state: MovementPhaseState })[];
  /** The row is what the diagram is about. */
  isMarked?: boolean;
}

/** A phase diagram: one bar for each signal group. Where nothing was heard the bar is blank. */
export function phaseDiagram(rows: readonly PhaseRow[], period: Period, marked?: Period): Markup {
  const axis = new TimeAxis(period);
  const middle = (row: number): number => row * ROW + ROW / 2;
  const height = rows.length * ROW;

  // One path for each look keeps a thousand diagrams small.
  const paths = new Map<string, string>();
  for (const [row, { phases }] of rows.entries()) {
    for (const { state, from, until } of phases) {
      if (until < period.from || from > period.until) continue;
      const stroke = `M${axis.x(from)} ${middle(row)}h${Math.max(1, axis.x(until) - axis.x(from))}`;
      paths.set(lookOf(state), (paths.get(lookOf(state)) ?? "") + stroke);
    }
  }
  const hasOthers = rows.some(({ isMarked }) => !isMarked);
  const bands = rows
    .map(({ isMarked }, row) => (isMarked && hasOthers ? `M0 ${row * ROW}h${AXIS_WIDTH}v${ROW}H0z` : ""))
    .join("");
  return axis.draw({
    title: "Phase diagram",
    height,
    labels: rows.map(({ name, isMarked }, row) => ({
      y: middle(row),
      text: cut(name, LONGEST_NAME),
      look: isMarked ? "named" : undefined,
    })),
    shapes: [
      bands && html`<path class="band" d="${bands}"/>`,
      [...paths].map(([look, path]) => html`<path class="${look}" d="${path}"/>`),
      marked && mark(axis.x(marked.from), axis.x(marked.until), height),
    ],
  });
}

/** What the bars mean. Thickness tells the colours apart on a black and white printer. */
export const PHASE_LEGEND = html`<span class="legend">
  ${(
    [
      ["protected-Movement-Allowed", "green"],
      ["permissive-Movement-Allowed", "permissive green"],
      ["protected-clearance", "amber"],
      ["stop-And-Remain", "red"],
      ["dark", "dark"],
      ["unavailable", "unavailable"],
    ] as const
  ).map(
    ([state, word]) =>
      html`<span><svg width="22" height="12" aria-hidden="true"><path class="${lookOf(state)}" d="M0 6h22"/></svg>${word}</span>`,
  )}
</span>`;

function mark(from: number, until: number, height: number): Markup {
  const spare = Math.max(0, LEAST_MARK - (until - from)) / 2;
  return html`<path class="mark" d="M${from - spare} 0H${until + spare}V${height}H${from - spare}z"/>`;
}

function lookOf(state: MovementPhaseState): string {
  const { colour, flashing } = aspectOf(state);
  return `lamp-${colour}${flashing ? " flashing" : ""}${state === "permissive-Movement-Allowed" ? " permissive" : ""}`;
}
