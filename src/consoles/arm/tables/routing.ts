import { listOf } from "../../../kit/program/define.js";
import { bodyField, fieldFlags } from "../../core/inputs.js";
import { columns, namesColumn, rowsOf, valueAt } from "../../core/rows.js";
import { type Action, action, create, list, type Resource, remove, type Tweaks } from "../../core/table.js";
import { ADMIN_STATE, stateColumn } from "../columns.js";
import { ADMIN_STATES, POLICY_TYPES, QUALITIES, REQUEST_TYPES } from "../fields/choices.js";
import * as bodies from "../fields/routing.js";
import { filters } from "../filters.js";
import { lockOutcome } from "../outcomes.js";
import { BY_PAGE } from "../paging.js";
import { testRoute } from "../test-route.js";
import { crud, inBulk, trial, update } from "../verbs.js";

const PRINTED_AS_POST = { inferred: "the manual prints POST" };
const texts = { parse: listOf(String) };
const choices = { adminState: ADMIN_STATES, testMode: ADMIN_STATES, quality: QUALITIES, requestType: REQUEST_TYPES };

/** The manual numbers a rule's states in two opposite ways, so a change is read back to confirm it. */
function ruleState(name: string, summary: string, adminState: string, tweaks?: Tweaks): Action {
  return action(name, "PATCH {id}", summary, {
    fixed: () => ({ adminState }),
    several: "each",
    readsBack: true,
    outcome(rule) {
      const outcome = lockOutcome(rule, adminState.toLowerCase(), ADMIN_STATES);
      return outcome.state === "unknown" ? { state: "failed", why: "the rule reads back without a state" } : outcome;
    },
    inferred: "the manual's numbers disagree, so the state is sent by name and read back",
    ...tweaks,
  });
}

const routing: Resource = {
  path: "routing",
  summary: "Manage routing rules, and try them out",
  actions: [testRoute],
  members: [
    {
      path: "routingGroup",
      noun: "routing group",
      columns: [
        ...columns("id name"),
        ADMIN_STATE,
        ...columns("priority"),
        { header: "rules", value: (group) => rowsOf(valueAt(group, "routingRules")).length },
      ],
      actions: crud(bodies.GROUP, {
        list: { inputs: filters("searchString~ quality=", { choices }) },
        create: { body: bodies.NEW_GROUP },
      }),
    },
    {
      path: "routingRule",
      noun: "routing rule",
      columns: [
        ...columns("id name"),
        stateColumn("operState", "state", "undefined=0|available|unavailable"),
        ADMIN_STATE,
        namesColumn("rrGroupId", "group", "/routing/routingGroup"),
        ...columns("priority"),
      ],
      actions: [
        ...crud(bodies.RULE, {
          list: {
            inputs: filters(
              "rrName~:name rrGroupName~:group adminState= testMode= quality= requestType= userGroupId= prefixGroupId= isDiscard= isRegisteredUsers= isContinueWithNodeTables=",
              { choices },
            ),
            inferred: "ARM may hand out rules only inside their groups",
          },
          create: { body: bodies.NEW_RULE },
        }),
        ruleState("lock", "Lock {it}", "LOCKED", { confirm: "Calls no longer match it." }),
        ruleState("unlock", "Unlock {it}", "UNLOCKED"),
      ],
    },
    {
      path: "attributeGroup",
      noun: "attribute group",
      summary: "Manage groups of number prefixes or hosts",
      columns: [...columns("id name"), stateColumn("type", "type", "prefix=0|host"), ...columns("values")],
      actions: [
        ...crud(bodies.ATTRIBUTE_GROUP, { create: { inferred: "the manual prints PUT" }, delete: inBulk() }),
        action("patch", "PATCH {id}", "Change the prefixes or hosts of {it}", {
          body: bodies.ATTRIBUTE_PATCH,
          inputs: [
            bodyField("add", "--add <values>", "values to add, with commas between them", texts),
            bodyField("remove", "--remove <values>", "values to remove", texts),
          ],
          example: "--add +3120,+3130 --remove +3110",
        }),
      ],
    },
    {
      path: "sipResponseAction",
      noun: "SIP response action",
      nameKey: "sipResponseDescription",
      actions: crud(bodies.SIP_RESPONSE),
    },
    {
      path: "sipReasonGroup",
      noun: "SIP reason group",
      actions: crud(bodies.SIP_REASON_GROUP, { update: PRINTED_AS_POST }),
    },
    {
      path: "condition",
      summary: "Manage the conditions of rules",
      members: [
        {
          path: "tbr",
          noun: "time condition",
          actions: [
            create(bodies.TIME_CONDITION),
            update(bodies.TIME_CONDITION, {
              merge: undefined,
              details:
                "ARM cannot show a time condition, so give all its fields: those that you leave out may be lost.",
            }),
            remove(),
          ],
        },
      ],
    },
  ],
};

const inputs = fieldFlags(bodies.NORMALIZATION_TEST, "testString:text");

const normalization: Resource = {
  path: "group",
  noun: "normalization group",
  nameKey: "groupName",
  columns: [
    ...columns("id groupName:name"),
    { header: "rules", value: (group) => rowsOf(valueAt(group, "normalizationAttrs")).length },
  ],
  actions: [
    ...crud(bodies.NORMALIZATION_GROUP),
    trial("test", "POST {id}/test", "Test {it} on a text", bodies.NORMALIZATION_TEST, {
      inputs,
      example: "--text 0201234567",
    }),
    trial("test-draft", "POST test", "Test rules that are not saved yet", bodies.NORMALIZATION_DRAFT, { inputs }),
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
    actions: [
      list(),
      create(bodies.BLACKLIST_ENTRY),
      update(bodies.BLACKLIST_ENTRY, { ...PRINTED_AS_POST, merge: { fromList: true }, example: "--set hits=0" }),
      remove(),
    ],
  },
  {
    path: "callSetupRule",
    noun: "Policy Studio rule",
    columns: [...columns("id name"), ADMIN_STATE, stateColumn("type", "type", POLICY_TYPES), ...columns("priority")],
    actions: crud(bodies.POLICY_RULE),
  },
  holder("normalization", "Manage the rules that rewrite numbers", normalization),
  holder("sipCondition", "Manage conditions on SIP messages", {
    path: "group",
    noun: "SIP condition group",
    actions: crud(bodies.SIP_CONDITION_GROUP),
  }),
  holder("sipManipulation", "Manage changes to SIP messages", {
    path: "group",
    noun: "SIP manipulation group",
    actions: crud(bodies.SIP_MANIPULATION_GROUP),
  }),
  holder("cac", "Manage call admission control", {
    path: "profile",
    noun: "CAC profile",
    actions: crud(bodies.CAC_PROFILE, { list: { paging: BY_PAGE } }),
  }),
  {
    path: "numberPortability",
    summary: "Manage the web services that routing consults",
    members: [
      { path: "implementation", noun: "web service", actions: crud(bodies.WEB_SERVICE) },
      { path: "template", noun: "template", summary: "See the kinds of web service", actions: [list()] },
    ],
  },
];
