import { oneOf } from "../../../kit/program/define.js";
import { parseChoices } from "../../core/fields.js";
import { parameter } from "../../core/inputs.js";
import { columns, namesColumn, timeColumn, valueAt } from "../../core/rows.js";
import { type Action, action, get, type Input, list, type Resource, type Tweaks } from "../../core/table.js";
import { stateColumn } from "../columns.js";
import { SEVERITIES } from "../fields/choices.js";
import { ADDITIONAL_INFO_TEST, CALL_QUOTA } from "../fields/monitoring.js";
import { anyOf, filters, period } from "../filters.js";
import { BY_CURSOR, BY_ID, BY_PAGE } from "../paging.js";
import { crud, inBulk, trial } from "../verbs.js";

const LEVELS = parseChoices(SEVERITIES).map(({ name }) => name);
const severity = (path: string): ReturnType<typeof stateColumn> => stateColumn(path, "severity", SEVERITIES);

const ALARM_COLUMNS = [
  ...columns("id"),
  timeColumn("alarmDateAndTime", "time"),
  severity("alarmSeverity"),
  ...columns("alarmSource:source name"),
];
const DESCRIPTION = {
  header: "description",
  value: (row: unknown) => valueAt(row, "alarmTextualDescription"),
  narrow: "drop",
} as const;

function alarmList(test: string): Action {
  const inputs = [
    anyOf("severity", "--severity <levels>", `only these: ${LEVELS.join(", ")}`, oneOf(LEVELS)),
    ...period("startDate", "endDate"),
    ...filters(`searchString~ name~ source~ description~ ${test}`),
  ];
  return list({ inputs, paging: BY_ID, example: "--severity major,critical" });
}

function alarmCount(inputs?: readonly Input[]): Action {
  const table = { columns: [severity("type"), ...columns("count")] };
  return action("count", "GET count", "Count {all} by severity", { lists: true, table, inputs });
}

function acknowledging(name: string, summary: string, isAcknowledged: boolean): Action {
  const offers = (row: unknown): boolean => valueAt(row, "isAcknowledged") !== isAcknowledged;
  return action(name, "PUT {id}", summary, { fixed: () => ({ isAcknowledged }), offers, several: "each" });
}

const alarms: Resource = {
  path: "alarms",
  summary: "See and acknowledge alarms",
  members: [
    {
      path: "active",
      noun: "active alarm",
      summary: "See and acknowledge the alarms that are on now",
      columns: [
        ...ALARM_COLUMNS,
        { header: "ack", value: (row) => (valueAt(row, "isAcknowledged") ? "yes" : "no") },
        DESCRIPTION,
      ],
      actions: [
        alarmList("isAcknowledged="),
        get(),
        alarmCount(),
        acknowledging("ack", "Acknowledge {it}", true),
        acknowledging("unack", "Remove the acknowledgement of {it}", false),
      ],
    },
    {
      path: "history",
      noun: "past alarm",
      summary: "See past alarms and events",
      columns: [...ALARM_COLUMNS, DESCRIPTION],
      actions: [alarmList("isAlarm="), get(), alarmCount(BY_ID.inputs)],
    },
    {
      path: "additionalInfo",
      noun: "additional-info rule",
      nameKey: "eventName",
      summary: "See the rules that add information to alarms",
      actions: [list(), get(), trial("test", "PUT test", "Test {it}", ADDITIONAL_INFO_TEST)],
    },
  ],
};

const CALL_FILTERS: Tweaks = {
  inputs: [
    ...period("startTime", "endTime"),
    ...filters(
      "srcUriBeforeManipulation~:caller dstUriBeforeManipulation~:callee sipTerminationReason=:reason sessionId= routingRuleId= incomingNodeId= outgoingNodeId= incomingPconId= outgoingPconId=",
    ),
  ],
  details: "ARM may insist on at least one filter.",
  example: "--since 2h --callee +3120",
};

const calls: Resource = {
  path: "calls",
  noun: "call",
  summary: "Trace calls, and manage their quotas",
  key: "sessionKey",
  textIds: true,
  columns: [
    ...columns("sessionKey:id"),
    timeColumn("armSetupTime", "time"),
    ...columns("srcUriBeforeManipulation:caller dstUriBeforeManipulation:callee sipTerminationReason:reason"),
    namesColumn("routingRuleId", "rule", "/routing/routingRule"),
  ],
  actions: [
    list({ ...CALL_FILTERS, paging: BY_CURSOR, inferred: "the next page is asked for with a parameter named cursor" }),
    get(),
    action("export", "GET export", "Download up to 10,000 calls as CSV", {
      ...CALL_FILTERS,
      download: "calls.csv",
      mostRows: 10_000,
      inferred: "the filter keys are spelled as for the list",
    }),
  ],
  members: [
    { path: "quota", noun: "call quota", actions: crud(CALL_QUOTA, { list: { paging: BY_PAGE }, delete: inBulk() }) },
  ],
};

const journal: Resource = {
  path: "journal",
  noun: "journal entry",
  summary: "See who changed what",
  columns: [
    ...columns("id"),
    timeColumn("createDate", "time"),
    ...columns("operator source actionDescription:action description"),
  ],
  actions: [
    list({
      paging: BY_PAGE,
      inputs: [
        ...period("startDate", "endDate"),
        ...filters("searchString~ operator~ action~ description~ source= value="),
        parameter("sort", "--sort <order>", "asc or desc", { parse: oneOf(["ASC", "DESC"]) }),
      ],
      example: "--since 1d --sort desc",
    }),
    get(),
  ],
};

export const MONITORING: readonly Resource[] = [alarms, calls, journal];
