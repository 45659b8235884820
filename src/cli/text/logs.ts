import { historyOf, loggedTlcs } from "../../api/log-spans.js";
import type { LogSummary, SummaryKey } from "../../api/log-summary.js";
import type { SessionLog } from "../../api/types.js";
import type { Detail } from "../../kit/output/details.js";
import type { View } from "../../kit/output/output.js";
import { formatDuration } from "../../kit/values/duration.js";
import { flatten } from "../../kit/values/json.js";
import { formatLocalTime } from "../../kit/values/time.js";
import type { Names } from "../input/names.js";
import { labelled, nameColumn } from "./resources.js";

const NO_SESSIONS = "No sessions in that period.";

function localTime(iso: string | null | undefined): string | undefined {
  const time = Date.parse(iso ?? "");
  return Number.isNaN(time) ? (iso ?? undefined) : formatLocalTime(time);
}

function timeConnected({ connected, ended }: SessionLog): string {
  const ms = (ended ? Date.parse(ended) : Date.now()) - Date.parse(connected ?? "");
  return Number.isNaN(ms) ? "never" : formatDuration(ms);
}

function howItEnded({ ended, endReason }: SessionLog): string | null | undefined {
  return ended ? endReason : "(active)";
}

export function logView(names: Names): View<SessionLog> {
  return {
    id: (log) => log.token,
    empty: NO_SESSIONS,
    columns: [
      { header: "created", value: (log) => localTime(log.created), narrow: "never" },
      { header: "type", value: (log) => log.type },
      { header: "lasted", value: timeConnected, align: "right" },
      { header: "tlcs", value: (log) => labelled(names, loggedTlcs(log)) },
      { header: "token", value: (log) => log.token, narrow: "prefix" },
      {
        header: "end reason",
        value: howItEnded,
        narrow: "below",
        style: (log, color) => (log.ended ? String : color.green),
      },
    ],
    details: ({ tlcScopeHistory: _, ...log }) =>
      [...flatten(log)].map(([field, value]): Detail => {
        const isTime = typeof value === "string" && ["created", "connected", "ended"].includes(field);
        return [field, isTime ? localTime(value) : value];
      }),
  };
}

interface Moment {
  time: string | null | undefined;
  what: string;
  tlcs: string[];
}

export const timelineColumns: View<Moment>["columns"] = [
  { header: "time", value: ({ time }) => localTime(time), narrow: "never" },
  { header: "what happened", value: ({ what, tlcs }) => `${what} ${tlcs.join(", ")}`.trimEnd(), narrow: "below" },
];

/** A session's events in order. TLCs that were added or removed together share a line. */
export function timeline(log: SessionLog, names: Names): Moment[] {
  const history = historyOf(log);
  const fromStart = loggedTlcs(log).filter((tlc) => !history.some(({ tlcIdentifier }) => tlcIdentifier === tlc));
  const moments: Moment[] = [
    { time: log.created, what: fromStart.length > 0 ? "created with" : "created", tlcs: labelled(names, fromStart) },
  ];
  for (const { timestamp, scope, tlcIdentifier } of history) {
    const [what, tlc] = [String(scope).toLowerCase(), names.label(String(tlcIdentifier))];
    const last = moments.at(-1);
    if (last?.what === what && last.time === timestamp && last.tlcs.length < 5) last.tlcs.push(tlc);
    else moments.push({ time: timestamp, what, tlcs: [tlc] });
  }
  moments.push({
    time: log.connected,
    what: `connected from ${log.remoteAddress?.replace(/^\//, "") ?? "an unknown address"}`,
    tlcs: [],
  });
  moments.push({ time: log.ended, what: `ended: ${log.endReason ?? "no reason given"}`, tlcs: [] });
  return moments.filter(({ time }) => time).sort((a, b) => Date.parse(a.time ?? "") - Date.parse(b.time ?? ""));
}

export function summaryView(by: SummaryKey, names: Names): View<LogSummary> {
  return {
    id: (row) => row[by] ?? "",
    empty: NO_SESSIONS,
    columns: [
      { header: by, value: (row) => row[by], narrow: by === "tlc" ? "never" : "prefix" },
      ...(by === "tlc" ? nameColumn<LogSummary>(names, (row) => row.tlc) : []),
      { header: "type", value: (row) => row.type },
      { header: "sessions", value: (row) => row.sessions, align: "right" },
      { header: "ended", value: (row) => row.ended, align: "right" },
      {
        header: "connected",
        value: (row) => (row.connectedMs > 0 ? formatDuration(row.connectedMs) : "never"),
        align: "right",
      },
      {
        header: "end reasons",
        value: (row) => row.endReasons.map(({ reason, count }) => `${count}× ${reason}`).join("; "),
        narrow: "below",
      },
    ],
  };
}
