import { MOST_ON_PAGE, OUTAGES, STRETCHES, type StretchRow } from "../../../analysis/reports/availability.js";
import { rowsOf } from "../../../analysis/reports/sheet.js";
import { joinSpans } from "../../../api/log-spans.js";
import { cut } from "../../../kit/output/width.js";
import { AXIS_WIDTH, TimeAxis } from "../../html/axis.js";
import { html, type Markup } from "../../html/markup.js";
import type { Scope } from "../look.js";
import { type Draw, groupedBy, legend, panel } from "./drawing.js";

const ROW = 20;
const BAR = 14;
/** The times are repeated after this many strips. */
const STRIPS_PER_AXIS = 25;
/** In the units of the axis, so that the shortest outage shows on a phone too. */
const LEAST_WIDTH = 3;
const LONGEST_LABEL = 18;

/** A strip for each TLC, the one that was down longest first. */
export const drawOutages: Draw = (sheets, scope) => {
  const downMs = (stretches: readonly StretchRow[]): number =>
    stretches.reduce((sum, { from, until, isDown }) => sum + (isDown ? until - from : 0), 0);
  const tlcs = [...groupedBy(rowsOf(sheets, STRETCHES), ({ tlc }) => tlc)]
    .map(([tlc, stretches]) => ({ tlc, stretches, downMs: downMs(stretches) }))
    .sort((a, b) => b.downMs - a.downMs);
  const blocks = Array.from({ length: Math.ceil(tlcs.length / STRIPS_PER_AXIS) }, (_, index) =>
    strips(tlcs.slice(index * STRIPS_PER_AXIS, (index + 1) * STRIPS_PER_AXIS), scope),
  );
  const key = legend([
    ["up", "up"],
    ["down", "down (short outages are drawn wider)"],
    ...(scope.source === "logs" ? [] : [["unwatched", "we were not listening"] as const]),
  ]);
  const outages = sheets.slice(1).find(({ shape, rows }) => shape === OUTAGES && rows.length > 0);
  const note = `The outages of each TLC follow, up to the first ${MOST_ON_PAGE}.`;
  return { overview: tlcs.length > 0 && panel([key, blocks]), appendix: outages && { sheet: outages, note } };
};

function strips(tlcs: readonly { tlc: string; stretches: StretchRow[] }[], { period, names }: Scope): Markup {
  const axis = new TimeAxis(period);
  const bars = (spansOf: (stretches: StretchRow[]) => [number, number][]): string[] =>
    tlcs.flatMap(({ stretches }, row) =>
      spansOf(stretches).map(([from, until]) => `M${from} ${row * ROW + (ROW - BAR) / 2}H${until}v${BAR}H${from}z`),
    );
  const covered = (stretches: readonly StretchRow[], isDown: boolean): [number, number][] =>
    joinSpans(
      stretches
        .filter((stretch) => stretch.isDown === isDown)
        .map(({ from, until }) => {
          const left = Math.min(axis.x(from), AXIS_WIDTH - LEAST_WIDTH);
          return { from: left, until: Math.max(axis.x(until), left + LEAST_WIDTH) };
        }),
    ).map(({ from, until }) => [from, until]);
  const holes = (stretches: readonly StretchRow[]): [number, number][] => {
    const watched = covered(stretches, false);
    return [[0, 0], ...watched].map(([, until = 0], index) => [until, watched[index]?.[0] ?? AXIS_WIDTH]);
  };
  return axis.draw({
    title: "Outages of each TLC",
    height: tlcs.length * ROW,
    labels: tlcs.map(({ tlc }, row) => ({ y: (row + 0.5) * ROW, text: cut(names.label(tlc), LONGEST_LABEL) })),
    shapes: html`<path class="unwatched" d="${bars(holes)}"/>
      <path class="up" d="${bars((stretches) => covered(stretches, false))}"/>
      <path class="down" d="${bars((stretches) => covered(stretches, true))}"/>`,
  });
}
