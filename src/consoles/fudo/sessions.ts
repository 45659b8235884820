import type { Column } from "../../kit/output/table.js";
import { changesBetween } from "../core/merge.js";
import { echoOf } from "../core/outcome.js";
import { columns, timeColumn, toned, valueAt } from "../core/rows.js";
import { type Action, action, get, type Resource } from "../core/table.js";
import { only, pagedList } from "./verbs.js";

const isLive = (row: unknown): boolean => !valueAt(row, "finished_at");

const SESSION_STATE: Column<unknown> = toned(
  { header: "state", value: (row) => (isLive(row) ? (valueAt(row, "paused") ? "suspended" : "live") : "finished") },
  { live: "green", suspended: "yellow", finished: "dim" },
);

function sessionCommand(command: string, summary: string, confirm?: string): Action {
  const inferred = "the manual prints a GET with a body, under /users";
  return action(command, "POST {id}/command", summary, {
    fixed: () => ({ command }),
    several: "each",
    outcome: (answer) => echoOf(changesBetween(undefined, { command }), answer),
    offers: isLive,
    confirm,
    inferred,
  });
}

export const SESSIONS: Resource = {
  path: "sessions",
  noun: "session",
  summary: "See who is connected, and step in",
  columns: [
    ...columns("id user.name"),
    { header: "to", value: (row) => valueAt(row, "server.name") ?? valueAt(row, "destination_ip"), narrow: "never" },
    SESSION_STATE,
    timeColumn("started_at", "started"),
    ...columns("account.name protocol source_ip:from safe.name").map(
      (each): Column<unknown> => ({ ...each, narrow: "drop" }),
    ),
  ],
  actions: [
    pagedList({ inputs: [only("--active", "only those that have not finished", isLive)], example: "--active" }),
    get({ inferred: "the manual prints /session, in the singular" }),
    sessionCommand("kill", "Kill {it}", "Its user is disconnected."),
    sessionCommand("suspend", "Suspend {it}", "Its user cannot work until it is resumed."),
    sessionCommand("resume", "Resume {it}"),
  ],
};
