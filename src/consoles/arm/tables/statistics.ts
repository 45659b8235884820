import { UsageError } from "../../../kit/errors.js";
import { oneOf } from "../../../kit/program/define.js";
import { cellText } from "../../../kit/values/json.js";
import { columns, rowsOf, timeColumn, valueAt } from "../../core/rows.js";
import { action, type Draft, type Resource } from "../../core/table.js";
import { THRESHOLD } from "../fields/monitoring.js";
import { addTerm, anyItemOf, anyOf, hasTerm, numberIn, period, RAW_TERM, unixSeconds } from "../filters.js";
import { crud } from "../verbs.js";

const UNITS = ["MINUTE", "HOUR", "DAY", "WEEK", "MONTH"];
// The misspelling is the manual's.
const graph = (text: string): string => `MULTUPLE_${oneOf(["statistics", "elements"])(text).toUpperCase()}`;

const ELEMENTS: readonly [start: string, path: string][] = [
  ["node", "/topology/node"],
  ["peerconnection", "/topology/peerCon"],
  ["connection", "/topology/connection"],
  ["customer", "/topology/customer"],
  ["voippeer", "/topology/voippeer"],
  ["router", "/server"],
  ["routinggroup", "/routing/routingGroup"],
  ["routingrule", "/routing/routingRule"],
];

/** The manual does not give the unit of an answer's `startDate`. A number above this is in milliseconds. */
const FIRST_MILLISECONDS = 1e11;
const DAY_MS = 86_400_000;
const LAST_DAY = "The period is the last 24 hours, unless flags give another.";

// The manual spells one report both with Stacked and with Stcked, so both are taken.
const REPORTS = `armOverTime sessionOverTime customerSessionsOverTime voipPeerSessionOverTime
  nodeOverTime topNodes topNodesOverTime nodeStackedByPeerConnection
  topNodesStackedByPeerConnection topNodesStckedByPeerConnection
  peerConnectionOverTime peerConnectionSessionOverTime topPeerConnections topPeerConnectionsOverTime
  connectionOverTime topConnections topConnectionsOverTime routerOverTime topRouters topRoutersOverTime
  routingGroupOverTime topRoutingGroups topRoutingGroupsOverTime
  routingGroupsStackedByRoutingRules topRoutingGroupsStackedByRoutingRules
  routingRuleOverTime topRoutingRules topRoutingRulesOverTime routingRuleStackedByActions topRoutingRulesStackedByActions
  quotaOverTime quotaPeerConnectionOverTime quotaResourceGroupOverTime quotaResourceGroupByPeerConnection`.split(/\s+/);

/** ARM needs both ends of a period, so an end that the user left out is filled in here. */
function closePeriod(draft: Draft, startKey: string, endKey: string): void {
  if (!hasTerm(draft, endKey)) addTerm(draft, `${endKey}=`, [unixSeconds(Date.now())]);
  if (!hasTerm(draft, startKey)) addTerm(draft, `${startKey}=`, [numberIn(draft, endKey) - unixSeconds(DAY_MS)]);
}

function completeReport(draft: Draft): void {
  const isRelative = hasTerm(draft, "relativeTimeUnit");
  if (isRelative !== hasTerm(draft, "relativeTimeUnitValue")) {
    throw new UsageError("--last and --unit go together", { hint: "Write it like --last 2 --unit hour." });
  }
  if (isRelative && (hasTerm(draft, "startDate") || hasTerm(draft, "endDate"))) {
    throw new UsageError("The period is given twice", { hint: "Use --last, or else --since, --from and --until." });
  }
  if (!isRelative) closePeriod(draft, "startDate", "endDate");
  if (!hasTerm(draft, "dateType")) addTerm(draft, "dateType=", [isRelative ? "RELATIVE" : "RANGE"]);
}

const report = action("report", "GET report/{id}", "Show {it}", {
  details: `${LAST_DAY} Every report over time needs --graph, except armOverTime.`,
  inputs: [
    { ...anyOf("statistics", "--statistics <names>", "what to count"), required: "DESTINATION_CALL" },
    anyItemOf("elements", "--elements <ids>", "only these nodes, connections or rules, by id or name", elementsOf),
    ...period("startDate", "endDate"),
    anyOf("relativeTimeUnit", "--unit <unit>", "count back from now in this unit, such as HOUR", oneOf(UNITS)),
    anyOf("relativeTimeUnitValue", "--last <n>", "how many of that unit"),
    anyOf("numberOfElements", "--top <n>", "how many elements a top report holds"),
    anyOf(
      "overTimeGraphType",
      "--graph <kind>",
      "statistics (several, of one element) or elements (several, for one statistic)",
      graph,
    ),
    RAW_TERM,
  ],
  complete: completeReport,
  inferred: "the manual prints the path without /ARM",
  table: {
    // JSON keeps ARM's own series. A table or a sheet needs a row for each point.
    rows: (answer, format) => (format === "table" || format === "csv" ? pointsOf(answer) : seriesOf(answer)),
    columns: [
      ...columns("elementName:element statisticName:statistic"),
      timeColumn("time", "time"),
      ...columns("name:point y:value"),
    ],
  },
});

function seriesOf(answer: unknown): readonly unknown[] {
  return rowsOf(valueAt(answer, "data.series"));
}

/** The first point of a series is at `startDate`, and each next one is `interval` seconds later. */
function pointsOf(answer: unknown): unknown[] {
  const start = Number(valueAt(answer, "data.startDate"));
  const startMs = start < FIRST_MILLISECONDS ? start * 1000 : start;
  const stepMs = Number(valueAt(answer, "data.interval")) * 1000;
  const isColumns = /COLUMN/i.test(cellText(valueAt(answer, "graphType")));
  return seriesOf(answer).flatMap((series) =>
    rowsOf(valueAt(series, "data")).map((point, index) => {
      const [name = null, id = null, y = null] = ["name", "id", "y"].map((key) => valueAt(point, key));
      // The named points of a column chart are elements, not moments.
      const time = new Date(startMs > 0 && stepMs > 0 && !(isColumns && name) ? startMs + index * stepMs : Number.NaN);
      const [elementName, statisticName] = ["elementName", "statisticName"].map((key) => valueAt(series, key));
      return { elementName, statisticName, time: time.toJSON(), name, id, y };
    }),
  );
}

/** The resource whose items a report is about, from its name. */
async function elementsOf({ ids: [report = ""] }: { ids: readonly string[] }): Promise<string | undefined> {
  return ELEMENTS.find(([start]) => report.replace(/^top/, "").toLowerCase().startsWith(start))?.[1];
}

function routeText(route: unknown): string {
  return `${cellText(valueAt(route, "route"))} (${cellText(valueAt(route, "hits"))})`;
}

export const STATISTICS: readonly Resource[] = [
  {
    path: "statistics",
    noun: "report",
    summary: "Read reports, and manage the thresholds that raise alarms",
    textIds: REPORTS,
    actions: [report],
    members: [
      {
        path: "threshold",
        noun: "threshold",
        actions: [
          ...crud(THRESHOLD, { update: { inferred: "the manual prints POST, without /v1" } }),
          action("structure", "GET structure", "List the statistics of each kind of element", { lists: true }),
        ],
      },
    ],
  },
  {
    path: "performanceMonitoring",
    summary: "Find the busiest routes",
    actions: [
      action("top-routes", "GET topRoutes", "List the busiest routes", {
        details: LAST_DAY,
        inputs: [...period("startTime", "endTime"), anyOf("maxRoutes", "--max-routes <n>", "no more than this")],
        complete: (draft) => closePeriod(draft, "startTime", "endTime"),
        lists: true,
        table: {
          columns: [
            ...columns("startTimeTs:from endTimeTs:until"),
            { header: "routes", value: (span) => rowsOf(valueAt(span, "routes")).map(routeText) },
          ],
        },
        example: "--since 2h --json",
      }),
    ],
  },
];
