import { listOf } from "../../../kit/program/define.js";
import { cellText } from "../../../kit/values/json.js";
import { wholeNumber } from "../../../kit/values/numbers.js";
import { bodyField } from "../../core/inputs.js";
import { columns, rowsOf, valueAt } from "../../core/rows.js";
import { type Action, action, create, list, type Resource, remove, type Tweaks } from "../../core/table.js";
import { ADMIN_STATE, stateColumn } from "../columns.js";
import { filters } from "../filters.js";
import { confirmRuleState } from "../outcomes.js";
import { BY_PAGE } from "../paging.js";
import { crud, inBulk, trial, update } from "../verbs.js";

const PRINTED_AS_POST = { inferred: "the manual prints POST" };
const number = { parse: wholeNumber(0) };
const texts = { parse: listOf(String) };

function ruleState(name: string, summary: string, adminState: string, tweaks?: Tweaks): Action {
  return action(name, "PATCH {id}", summary, {
    fields: () => ({ adminState }),
    conclude: confirmRuleState,
    inferred: "the manual's numbers disagree, so the state is sent by name and read back",
    ...tweaks,
  });
}

const testRoute = trial("test-route", "POST testRoute", "Show how a call would be routed", {
  inputs: [
    bodyField("srcUser", "--from <user>", "the calling number or user"),
    bodyField("destUser", "--to <user>", "the called number or user"),
    bodyField("srcHost", "--from-host <host>", "the calling host"),
    bodyField("destHost", "--to-host <host>", "the called host"),
    bodyField("srcPeerConnection", "--peer-con <id>", "the peer connection on which it comes in", number),
    bodyField("srcNode", "--node <id>", "the node on which it comes in", number),
    bodyField("routerId", "--router <id>", "the router to ask", number),
    bodyField("maxRoutes", "--max-routes <n>", "find no more than this", number),
  ],
  example: "--from +31201234567 --to +31307654321 --node 12 --peer-con 4",
  table: {
    rows: (answer) => rowsOf(valueAt(answer, "paths")),
    columns: [
      ...columns("routingRuleID:rule routingRuleAction:action destNode:node destPeerConnection:peer-con"),
      {
        header: "via",
        value: (path) => rowsOf(valueAt(path, "edges")).map((edge) => cellText(valueAt(edge, "connSrcNode"))),
      },
    ],
  },
});

const routing: Resource = {
  path: "routing",
  summary: "Manage routing rules, and try them out",
  actions: [testRoute],
  members: [
    {
      path: "routingGroup",
      noun: "routing group",
      columns: [
        ...columns("id name priority"),
        { header: "rules", value: (group) => rowsOf(valueAt(group, "routingRules")).length },
      ],
      actions: crud({ list: { inputs: filters("searchString~ quality=") } }),
    },
    {
      path: "routingRule",
      noun: "routing rule",
      columns: [
        ...columns("id name"),
        stateColumn("operState", "state", "undefined available unavailable"),
        ADMIN_STATE,
        ...columns("rrGroupId:group priority"),
      ],
      actions: [
        ...crud({
          list: {
            inputs: filters(
              "rrName~:name rrGroupName~:group adminState= testMode= quality= requestType= userGroupId= prefixGroupId= isDiscard= isRegisteredUsers= isContinueWithNodeTables=",
            ),
            inferred: "ARM may hand out rules only inside their groups",
          },
          create: { details: "prevRRId and nextRRId place it; -1 stands for either end." },
        }),
        ruleState("lock", "Lock {it}", "LOCKED", { confirm: "Calls no longer match it." }),
        ruleState("unlock", "Unlock {it}", "UNLOCKED"),
      ],
    },
    {
      path: "attributeGroup",
      noun: "attribute group",
      summary: "Manage groups of number prefixes or hosts",
      columns: [...columns("id name"), stateColumn("type", "type", "prefix host"), ...columns("values")],
      actions: [
        ...crud({ create: { inferred: "the manual prints PUT" }, delete: inBulk() }),
        action("patch", "PATCH {id}", "Change the prefixes or hosts of {it}", {
          body: true,
          inputs: [
            bodyField("add", "--add <values>", "values to add, with commas between them", texts),
            bodyField("remove", "--remove <values>", "values to remove", texts),
          ],
          example: "--add +3120,+3130 --remove +3110",
        }),
      ],
    },
    { path: "sipResponseAction", noun: "SIP response action", actions: crud() },
    { path: "sipReasonGroup", noun: "SIP reason group", actions: crud({ update: PRINTED_AS_POST }) },
    {
      path: "condition",
      summary: "Manage the conditions of rules",
      members: [{ path: "tbr", noun: "time condition", actions: [create(), update({ details: undefined }), remove()] }],
    },
  ],
};

const testString = bodyField("testString", "--text <text>", "the number or text to run the rules on");

const normalization: Resource = {
  path: "group",
  noun: "normalization group",
  actions: [
    ...crud(),
    trial("test", "POST {id}/test", "Test {it} on a text", { inputs: [testString], example: "--text 0201234567" }),
    trial("test-draft", "POST test", "Test rules that are not saved yet", { inputs: [testString] }),
    action("associations", "GET {id}/associations", "Show what uses {it}"),
  ],
};

/** A path whose only purpose is to hold one resource. */
const holder = (path: string, summary: string, member: Resource): Resource => ({ path, summary, members: [member] });

export const ROUTING: readonly Resource[] = [
  routing,
  {
    path: "blacklist",
    noun: "blacklist entry",
    nameKey: "number",
    summary: "Manage the numbers that are blocked",
    textIds: true,
    actions: [list(), create(), update({ ...PRINTED_AS_POST, details: undefined }), remove()],
  },
  { path: "callSetupRule", noun: "Policy Studio rule", actions: crud() },
  holder("normalization", "Manage the rules that rewrite numbers", normalization),
  holder("sipCondition", "Manage conditions on SIP messages", {
    path: "group",
    noun: "SIP condition group",
    actions: crud(),
  }),
  holder("sipManipulation", "Manage changes to SIP messages", {
    path: "group",
    noun: "SIP manipulation group",
    actions: crud(),
  }),
  holder("cac", "Manage call admission control", {
    path: "profile",
    noun: "CAC profile",
    actions: crud({ list: { paging: BY_PAGE } }),
  }),
  {
    path: "numberPortability",
    summary: "Manage the web services that routing consults",
    members: [
      { path: "implementation", noun: "web service", actions: crud() },
      { path: "template", noun: "template", summary: "See the kinds of web service", actions: [list()] },
    ],
  },
];
