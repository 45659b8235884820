import { listOf } from "../../../kit/program/define.js";
import { cellText } from "../../../kit/values/json.js";
import { bodyField, fieldFlags } from "../../core/inputs.js";
import { columns, namesColumn, valueAt } from "../../core/rows.js";
import { action, create, get, list, type Resource } from "../../core/table.js";
import { ADMIN_STATE, stateColumn } from "../columns.js";
import { CAC_STATES, CUSTOMER_STATES } from "../fields/choices.js";
import * as bodies from "../fields/topology.js";
import { anyItemOf, filters } from "../filters.js";
import { JOBS, startsJob } from "../jobs.js";
import { showSignOnUrl, statedOutcome } from "../outcomes.js";
import { BY_PAGE } from "../paging.js";
import { crud, inBulk, keystoreActions, locking, update } from "../verbs.js";
import {
  connectionColumns,
  interfaceColumns,
  linkStates,
  location,
  nodeColumns,
  PEER_COLUMNS,
  VOIP_PEER_COLUMNS,
} from "./network.js";
import { PLANNING } from "./planning.js";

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

export const TOPOLOGY: readonly Resource[] = [topology, server, PLANNING, JOBS];
