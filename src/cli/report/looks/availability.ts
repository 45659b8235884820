import { AVAILABILITY, type AvailabilityRow, OUTAGES, type OutageRow } from "../../../analysis/reports/availability.js";
import { nameColumn } from "../../text/resources.js";
import { binColumn, duration, figure, type Look, moment, percent, type Scope } from "../look.js";

function definition({ source }: Scope): string {
  return source === "logs"
    ? "A TLC is down while the service's logs show no connected session of its own. The logs cannot tell whether a connected TLC sent anything."
    : "A TLC is down during a silence, from its last SPaT to the next, and while it reports a fault. Time in which we were not listening is neither up nor down.";
}

export const availabilityLook: Look<AvailabilityRow> = {
  shape: AVAILABILITY,
  title: "Availability",
  empty: "No TLC was watched.",
  arrange: (rows, { by }) => (by ? rows : rows.toSorted((a, b) => (a.availability ?? 2) - (b.availability ?? 2))),
  heading: ({ tlc }, { by, names }) => (by ? names.label(tlc) : ""),
  columns: (_, scope) => [
    ...(scope.by
      ? binColumn<AvailabilityRow>(scope)
      : [
          { header: "tlc", value: ({ tlc }: AvailabilityRow) => tlc, narrow: "never" as const },
          ...nameColumn<AvailabilityRow>(scope.names, ({ tlc }) => tlc),
        ]),
    {
      ...figure("available", ({ availability }) => percent(availability, 2) ?? "unknown"),
      style: ({ availability }, color) => (availability === null ? color.dim : availability < 1 ? color.red : String),
    },
    figure("down", ({ downMs }) => duration(downMs)),
    figure("outages", ({ outages }) => outages),
    figure("longest", ({ longestOutageMs }) => duration(longestOutageMs || null)),
    figure("watched", ({ watchedMs }) => duration(watchedMs)),
  ],
  legend: (_, scope) => [definition(scope)],
  tip: (rows) => rows.some(({ outages }) => outages) && "Add --outages to list each outage with its cause.",
};

export const outagesLook: Look<OutageRow> = {
  shape: OUTAGES,
  title: "Outages",
  empty: "No outages.",
  heading: ({ tlc }, { names }) => names.label(tlc),
  columns: () => [
    { header: "from", value: ({ from }) => moment(from), narrow: "never" },
    figure("lasted", ({ durationMs, isOngoing }) => `${duration(durationMs)}${isOngoing ? "+" : ""}`),
    { header: "cause", value: ({ cause }) => cause.replace("-", " "), narrow: "never" },
    { header: "reason", value: ({ reason }) => reason, narrow: "below" },
  ],
  legend: (rows, scope) => [
    definition(scope),
    rows.some(({ isOngoing }) => isOngoing) &&
      "A + marks an outage that had not ended when the period or the watch did.",
  ],
};
