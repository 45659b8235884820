import { UsageError } from "../../../kit/errors.js";
import { oneOf } from "../../../kit/program/define.js";
import { cellText } from "../../../kit/values/json.js";
import { columns, rowsOf, valueAt } from "../../core/rows.js";
import { action, type Draft, type Resource } from "../../core/table.js";
import { addTerm, anyOf, hasTerm, numberIn, period, RAW_TERM, unixSeconds } from "../filters.js";
import { crud } from "../verbs.js";

const UNITS = ["MINUTE", "HOUR", "DAY", "WEEK", "MONTH"];
// The misspelling is the manual's.
const graph = (text: string): string => `MULTUPLE_${oneOf(["statistics", "elements"])(text).toUpperCase()}`;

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

/** ARM needs both ends of a period, so one that was left open is closed here. */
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
  details: `${LAST_DAY} Reports over time, but for armOverTime, need --graph.`,
  inputs: [
    { ...anyOf("statistics", "--statistics <names>", "what to count"), required: "DESTINATION_CALL" },
    anyOf("elements", "--elements <ids>", "only these nodes, connections or rules"),
    ...period("startDate", "endDate"),
    anyOf("relativeTimeUnit", "--unit <unit>", "count back from now in this unit, such as HOUR", oneOf(UNITS)),
    anyOf("relativeTimeUnitValue", "--last <n>", "how many of that unit"),
    anyOf("numberOfElements", "--top <n>", "how many elements a top report holds"),
    anyOf("overTimeGraphType", "--graph <kind>", "statistics of one element, or elements for one statistic", graph),
    RAW_TERM,
  ],
  complete: completeReport,
  inferred: "the manual prints the path without /ARM",
  table: {
    rows: (answer) => rowsOf(valueAt(answer, "data.series")),
    columns: [
      ...columns("elementName:element statisticName:statistic"),
      { header: "values", value: (series) => rowsOf(valueAt(series, "data")).map(pointText) },
    ],
  },
});

function pointText(point: unknown): string {
  return [valueAt(point, "name"), valueAt(point, "y")].filter((part) => part || part === 0).join("=");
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
          ...crud({ update: { inferred: "the manual prints POST, without /v1" } }),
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
