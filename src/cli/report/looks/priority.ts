import type { Outcome } from "../../../analysis/reports/circumstances.js";
import { PRIORITY_SUMMARY, type PrioritySummaryRow } from "../../../analysis/reports/priority-summary.js";
import { REQUESTS, type RequestRow } from "../../../analysis/reports/request-row.js";
import { formatDuration } from "../../../kit/values/duration.js";
import { formatLocalTime } from "../../../kit/values/time.js";
import { inWords } from "../../text/vocabulary.js";
import { binColumn, figure, type Look, moment, percent, seconds } from "../look.js";

/** Each outcome as the table shows it, and what it means if that is not plain. */
const OUTCOMES: Record<Outcome, [word: string, meaning?: string]> = {
  granted: ["granted"],
  rejected: ["rejected"],
  unanswered: ["unanswered"],
  maxPresence: ["timed out", "the request stood for longer than the controller allows (maxPresence)"],
  reserviceLocked: ["locked", "the controller gave priority too recently to give it again (reserviceLocked)"],
  processing: ["processing", "the controller took the request in hand, and never granted or rejected it"],
  requested: ["requested", "the controller confirmed the request, and never granted or rejected it"],
  watchOtherTraffic: ["partly", "the controller could not clear the whole way (watchOtherTraffic)"],
  unknown: ["no status", "the controller answered with the status unknown"],
};

/** "bus 40", "emergency". */
export function requester({ vehicleKind, line }: Pick<RequestRow, "vehicleKind" | "line">): string {
  const kind = vehicleKind === "publicTransport" ? (line === null ? "transit" : "line") : inWords(vehicleKind);
  return line === null ? kind : `${kind} ${line}`;
}

export function outcomeWord({ outcome }: RequestRow): string {
  return outcome === null ? "unknown" : OUTCOMES[outcome][0];
}

function schedule(ms: number | null): string | null {
  if (ms === null) return null;
  return ms === 0 ? "on time" : `${formatDuration(Math.abs(ms)).replace(" ", "")} ${ms < 0 ? "late" : "early"}`;
}

function meanings(rows: readonly RequestRow[]): string[] {
  return [...new Set(rows.flatMap(({ outcome }) => outcome ?? []))].flatMap((outcome) => {
    const [word, meaning] = OUTCOMES[outcome];
    return meaning ? `"${word}" means that ${meaning}.` : [];
  });
}

export const requestsLook: Look<RequestRow> = {
  shape: REQUESTS,
  title: "Priority requests",
  empty: "No priority requests.",
  heading: ({ tlc, time }, { names }) => `${names.label(tlc)}, ${formatLocalTime(time).slice(0, 10)}`,
  columns: () => [
    { header: "time", value: ({ time }) => moment(time).slice(11), narrow: "never" },
    { header: "vehicle", value: (row) => `${requester(row)}${row.vehicle ? ` #${row.vehicle}` : ""}` },
    { header: "group", value: ({ group }) => group },
    {
      header: "outcome",
      value: outcomeWord,
      style: ({ outcome }, color) => (outcome === "granted" ? color.green : outcome === null ? color.dim : color.red),
      narrow: "never",
    },
    { ...figure("answer", ({ answerMs }) => seconds(answerMs, 1)), narrow: "drop" },
    figure("to green", ({ timeToGreenMs }) => seconds(timeToGreenMs)),
    { header: "arrival", value: ({ colourOnArrival }) => colourOnArrival && inWords(colourOnArrival), narrow: "never" },
    figure("schedule", ({ scheduleMs }) => schedule(scheduleMs)),
  ],
  note: ({ remark }) => remark,
  legend: (rows) => [
    "ANSWER and TO GREEN count from the first request. ARRIVAL is the colour of the group at the time when the vehicle said it would arrive.",
    ...meanings(rows),
  ],
};

export const prioritySummaryLook: Look<PrioritySummaryRow> = {
  shape: PRIORITY_SUMMARY,
  title: "Priority by role and line",
  empty: requestsLook.empty,
  heading: (row, { names, by }) => `${names.label(row.tlc)}${by ? `, ${roleAndLine(row)}` : ""}`,
  columns: (_, scope) => [
    ...(scope.by ? binColumn<PrioritySummaryRow>(scope) : [{ header: "vehicles", value: roleAndLine }]),
    figure("asked", ({ requests }) => requests),
    figure("granted", ({ granted }) => granted),
    figure("refused", refusals),
    figure("no answer", ({ unanswered }) => unanswered),
    figure("other", (row) => row.requests - row.granted - refusals(row) - row.unanswered),
    figure("to green", ({ timeToGreenMedianMs }) => seconds(timeToGreenMedianMs)),
    figure("on green", ({ greenOnArrivalShare }) => percent(greenOnArrivalShare)),
  ],
  legend: () => [
    "REFUSED adds up rejected, timed out and locked. OTHER requests were still being handled, or we stopped listening too soon.",
    "TO GREEN is the median time from the first request to green. ON GREEN is the share whose group was green when the vehicle said it would arrive.",
  ],
};

function roleAndLine({ role, line }: PrioritySummaryRow): string {
  if (role === "publicTransport") return line === null ? "transit" : `line ${line}`;
  return `${role === null ? "no role" : inWords(role)}${line === null ? "" : ` ${line}`}`;
}

function refusals({ rejected, maxPresence, reserviceLocked }: PrioritySummaryRow): number {
  return rejected + maxPresence + reserviceLocked;
}
