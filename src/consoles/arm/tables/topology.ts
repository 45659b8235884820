import { listOf } from "../../../kit/program/define.js";
import { wholeNumber } from "../../../kit/values/numbers.js";
import { bodyField } from "../../core/inputs.js";
import { columns } from "../../core/rows.js";
import { type Action, action, create, get, list, type Resource } from "../../core/table.js";
import { ADMIN_STATE, stateColumn } from "../columns.js";
import { anyOf, filters } from "../filters.js";
import { JOBS, startsJob } from "../jobs.js";
import { showSignOnUrl } from "../outcomes.js";
import { BY_PAGE } from "../paging.js";
import { crud, inBulk, keystoreActions, locking, update } from "../verbs.js";

const NODE_COLUMNS = [
  ...columns("id name"),
  stateColumn("operState", "state", "login 1 2 3 logout unroutable invalid-configuration"),
  ADMIN_STATE,
  ...columns("ipAddr:address productType:type serialNum:serial"),
];
const PEER_COLUMNS = [
  ...columns("id name"),
  stateColumn("operState", "state", "created available unavailable predeleted briefly-unavailable not-synced"),
  ADMIN_STATE,
  ...columns("nodeName:node quality.result:quality"),
];

const location = action("location", "PUT location", "Save the positions of {all} on the map", { body: true });
const memberIds = { parse: listOf(wholeNumber(0)) };

const topology: Resource = {
  path: "topology",
  summary: "Manage the live network: nodes, trunks and customers",
  actions: [
    action(
      "sync",
      "GET sync",
      "Synchronise ARM with its nodes",
      startsJob({
        writes: true,
        inputs: [anyOf("id", "--node <ids>", "only these nodes")],
        confirm: "ARM rereads their configuration, and may push its own to them.",
        inferred: "the id of the job is sought in the body and in the Location header",
      }),
    ),
  ],
  members: [
    {
      path: "node",
      noun: "node",
      summary: "Manage nodes: the SBCs and gateways",
      columns: NODE_COLUMNS,
      actions: [
        ...crud({
          list: { inputs: filters("name~ serial= ipAddr=") },
          delete: { ...inBulk(), details: "Lock a node before you delete it." },
        }),
        ...locking(inBulk("lock")),
        action("sync", "GET {id}/sync", "Synchronise {it}", {
          writes: true,
          confirm: "ARM rereads its configuration, and may push its own to it.",
        }),
        action("configure", "GET {id}/configure", "Show the web address of {it}", { conclude: showSignOnUrl }),
        action("ini", "GET {id}/ini", "Download the INI file of {it}", { download: "node-{id}.ini" }),
        location,
      ],
    },
    {
      path: "peerCon",
      noun: "peer connection",
      summary: "Manage peer connections: the trunks from nodes to VoIP peers",
      columns: PEER_COLUMNS,
      actions: [
        ...crud({
          list: { inputs: filters("nodeId=") },
          delete: { ...inBulk(), details: "Lock it first, unless it is virtual." },
        }),
        ...locking({ ...inBulk("lock"), directed: true }),
        action("detach", "PUT {id}/detach", "Detach {it} onto a new VoIP peer", {
          inputs: [bodyField("name", "--name <name>", "the name of the new peer", { required: "carrier-b" })],
          confirm: true,
        }),
      ],
    },
    {
      path: "voippeer",
      noun: "VoIP peer",
      actions: [...crud({ list: { paging: BY_PAGE }, delete: inBulk() }), location],
    },
    {
      path: "connection",
      noun: "connection",
      summary: "Manage the links between nodes",
      actions: crud({ delete: inBulk() }),
    },
    {
      path: "routingInterface",
      noun: "routing interface",
      actions: crud({ list: { inputs: filters("nodeId=") }, delete: { details: "For third-party nodes only." } }),
    },
    {
      path: "group",
      noun: "resource group",
      actions: [
        ...crud(),
        action("patch", "PATCH {id}", "Change the members of {it}", {
          body: true,
          inputs: [
            bodyField("name", "--name <name>", "the name of the group"),
            bodyField("add", "--add <ids>", "elements to add", memberIds),
            bodyField("remove", "--remove <ids>", "elements to remove", memberIds),
          ],
          example: "--name carriers --add 4,5",
        }),
      ],
    },
    {
      path: "customer",
      noun: "customer",
      // A customer's states are numbered from 1, and the other way round from a node's.
      columns: [
        ...columns("id name"),
        stateColumn("adminState", "admin", "0 locked unlocked"),
        ...columns("tag cacProfileId"),
      ],
      actions: [
        ...crud({
          list: {
            paging: BY_PAGE,
            inputs: filters(
              "searchString~ name= operativeState= adminState= sipHeaderName= sipHeaderValue= cacProfileId= attrGroupsIds= tag=",
            ),
          },
        }),
        ...locking({ ...inBulk("lock"), directed: true, spell: Number }),
      ],
      members: [
        {
          path: "sessionCount",
          noun: "customer",
          summary: "Count the sessions of customers",
          actions: [
            list({ summary: "List the session counts of all customers" }),
            get({ summary: "Show the session counts of {it}", inferred: "the id may belong before sessionCount" }),
          ],
        },
      ],
    },
    { path: "router", noun: "router", summary: "Lock and unlock routers", listedAt: "/server", actions: locking() },
    {
      path: "cluster",
      noun: "map cluster",
      textIds: true,
      actions: [list(), get(), update({ path: "", summary: "Update {all}", details: "The ids go in the body." })],
    },
    {
      path: "nodeArchive",
      noun: "archived node",
      actions: [list(), get(), create({ details: "The body is a list." })],
    },
    { path: "registeredUsers", noun: "registered user", summary: "See who is registered", actions: [list()] },
  ],
};

const server: Resource = {
  path: "server",
  noun: "router",
  summary: "Manage routers: the servers that answer routing requests",
  columns: [
    ...columns("id name"),
    stateColumn("state", "state", "available unavailable initialising not-synced"),
    ADMIN_STATE,
    ...columns("address port"),
  ],
  actions: crud(),
  members: [
    { path: "group", noun: "router group", actions: crud() },
    { path: "{id}/keystore", summary: "Manage the keystore of a router", actions: keystoreActions("{parent}") },
  ],
};

const planned = (tests = ""): Action[] => crud({ list: { inputs: filters(`isOffline= name~${tests}`) } });
// A planned lock touches no live call, so it needs no confirmation.
const plannedLocks = locking({ method: "POST", confirm: undefined });

const planning: Resource = {
  path: "planning",
  summary: "Design a network offline, in the planner",
  actions: [action("import", "POST import", "Import the whole live topology into the planner", { confirm: true })],
  members: [
    {
      path: "map",
      summary: "Show or clear the whole plan",
      actions: [
        action("get", "GET", "Show the whole plan"),
        action("delete", "DELETE", "Clear the whole planner", { confirm: "All that exists only there is lost." }),
      ],
    },
    {
      path: "node",
      noun: "planned node",
      columns: NODE_COLUMNS,
      actions: [
        ...planned(),
        ...plannedLocks,
        action("import", "POST {id}/import", "Import {it} into the planner", {
          ...inBulk("import"),
          itemsAt: "/topology/node",
          inferred: "several nodes are named in a filter, as in the other bulk calls",
        }),
        action(
          "export",
          "POST {id}/export",
          "Export {it}",
          startsJob({ confirm: true, inferred: "its 202 is taken to name a job" }),
        ),
        location,
      ],
    },
    {
      path: "peerCon",
      noun: "planned peer connection",
      columns: PEER_COLUMNS,
      actions: [...planned(" nodeId="), ...plannedLocks],
    },
    { path: "voippeer", noun: "planned VoIP peer", actions: [...planned(), location] },
    { path: "connection", noun: "planned connection", actions: planned() },
    {
      path: "routingInterface",
      noun: "planned routing interface",
      summary: "See the planned routing interfaces",
      actions: [list(), get()],
    },
  ],
};

export const TOPOLOGY: readonly Resource[] = [topology, server, planning, JOBS];
