import { rowsOf } from "../../../analysis/reports/sheet.js";
import { SLOTS, type SlotRow } from "../../../analysis/reports/signals.js";
import { AXIS_WIDTH, TimeAxis } from "../../html/axis.js";
import { roundUp } from "../../html/charts.js";
import { figure } from "../../html/frame.js";
import { html, type Markup } from "../../html/markup.js";
import { describeGroup } from "../looks/groups.js";
import { type Draw, groupedBy, keyOn, legend, matching, panel } from "./drawing.js";

const TOP = 8;
const BOTTOM = 80;

export const groupKey = keyOn("tlc", "intersection", "signalGroup");

/** A chart for each group, of waiting and green by time of day. Without demand, red stands in for waiting. */
export const drawSignals: Draw = (sheets) => {
  const groups = groupedBy(rowsOf(sheets, SLOTS), groupKey);
  return {
    beside(rows) {
      const charts = matching(groups, rows, groupKey);
      const slots = charts.flat();
      if (slots.length === 0) return false;
      // The day is any one without a change of daylight saving. Its midnights are left off, as they would show its date.
      const from = timeOfDay(Math.min(...slots.map(({ minute }) => minute))) + 1;
      const until = timeOfDay(Math.max(...slots.map(({ minute, minutes }) => minute + minutes))) - 1;
      const axis = new TimeAxis({ from, until });
      const key = legend([
        ...(slots.some(({ waits }) => waits !== null) ? WAIT_KEY : []),
        ...(slots.some(({ waits }) => waits === null) ? [["unwatched", "median red"] as const] : []),
        ["green-time", "median green"],
      ]);
      return panel(html`<p class="note">By time of day, in steps of ${slots[0]?.minutes} minutes, with all days together.</p>
        ${key}<div class="multiples">${charts.map((own) => chart(own, axis))}</div>`);
    },
  };
};

const WAIT_KEY = [
  ["wait", "median wait"],
  ["wait pale", "85th percentile of waits"],
] as const;

function timeOfDay(minute: number): number {
  return new Date(2001, 0, 15, 0, minute).getTime();
}

function chart(slots: readonly SlotRow[], axis: TimeAxis): Markup {
  const redMs = ({ waits, redMedianMs }: SlotRow): number | null => (waits === null ? redMedianMs : null);
  const values = slots.flatMap((slot) => [slot.waitP85Ms ?? 0, slot.greenMedianMs ?? 0, redMs(slot) ?? 0]);
  const top = roundUp(Math.max(...values) / 1000);
  const y = (ms: number): number => Math.round(BOTTOM - (ms / 1000 / top) * (BOTTOM - TOP));
  const path = (look: string, value: (slot: SlotRow) => number | null): Markup => {
    const steps = slots.map((slot) => {
      const [ms, left] = [value(slot), axis.x(timeOfDay(slot.minute)) + 1];
      const right = axis.x(timeOfDay(slot.minute + slot.minutes)) - 1;
      return ms !== null && `M${left} ${y(ms)}H${right}${look === "green-time" ? "" : `V${BOTTOM}H${left}z`}`;
    });
    return html`<path class="${look}" d="${steps}"/>`;
  };
  const caption = slots[0] && describeGroup(slots[0]);
  const drawing = axis.draw({
    title: `Waiting and green of ${caption} by time of day`,
    height: BOTTOM,
    labels: [
      { y: TOP, text: `${top}s`.padStart(4) },
      { y: BOTTOM - 3, text: "0" },
    ],
    shapes: [
      html`<path class="grid" d="${[0, top / 2, top].map((level) => `M0 ${y(level * 1000)}H${AXIS_WIDTH}`)}"/>`,
      path("unwatched", redMs),
      path("wait pale", ({ waitP85Ms }) => waitP85Ms),
      path("wait", ({ waitMedianMs }) => waitMedianMs),
      path("green-time", ({ greenMedianMs }) => greenMedianMs),
    ],
  });
  return figure(caption, drawing);
}
