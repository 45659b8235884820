import type { ChalkInstance } from "chalk";
import type { Phase } from "../../analysis/timeline/phases.js";
import { formatDuration } from "../../kit/values/duration.js";
import type { GroupStatus } from "./group-status.js";
import { lampOf } from "./lamps.js";
import { clamp } from "./layout.js";

/** The milliseconds that one column can stand for. */
export const ZOOMS = [250, 500, 1000, 2000, 3000, 5000, 10_000];
const LEAST_SPAN_MS = 40_000;
/** The axis shows about a cycle and a half. */
const WANTED_PAST_MS = 120_000;
const PAST_SHARE = { least: 0.2, most: 0.72 };
const LABEL_STEPS_MS = [5, 10, 15, 30, 60, 120, 300].map((seconds) => seconds * 1000);

/** The time axis of the bars: `past` columns, one for the present, and `future` columns. */
export interface Timeline {
  now: number;
  step: number;
  past: number;
  future: number;
}

type Cell = readonly [glyph: string, ink?: ChalkInstance];

/** With little history, most of the room goes to what is announced; the present moves right as history grows. */
export function timelineFor(width: number, now: number, historyMs: number, zoom?: number): Timeline {
  const most = Math.floor(width * PAST_SHARE.most);
  const fits = (step: number): boolean =>
    step * width >= LEAST_SPAN_MS && step * most >= Math.min(historyMs, WANTED_PAST_MS);
  const step = zoom ?? ZOOMS.find(fits) ?? Math.max(...ZOOMS);
  const past = clamp(Math.ceil(historyMs / step), Math.floor(width * PAST_SHARE.least), most);
  return { now, step, past, future: width - past - 1 };
}

export function axisLine({ step, past, future }: Timeline): string {
  const line = Array<string>(past + 1 + future).fill(" ");
  const every = LABEL_STEPS_MS.find((each) => each / step >= 9 && each % step === 0) ?? step * 10;
  for (let column = past % (every / step); column < line.length; column += every / step) {
    const offset = (column - past) * step;
    const label = offset === 0 ? "now" : `${offset > 0 ? "+" : ""}${formatDuration(offset).replace(" ", "")}`;
    const start = column - Math.floor(label.length / 2);
    if (start >= 0 && start + label.length <= line.length) line.splice(start, label.length, ...label);
  }
  return line.join("");
}

/** One group's past and announced states as a row of the phase diagram, less its first `covered` columns. */
export function phaseBar(
  phases: readonly Phase[],
  status: GroupStatus,
  timeline: Timeline,
  color: ChalkInstance,
  covered: number,
): string {
  const row: Cell[] = [
    ...pastCells(phases, status.countdown === "stale", timeline, color),
    ["│", color.dim],
    ...futureCells(status, timeline, color),
  ];
  const cells = row.slice(covered);
  let [line, run] = ["", ""];
  for (const [index, [glyph, ink]] of cells.entries()) {
    run += glyph;
    if (index < cells.length - 1 && cells[index + 1]?.[1] === ink) continue;
    line += ink ? ink(run) : run;
    run = "";
  }
  return line;
}

function pastCells(
  phases: readonly Phase[],
  isStale: boolean,
  { now, step, past }: Timeline,
  color: ChalkInstance,
): Cell[] {
  const cells = Array<Cell>(past).fill([" "]);
  // Columns keep to whole steps of the clock, so that the picture scrolls and does not shimmer.
  const columnOf = (time: number): number => Math.floor(time / step) - Math.floor(now / step) + past - 1;
  let next = 0;
  for (const [index, { state, from, until }] of phases.entries()) {
    const isPresent = index === phases.length - 1 && !isStale;
    const end = columnOf(isPresent ? now : until);
    if (end < 0 || from > now + step) continue;
    // A state keeps the column in which it began, so that a short amber is never drawn over.
    const start = Math.max(next, columnOf(from));
    const { bar, ink } = lampOf(state, color);
    cells.fill([bar, ink], start, Math.max(start, end) + 1);
    next = start + 1;
  }
  return cells;
}

function futureCells(
  { state, countdown, isImplausible }: GroupStatus,
  { step, future }: Timeline,
  color: ChalkInstance,
): Cell[] {
  const cells = Array<Cell>(future).fill([" "]);
  if (isImplausible || countdown === "stale") return cells;
  const { ink, faintInk } = lampOf(state, color);
  const [earliest = 0, likely = 0, latest = 0] = [countdown.earliest, countdown.likely, countdown.latest].map((left) =>
    left === "unknown" ? 0 : left === "overAnHour" ? future + 1 : Math.max(0, Math.ceil(left / step)),
  );
  cells.fill(["╌", faintInk], 0, Math.max(likely, latest));
  cells.fill(["━", faintInk], 0, earliest);
  if (likely > 0) cells[Math.min(likely, future) - 1] = likely > future ? ["›", ink] : ["◆", ink];
  return cells;
}
