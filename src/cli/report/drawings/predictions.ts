import { HORIZONS_S, OVERALL, type PredictionRow } from "../../../analysis/reports/predictions.js";
import { rowsOf } from "../../../analysis/reports/sheet.js";
import { roundUp } from "../../html/charts.js";
import { figure } from "../../html/frame.js";
import { html, type Markup } from "../../html/markup.js";
import { seconds } from "../look.js";
import { describeGroup } from "../looks/groups.js";
import { type Draw, groupedBy, legend, matching, panel } from "./drawing.js";
import { groupKey } from "./signals.js";

const TOP = 14;
const BOTTOM = 84;
/** In percent of the chart's width. */
const BAR = 10;

/** A chart for each group that predicts anything, of the error at each horizon. One table's charts share a scale. */
export const drawPredictions: Draw = (sheets) => {
  const groups = groupedBy(rowsOf(sheets, OVERALL), groupKey);
  return {
    beside(rows) {
      const charts = matching(groups, rows, groupKey).filter((own) => own.some(({ predicted }) => predicted > 0));
      if (charts.length === 0) return false;
      const topMs = 1000 * roundUp(Math.max(...charts.flat().map(({ errorP95Ms }) => errorP95Ms ?? 0)) / 1000);
      const key = legend([
        ["end-red", "median error in the time to green"],
        ["end-green", "in the time to the end of green"],
        ["end-red pale", "95th percentile"],
      ]);
      return panel(html`<p class="note">Over the whole period. A dash means that nothing was predicted that far ahead.</p>
        ${key}<div class="multiples small">${charts.map((own) => chart(own, topMs))}</div>`);
    },
  };
};

function chart(rows: readonly PredictionRow[], topMs: number): Markup {
  const horizons: readonly number[] = HORIZONS_S.toReversed();
  const middle = (horizonS: number): number => ((horizons.indexOf(horizonS) + 0.5) * 100) / horizons.length;
  const bars = rows.map(({ colour, horizonS, errorMedianMs, errorP95Ms }) => {
    const left = middle(horizonS) + (colour === "red" ? -BAR - 0.5 : 0.5);
    const height = (ms: number | null): number => (ms === null ? 0 : Math.ceil((ms / topMs) * (BOTTOM - TOP)) || 1);
    const bar = (look: string, ms: number | null): Markup =>
      html`<rect class="${look}" x="${left}%" width="${BAR}%" y="${BOTTOM - height(ms)}" height="${height(ms)}"/>`;
    const label = html`<text x="${left + BAR / 2}%" y="${BOTTOM - height(errorMedianMs) - 3}">${seconds(errorMedianMs, 1) ?? "–"}</text>`;
    return [
      errorMedianMs !== null && [bar(`end-${colour} pale`, errorP95Ms), bar(`end-${colour}`, errorMedianMs)],
      label,
    ];
  });
  const caption = rows[0] && describeGroup(rows[0]);
  return figure(
    caption,
    html`<svg height="${BOTTOM + 20}" text-anchor="middle" role="img" aria-label="Error of ${caption} by horizon">
      <line class="grid" x2="100%" y1="${BOTTOM}" y2="${BOTTOM}"/>${bars}
      ${horizons.map((horizonS) => html`<text x="${middle(horizonS)}%" y="${BOTTOM + 15}">${horizonS}s ahead</text>`)}
    </svg>`,
  );
}
