import { listOf } from "../../../kit/program/define.js";
import { cellText } from "../../../kit/values/json.js";
import type { Field } from "../../core/fields.js";
import { bodyField, fieldFlags } from "../../core/inputs.js";
import { columns, namesColumn, rowsOf, toned, valueAt } from "../../core/rows.js";
import { type Action, action, create, get, list, type Resource, type TableColumn } from "../../core/table.js";
import { ADMIN_STATE, stateColumn, stateName } from "../columns.js";
import { CAC_STATES, CUSTOMER_STATES, PEER_TYPES } from "../fields/choices.js";
import * as bodies from "../fields/topology.js";
import { anyItemOf, filters } from "../filters.js";
import { JOBS, startsJob } from "../jobs.js";
import { showSignOnUrl, statedOutcome } from "../outcomes.js";
import { BY_PAGE } from "../paging.js";
import { crud, inBulk, keystoreActions, locking, update } from "../verbs.js";

/** The states of connections and interfaces count from 0 in the live network, and from 1 in the planner. */
const linkStates = (first: number): string =>
  `available=${first}|unavailable|predeleted|briefly-unavailable|not-synced`;

const nodeColumns = (states: string): TableColumn[] => [
  ...columns("id name"),
  stateColumn("operState", "state", states),
  ADMIN_STATE,
  ...columns("ipAddr:address productType:type serialNum:serial"),
];
const PEER_COLUMNS = [
  ...columns("id name"),
  stateColumn("operState", "state", `created=0|${linkStates(1)}`),
  ADMIN_STATE,
  ...columns("nodeName:node quality.result:quality"),
];
const VOIP_PEER_COLUMNS = [...columns("id name"), stateColumn("deviceType", "type", PEER_TYPES)];

function connectionColumns(network: string, states: string): TableColumn[] {
  const directions = (row: unknown): readonly unknown[] => rowsOf(valueAt(row, "connections"));
  const end = (key: string, header: string): TableColumn => ({
    header,
    value: (row) => valueAt(directions(row)[0], key),
    refers: () => `/${network}/node`,
  });
  const state = (row: unknown): string =>
    [...new Set(directions(row).map((each) => cellText(stateName(valueAt(each, "operState"), states))))].join(" / ");
  return [
    ...columns("id name"),
    end("srcNodeId", "from"),
    end("destNodeId", "to"),
    toned({ header: "state", value: state }, { available: "green", unavailable: "red" }),
    ADMIN_STATE,
    { header: "weight", value: (row) => valueAt(row, "weight"), narrow: "drop" },
  ];
}

const interfaceColumns = (network: string, states: string): TableColumn[] => [
  ...columns("id name"),
  namesColumn("nodeId", "node", `/${network}/node`),
  stateColumn("operState", "state", states),
  ...columns("controlIpAddr:address udpPort:udp tcpPort:tcp tlsPort:tls"),
];

const MEMBERS = new Map([
  ["NODE", "/topology/node"],
  ["PEER_CONNECTION", "/topology/peerCon"],
  ["VOIP_PEER", "/topology/voippeer"],
]);
const membersOf = (group: unknown): string | undefined => MEMBERS.get(cellText(valueAt(group, "type")).toUpperCase());
const members = {
  parse: listOf(String),
  refers: async ({ current }: { current(): Promise<unknown> }) => membersOf(await current()),
};

const location = action("location", "PUT location", "Save the positions of {all} on the map", {
  body: bodies.LOCATION,
});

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
        inputs: [anyItemOf("id", "--node <ids>", "only these nodes, by id or name", "/topology/node")],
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
      columns: nodeColumns("login=0|logout=4|unroutable|invalid-configuration"),
      actions: [
        ...crud(bodies.NODE, {
          create: { body: bodies.NEW_NODE },
          list: { inputs: filters("name~ serial= ipAddr=") },
          delete: { ...inBulk(), details: "Lock a node before you delete it." },
        }),
        ...locking(inBulk("lock")),
        action("sync", "GET {id}/sync", "Synchronise {it}", {
          writes: true,
          outcome: statedOutcome,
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
        ...crud(bodies.PEER_CONNECTION, {
          create: { body: bodies.NEW_PEER_CONNECTION },
          list: { inputs: filters("nodeId=") },
          delete: { ...inBulk(), details: "Lock it first, unless it is virtual." },
        }),
        ...locking({ ...inBulk("lock"), directed: true }),
        action("detach", "PUT {id}/detach", "Detach {it} onto a new VoIP peer", {
          inputs: [bodyField("name", "--name <name>", "the name of the new peer", { required: "carrier-b" })],
          confirm: true,
          outcome: statedOutcome,
        }),
      ],
    },
    {
      path: "voippeer",
      noun: "VoIP peer",
      columns: VOIP_PEER_COLUMNS,
      actions: [...crud(bodies.VOIP_PEER, { list: { paging: BY_PAGE }, delete: inBulk() }), location],
    },
    {
      path: "connection",
      noun: "connection",
      summary: "Manage the links between nodes",
      columns: connectionColumns("topology", linkStates(0)),
      actions: crud(bodies.CONNECTION, { create: { body: bodies.NEW_CONNECTION }, delete: inBulk() }),
    },
    {
      path: "routingInterface",
      noun: "routing interface",
      columns: interfaceColumns("topology", linkStates(0)),
      actions: crud(bodies.ROUTING_INTERFACE, {
        list: { inputs: filters("nodeId=") },
        delete: { details: "For third-party nodes only." },
      }),
    },
    {
      path: "group",
      noun: "resource group",
      columns: [
        ...columns("id name type"),
        { header: "members", value: (group) => valueAt(group, "elements"), refers: membersOf },
      ],
      actions: [
        ...crud(bodies.GROUP, { create: { body: bodies.NEW_GROUP } }),
        action("patch", "PATCH {id}", "Change the members of {it}", {
          body: bodies.GROUP_PATCH,
          merge: { only: ["name"] },
          inputs: [
            ...fieldFlags(bodies.GROUP_PATCH, "name"),
            bodyField("add", "--add <ids>", "members to add, by id or name", members),
            bodyField("remove", "--remove <ids>", "members to remove, by id or name", members),
          ],
          example: "--add 4,5",
        }),
      ],
    },
    {
      path: "customer",
      noun: "customer",
      columns: [
        ...columns("id name"),
        stateColumn("adminState", "admin", CUSTOMER_STATES),
        stateColumn("cacState", "cac", CAC_STATES),
        namesColumn("cacProfileId", "cac-profile", "/cac/profile"),
        ...columns("tag"),
      ],
      actions: [
        ...crud(bodies.CUSTOMER, {
          list: {
            paging: BY_PAGE,
            inputs: filters(
              "searchString~ name= operativeState= adminState= sipHeaderName= sipHeaderValue= cacProfileId= attrGroupsIds= tag=",
              { choices: { adminState: CUSTOMER_STATES, operativeState: CAC_STATES, sipHeaderName: "CONTACT_HOST=0" } },
            ),
          },
        }),
        ...locking({ ...inBulk("lock"), directed: true, spell: Number, states: CUSTOMER_STATES }),
      ],
      members: [
        {
          path: "sessionCount",
          noun: "customer",
          summary: "Count the sessions of customers",
          listedAt: "/topology/customer",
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
      actions: [
        list(),
        get(),
        update(bodies.CLUSTER, {
          path: "",
          summary: "Update {it}",
          merge: { idInBody: true },
          example: "--set id=cluster-1 --set name=north",
          details: "The field id names the cluster.",
        }),
      ],
    },
    {
      path: "nodeArchive",
      noun: "archived node",
      nameKey: "serialId",
      actions: [list(), get(), create(bodies.ARCHIVED_NODE, { bodyIsList: true })],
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
    stateColumn("state", "state", "available=0|unavailable|initialising|not-synced"),
    ADMIN_STATE,
    ...columns("address port"),
  ],
  actions: crud(bodies.ROUTER),
  members: [
    { path: "group", noun: "router group", actions: crud(bodies.ROUTER_GROUP) },
    { path: "{id}/keystore", summary: "Manage the keystore of a router", actions: keystoreActions("{parent}") },
  ],
};

function planned(created: readonly Field[], changed: readonly Field[], tests = ""): Action[] {
  const inputs = filters(`isOffline= name~${tests}`, { refers: { nodeId: "/planning/node" } });
  return crud(changed, { list: { inputs }, create: { body: created } });
}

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
      columns: nodeColumns("available=1|unavailable|predeleted|not-synced"),
      actions: [
        ...planned(bodies.NEW_PLANNED_NODE, bodies.PLANNED_NODE),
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
      actions: [
        ...planned(bodies.NEW_PLANNED_PEER_CONNECTION, bodies.PLANNED_PEER_CONNECTION, " nodeId="),
        ...plannedLocks,
      ],
    },
    {
      path: "voippeer",
      noun: "planned VoIP peer",
      columns: VOIP_PEER_COLUMNS,
      actions: [...planned(bodies.NEW_PLANNED_VOIP_PEER, bodies.VOIP_PEER), location],
    },
    {
      path: "connection",
      noun: "planned connection",
      columns: connectionColumns("planning", linkStates(1)),
      actions: planned(bodies.NEW_PLANNED_CONNECTION, bodies.PLANNED_CONNECTION),
    },
    {
      path: "routingInterface",
      noun: "planned routing interface",
      summary: "See the planned routing interfaces",
      columns: interfaceColumns("planning", linkStates(1)),
      actions: [list(), get()],
    },
  ],
};

export const TOPOLOGY: readonly Resource[] = [topology, server, planning, JOBS];
