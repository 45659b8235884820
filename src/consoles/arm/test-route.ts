import { cellText } from "../../kit/values/json.js";
import { printable } from "../../kit/values/text.js";
import type { ConsoleContext } from "../core/context.js";
import { fieldFlags } from "../core/inputs.js";
import { columns, rowsOf, valueAt } from "../core/rows.js";
import type { Action, Names } from "../core/table.js";
import { TEST_ROUTE } from "./fields/routing.js";
import { trial } from "./verbs.js";

const NODES = "/topology/node";
const RULES = "/routing/routingRule";

const PARTS: Readonly<Record<string, string>> = {
  SOURCE_URI_USER: "caller",
  SOURCE_URI_HOST: "caller's host",
  DEST_URI_USER: "callee",
  DEST_URI_HOST: "callee's host",
};

export const testRoute: Action = trial("test-route", "POST testRoute", "Show how a call would be routed", TEST_ROUTE, {
  inputs: fieldFlags(
    TEST_ROUTE,
    "srcUser:from destUser:to srcHost:from-host destHost:to-host srcPeerConnection:peer-con srcNode:node routerId:router maxRoutes",
  ),
  example: "--from +31201234567 --to +31307654321 --node 12 --peer-con 4",
  table: { rows: (answer) => listAt(answer, "paths"), columns: columns("routingRuleID routingRuleAction destNode") },
  present,
});

function listAt(value: unknown, path: string): readonly unknown[] {
  return rowsOf(valueAt(value, path));
}

/**
 * Describes how the call would go: the rewrites before routing, each route in order, and the rule that ends the search.
 */
async function present(ctx: ConsoleContext, answer: unknown, names: Names): Promise<void> {
  const name = async (path: string, id: unknown): Promise<string> => (await names(path, [id])).join("");
  const sections: [title: string, lines: string[]][] = [];
  const early = rewritesIn(listAt(answer, "preRouteManipulationsList"));
  if (early.length > 0) sections.push(["Before routing", early]);

  const paths = listAt(answer, "paths");
  for (const [index, path] of paths.entries()) {
    const edges = listAt(path, "edges");
    const hops = [...edges.map((edge) => valueAt(edge, "connSrcNode")), valueAt(path, "destNode")];
    const action = cellText(valueAt(path, "routingRuleAction"));
    const lines = [
      `rule      ${await name(RULES, valueAt(path, "routingRuleID"))}${action && `, action ${action}`}`,
      `nodes     ${(await names(NODES, hops)).join(" → ")}`,
      `peer-con  ${(await name("/topology/peerCon", valueAt(path, "destPeerConnection"))) || "-"}`,
      ...rewritesIn(listAt(path, "pathRouteManipulationsList")),
    ];
    sections.push([`Route ${index + 1}`, lines]);
  }

  for (const [prefix, title] of [
    ["discarding", paths.length > 0 ? "If those routes fail, the call is discarded" : "The call is discarded"],
    ["continueWithNodeInternalTables", "The node goes on with its own routing tables"],
  ] as const) {
    const [id, rule, group] = ["RoutingRule", "RrName", "RrGroupName"].map((key) =>
      cellText(valueAt(answer, `${prefix}By${key}`)),
    );
    const hasId = Boolean(id) && id !== "-1";
    if (!hasId && !rule) continue;
    const label = rule ? `${rule}${hasId ? ` (${id})` : ""}` : await name(RULES, id);
    sections.push([title, [`rule      ${label}${group ? `, in group ${group}` : ""}`]]);
  }
  const said = ["httpResponse", "description"].map((key) => cellText(valueAt(answer, key))).filter(Boolean);
  if (paths.length === 0) sections.push(["No route was found", said.length > 0 ? [said.join(": ")] : []]);

  const passedOver = listAt(answer, "unselectedRulesList").flat();
  const reasons = passedOver.map((rule) =>
    ["manipulatingEntityName", "UnselectedRuleDescription", "description"]
      .map((key) => cellText(valueAt(rule, key)))
      .filter(Boolean)
      .join(": "),
  );
  if (reasons.some(Boolean)) sections.push(["Rules that were passed over", reasons.filter(Boolean)]);
  const text = sections.flatMap(([title, lines]) => [
    ctx.out.color.bold(title),
    ...lines.map((line) => `  ${printable(line)}`),
  ]);
  await ctx.out.write(`${text.join("\n")}\n`);
}

/** "callee    020123 → +3120123, by e164" for each part of the call that was changed. */
function rewritesIn(manipulations: readonly unknown[]): string[] {
  return manipulations.flatMap((each) => {
    const [from, to, entity = ""] = ["originalValue", "manipulatedValue", "manipulatedEntity"].map((key) =>
      cellText(valueAt(each, key)),
    );
    if (!(valueAt(each, "isChanged") ?? from !== to)) return [];
    const steps = [each, ...listAt(each, "manipulationsList")].filter((step) => valueAt(step, "isChanged") !== false);
    const causes = steps.flatMap((step) =>
      ["manipulatingEntityName", "usingManipulatingEntityName"].map((key) => cellText(valueAt(step, key))),
    );
    const by = [...new Set(causes.filter(Boolean))].join(", ");
    const part = Object.hasOwn(PARTS, entity) ? PARTS[entity] : entity.toLowerCase().replaceAll("_", " ");
    return [`${(part || "rewrite").padEnd(8)}  ${from || "(empty)"} → ${to || "(empty)"}${by && `, by ${by}`}`];
  });
}
