import { bodyField, parameter } from "../../core/inputs.js";
import { columns } from "../../core/rows.js";
import { action, create, list, type Resource, remove, type Tweaks } from "../../core/table.js";
import { filters } from "../filters.js";
import { BY_ID, BY_INDEX } from "../paging.js";
import { crud, inBulk, settings, trial } from "../verbs.js";

const SORT = parameter("sort", "--sort <column>", "sort by this column; -name is the reverse of name");
const USER_COLUMNS = columns("id name origin groups");
const USER_LIST: Tweaks = { paging: BY_INDEX, inputs: [...filters("searchString~ name~ userGroup= origin="), SORT] };
const WITHOUT_V1 = { inferred: "the manual prints the path without /v1" };

const identity: Resource = {
  path: "identity",
  summary: "Manage the users to whom calls are routed, and their sources",
  members: [
    {
      path: "user",
      noun: "user",
      columns: USER_COLUMNS,
      actions: [
        ...crud({ list: { ...USER_LIST, example: "--search Alex --sort name" }, delete: inBulk() }),
        action("count", "GET count", "Count the users"),
        action("export", "GET export", "Download the users as CSV", { download: "users.csv" }),
      ],
    },
    {
      path: "users",
      noun: "user",
      summary: "List users by the manual's second path",
      columns: USER_COLUMNS,
      actions: [list({ ...USER_LIST, inferred: "this may be only the name of the answer of /identity/user" })],
    },
    {
      path: "userGroup",
      noun: "user group",
      actions: [
        ...crud(),
        trial("dry-run", "POST dryRun", "List the users that a group would hold", {
          lists: true,
          paging: BY_ID,
          inputs: [...filters("searchString~"), SORT],
          table: { columns: USER_COLUMNS },
        }),
      ],
    },
    {
      path: "server",
      noun: "identity server",
      summary: "Manage the LDAP, Azure and UMP servers that users come from",
      actions: [
        ...crud({ delete: { confirm: "The local attributes of its users go with it." } }),
        trial("test", "POST test", "Test the settings of {it}"),
      ],
    },
    { path: "dicAttribute", noun: "dictionary attribute", actions: crud({ delete: inBulk() }) },
    { path: "fileRepository", noun: "file repository", actions: crud({ list: { paging: BY_INDEX } }) },
    settings("location", "settings for device locations"),
  ],
};

const security: Resource = {
  path: "security",
  summary: "Manage operators, and the credentials that ARM uses",
  members: [
    {
      path: "operator",
      noun: "operator",
      nameKey: "userName",
      actions: crud({ list: { inputs: filters("roles=") }, create: { secret: "password" } }),
    },
    {
      path: "credentials",
      noun: "credential",
      nameKey: "username",
      actions: crud({
        list: { inputs: filters("type=") },
        create: { secret: "password" },
        update: { inferred: "the manual prints /credentials/operator/{id}" },
      }),
    },
    {
      path: "authentication/token",
      summary: "Revoke the tokens from Azure AD logins",
      actions: [
        action("revoke", "DELETE revoke", "Revoke the tokens of all Azure AD users", {
          confirm: "Every one of them must log in again.",
        }),
      ],
    },
  ],
};

const externals: Resource = {
  path: "externals",
  summary: "Manage syslog and SNMP targets, and raise alarms from outside",
  members: [
    {
      path: "syslog",
      noun: "syslog target",
      actions: crud({ list: { inputs: filters("sourceType=") }, create: WITHOUT_V1, update: WITHOUT_V1 }),
    },
    { path: "snmp", summary: "Manage SNMP", members: [{ path: "target", noun: "SNMP manager", actions: crud() }] },
    { path: "alarm", summary: "Raise one alarm", actions: [create({ summary: "Raise an alarm" })] },
    {
      path: "alarms",
      summary: "Raise several alarms",
      actions: [create({ summary: "Raise several alarms", details: "The body is a list." })],
    },
  ],
};

export const ADMINISTRATION: readonly Resource[] = [
  identity,
  security,
  externals,
  {
    path: "certificate",
    noun: "trusted certificate",
    key: "alias",
    textIds: true,
    columns: columns("alias"),
    actions: [
      list(),
      create({
        summary: "Add {it}",
        details: "The field value is the certificate in base64.",
        inputs: [bodyField("alias", "--alias <name>", "what to call it")],
      }),
      remove(),
    ],
  },
  { path: "ntpServer", noun: "NTP server", actions: crud() },
  {
    path: "license",
    summary: "Manage the licence",
    actions: [action("machine-id", "GET machineId", "Show the id of the machine, to which a licence is tied")],
    members: [
      settings("key", "licence key", {
        change: {
          body: false,
          secret: "license",
          details: undefined,
          confirm: "It takes the place of the key in use.",
        },
      }),
    ],
  },
  {
    path: "logging",
    summary: "Write to ARM's log",
    actions: [action("client", "POST client", "Add a message to the client log", { body: true })],
  },
];
