import { HORIZONS_S, PREDICTIONS, type PredictionRow } from "../../../analysis/reports/predictions.js";
import { binColumn, figure, type Look, percent, seconds } from "../look.js";
import { groupHeading } from "./groups.js";

const isFirstHorizon = ({ horizonS }: PredictionRow): boolean => horizonS === HORIZONS_S[0];

export const predictionsLook: Look<PredictionRow> = {
  shape: PREDICTIONS,
  title: "Quality of predictions",
  empty: "No red or green was seen.",
  // A colour that was never seen gets no row. Past the first horizon with no prediction, the further ones say nothing new.
  arrange: (rows) =>
    rows.filter((row, index) =>
      isFirstHorizon(row)
        ? row.states > 0 || row.coverage !== null
        : row.predicted > 0 || (row.states > 0 && rows[index - 1]?.predicted),
    ),
  heading: groupHeading,
  columns: (_, scope) => [
    ...(scope.by ? binColumn<PredictionRow>(scope) : [{ header: "group", value: (row: PredictionRow) => row.group }]),
    { header: "end of", value: ({ colour }) => colour, style: ({ colour }, color) => color[colour], narrow: "never" },
    figure("ahead", ({ horizonS }) => `${horizonS}s`),
    figure("predicted", ({ predicted, states }) => `${predicted}/${states}`),
    figure("error", ({ errorMedianMs }) => seconds(errorMedianMs, 1)),
    figure("p95", ({ errorP95Ms }) => seconds(errorP95Ms, 1)),
    figure("±1s", ({ within1s }) => percent(within1s)),
    figure("±3s", ({ within3s }) => percent(within3s)),
    figure("coverage", ({ coverage }) => percent(coverage)),
  ],
  remarks: (rows) =>
    rows.some(({ colour, states }) => colour === "red" && states > 0) &&
    rows.every(({ colour, predicted }) => colour !== "red" || predicted === 0)
      ? [`No time to green was given ${HORIZONS_S[0]} s or more ahead.`]
      : [],
  legend: (rows) => [
    "The end of red is the time to green that apps show. PREDICTED counts the reds or greens that had a predicted end so many seconds AHEAD, out of those that lasted that long.",
    "ERROR is the median distance between those predictions and the real end, and 95% are within P95. ±1S and ±3S are the shares that were that close. COVERAGE is the part of the time with a prediction.",
    rows.some(({ states }) => states === 0) &&
      "A state counts only if it was seen from start to end, and not during failure, off or standby.",
    rows.some(({ released }) => released > 0) &&
      "States that priority, a bridge or a train disturbed are left out. JSON and CSV count them as released.",
  ],
};
