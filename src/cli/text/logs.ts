import type { LogSummary, SummaryKey } from "../../api/log-summary.js";
import { loggedTlcs } from "../../api/logs.js";
import type { SessionLog } from "../../api/types.js";
import type { Detail } from "../../kit/output/details.js";
import type { View } from "../../kit/output/output.js";
import { formatDuration } from "../../kit/values/duration.js";
import { flatten } from "../../kit/values/json.js";
import { formatLocalTime } from "../../kit/values/time.js";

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

export const logView: View<SessionLog> = {
  id: (log) => log.token,
  empty: "No sessions in that period.",
  columns: [
    { header: "created", value: (log) => localTime(log.created), narrow: "never" },
    { header: "type", value: (log) => log.type },
    { header: "lasted", value: timeConnected, align: "right" },
    { header: "tlcs", value: loggedTlcs },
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

interface Moment {
  time: string | null | undefined;
  what: string;
  tlcs: string[];
}

export const timelineColumns: View<Moment>["columns"] = [
  { header: "time", value: ({ time }) => localTime(time), narrow: "never" },
  { header: "what happened", value: ({ what, tlcs }) => `${what} ${tlcs.join(", ")}`.trimEnd(), narrow: "below" },
];

/** A session's life in order, with the TLCs that came or went together on one line. */
export function timeline(log: SessionLog): Moment[] {
  const moments: Moment[] = [{ time: log.created, what: "created", tlcs: [] }];
  for (const { timestamp, scope, tlcIdentifier } of log.tlcScopeHistory ?? []) {
    const what = String(scope).toLowerCase();
    const last = moments.at(-1);
    if (last?.what === what && last.time === timestamp && last.tlcs.length < 5) last.tlcs.push(String(tlcIdentifier));
    else moments.push({ time: timestamp, what, tlcs: [String(tlcIdentifier)] });
  }
  moments.push({
    time: log.connected,
    what: `connected from ${log.remoteAddress?.replace(/^\//, "") ?? "an unknown address"}`,
    tlcs: [],
  });
  moments.push({ time: log.ended, what: `ended: ${log.endReason ?? "no reason given"}`, tlcs: [] });
  return moments.filter(({ time }) => time).sort((a, b) => Date.parse(a.time ?? "") - Date.parse(b.time ?? ""));
}

export function summaryView(by: SummaryKey): View<LogSummary> {
  return {
    id: (row) => row[by] ?? "",
    empty: logView.empty,
    columns: [
      { header: by, value: (row) => row[by], narrow: by === "tlc" ? "never" : "prefix" },
      { header: "sessions", value: (row) => row.sessions, align: "right" },
      { header: "ended", value: (row) => row.ended, align: "right" },
      { header: "connected", value: (row) => formatDuration(row.connectedMs), align: "right" },
      {
        header: "end reasons",
        value: (row) => row.endReasons.map(({ reason, count }) => `${count}× ${reason}`).join("; "),
        narrow: "below",
      },
    ],
  };
}
