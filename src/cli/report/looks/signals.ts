import { SIGNALS, type SignalRow, STATES, type StateRow } from "../../../analysis/reports/signals.js";
import { aspectOf } from "../../../its/signals.js";
import type { Column } from "../../../kit/output/table.js";
import { formatClock, formatLocalTime } from "../../../kit/values/time.js";
import { inWords } from "../../text/vocabulary.js";
import { binColumn, duration, figure, type Look, percent, seconds, zoneIfRepeated } from "../look.js";
import { groupHeading, placeOf } from "./groups.js";

/** Every run cuts some waits short. Only a long one is worth a remark. */
const NOTABLE_WAIT_MS = 120_000;
const NOTABLE_SHARE = 0.1;

const GROUP_COLUMN: Column<SignalRow> = { header: "group", value: ({ group }) => group };

const KIND_COLUMN: Column<SignalRow> = {
  header: "for",
  value: ({ kind }) => (kind === "transit" ? "PT" : kind),
  narrow: "drop",
};

const GREEN_COLUMNS: Column<SignalRow>[] = [
  figure("greens", ({ greens }) => greens),
  figure("green", ({ greenMedianMs }) => seconds(greenMedianMs, 1)),
  figure("p85", ({ greenP85Ms }) => seconds(greenP85Ms, 1)),
  figure("share", ({ greenShare }) => percent(greenShare)),
  figure("red", ({ redMedianMs }) => seconds(redMedianMs)),
  figure("cycle", ({ cycleMedianMs }) => seconds(cycleMedianMs)),
];

const WAIT_COLUMNS: Column<SignalRow>[] = [
  figure("waits", ({ waits }) => waits),
  figure("wait", ({ waitMedianMs }) => seconds(waitMedianMs)),
  figure("p85", ({ waitP85Ms }) => seconds(waitP85Ms)),
  figure("max", ({ waitMaxMs }) => seconds(waitMaxMs)),
];

const knowsWaits = ({ waits }: SignalRow): boolean => waits !== null;

function unfinishedWaits(rows: readonly SignalRow[]): string[] {
  return rows
    .filter(({ unfinishedWaitMs, waitMaxMs }) => (unfinishedWaitMs ?? 0) > Math.max(NOTABLE_WAIT_MS, waitMaxMs ?? 0))
    .map(
      ({ group, unfinishedWaitMs }) =>
        `Group ${group} had a wait of at least ${duration(unfinishedWaitMs)}, left out as its start or end was not seen.`,
    );
}

/** Says why a table has fewer greens than its period would suggest. */
function hidden(rows: readonly SignalRow[], field: "suspendedMs" | "unavailableMs", why: string): string[] {
  const total = (key: typeof field | "seenMs"): number => rows.reduce((sum, row) => sum + (row[key] ?? 0), 0);
  const share = total(field) / total("seenMs");
  return share >= NOTABLE_SHARE ? [`${why} for ${percent(share)} of the time, which is left out.`] : [];
}

export const signalsLook: Look<SignalRow> = {
  shape: SIGNALS,
  title: "Green and waiting times",
  empty: "No signal group was seen.",
  heading: groupHeading,
  columns: (rows, scope) => [
    ...(scope.by ? binColumn<SignalRow>(scope) : [GROUP_COLUMN]),
    ...(!scope.by && rows.some(({ kind }) => kind !== null) ? [KIND_COLUMN] : []),
    ...GREEN_COLUMNS,
    ...(rows.some(knowsWaits) ? WAIT_COLUMNS : []),
  ],
  remarks: (rows) => [
    ...unfinishedWaits(rows),
    ...hidden(rows, "suspendedMs", "The controller reported failure, off or standby"),
    ...hidden(rows, "unavailableMs", "The state was sent as unavailable"),
  ],
  legend: (rows, { by }) => [
    "GREENS counts the greens seen from start to end. GREEN, RED and CYCLE are median lengths, and 85% are no longer than P85. SHARE is the part of the cycle that is green.",
    !by && rows.some(({ kind }) => kind === "transit") && "PT is a signal for buses or trams.",
    rows.some(knowsWaits) &&
      "WAITS counts the reds in which someone waited. WAIT is the median time from the first demand to green, so it is the wait of whoever came first.",
    !rows.every(knowsWaits) &&
      "Waiting time is unknown where the controller does not report demand. The length of red is not a waiting time, as nobody may have been there.",
  ],
};

export const statesLook: Look<StateRow> = {
  shape: STATES,
  title: "Signal states",
  empty: "No state was seen from its start to its end.",
  heading: (row, scope) => `${placeOf(row, scope)}, ${formatLocalTime(row.from).slice(0, 10)}`,
  columns: (rows) => [
    { header: "from", value: ({ from }) => formatClock(from).slice(0, -2) + zoneIfRepeated(from), narrow: "never" },
    { header: "group", value: ({ group }) => group },
    {
      header: "colour",
      value: ({ state, colour }) => `${aspectOf(state).flashing ? "flashing " : ""}${inWords(colour)}`,
    },
    figure("lasted", ({ durationMs }) => seconds(durationMs, 1)),
    ...(rows.some(({ waitMs }) => waitMs !== null)
      ? [figure<StateRow>("wait", ({ waitMs }) => seconds(waitMs, 1))]
      : []),
    { header: "state", value: ({ state }) => state },
  ],
  legend: () => ["Only states that were seen from start to end are listed."],
};
