import { LEAD_IN_MS, STORIES, type StoryRow } from "../../../analysis/reports/priority.js";
import { REQUESTS } from "../../../analysis/reports/request-row.js";
import { rowsOf } from "../../../analysis/reports/sheet.js";
import { badge, figure, formatWithin } from "../../html/frame.js";
import { html, type Markup } from "../../html/markup.js";
import { PHASE_LEGEND, phaseDiagram } from "../../html/phases.js";
import type { Scope } from "../look.js";
import { outcomeWord, requester } from "../looks/priority.js";
import { type Draw, groupedBy, keyOn, matching, panel } from "./drawing.js";

/** An arrival further off than this is a mistake, and would squeeze the rest of the bar. */
const FURTHEST_ARRIVAL_MS = 5 * 60_000;
const LEAST_SHOWN_MS = 30_000;

/** Each request on the phase bar of its signal group. */
export const drawRequests: Draw = (sheets, scope) => {
  const keyOf = sheets[0]?.shape === REQUESTS ? keyOn("tlc", "time", "line") : keyOn("tlc", "role", "line");
  const stories = groupedBy(rowsOf(sheets, STORIES), ({ request }) => keyOf(request));
  return {
    beside(rows) {
      const own = matching(stories, rows, keyOf).flat();
      if (own.length === 0) return false;
      return panel(html`<p class="note">The blue box runs from the first request to the arrival that the vehicle announced.</p>
        ${PHASE_LEGEND}<div class="multiples">${own.map((story) => bar(story, scope))}</div>`);
    },
  };
};

function bar({ request, phases }: StoryRow, { period }: Scope): Markup {
  const { time, arrival, timeToGreenMs, outcome, group, remark } = request;
  const due = arrival !== null && arrival > time && arrival - time <= FURTHEST_ARRIVAL_MS ? arrival : time;
  const wanted = Math.max(due, time + (timeToGreenMs ?? 0), time + LEAST_SHOWN_MS) + LEAD_IN_MS;
  const until = Math.max(due, Math.min(wanted, phases.at(-1)?.until ?? wanted), time + LEAD_IN_MS);
  const status = outcome === "granted" ? "ok" : outcome === null ? "unknown" : "warning";
  return figure(
    [`${formatWithin(period, time)} ${requester(request)}`, badge(status, outcomeWord(request))],
    [
      phaseDiagram([{ name: group ?? "", phases }], { from: time - LEAD_IN_MS, until }, { from: time, until: due }),
      remark !== null && html`<p class="note">${remark}</p>`,
    ],
  );
}
