import { cellText } from "../../../kit/values/json.js";
import { fieldFlags, parameter } from "../../core/inputs.js";
import { columns, rowsOf, valueAt } from "../../core/rows.js";
import { action, create, list, type Resource, remove, type Tweaks } from "../../core/table.js";
import { stateColumn } from "../columns.js";
import { IDENTITY_TYPES, REPOSITORY_STATES, ROLES, SYSLOG_SOURCES } from "../fields/choices.js";
import { CERTIFICATE, CREDENTIALS, NTP_SERVER, OPERATOR } from "../fields/configuration.js";
import { ATTRIBUTE, DEVICE_LOCATIONS, FILE_REPOSITORY, SERVER, USER, USER_GROUP } from "../fields/identity.js";
import { EXTERNAL_ALARM, LOG_MESSAGE, SNMP_TARGET, SYSLOG_TARGET } from "../fields/monitoring.js";
import { filters } from "../filters.js";
import { statedOutcome } from "../outcomes.js";
import { BY_ID, BY_INDEX } from "../paging.js";
import { crud, inBulk, settings, trial } from "../verbs.js";

const SORT = parameter("sort", "--sort <column>", "sort by this column; -name is the reverse of name");
const USER_COLUMNS = [...columns("id name"), { header: "numbers", value: numbersOf }, ...columns("origin groups")];
const USER_LIST: Tweaks = { paging: BY_INDEX, inputs: [...filters("searchString~ name~ userGroup= origin="), SORT] };
const WITHOUT_V1 = { inferred: "the manual prints the path without /v1" };

/** The attributes of a user that look like a phone number or a SIP address. Others may be passwords. */
function numbersOf(user: unknown): string[] {
  const values = rowsOf(valueAt(user, "dicAttributes")).map((attribute) => cellText(valueAt(attribute, "value")));
  return values.filter((value) => /^(sips?:|tel:|\+?[\d(][\d ().-]*($|;))/i.test(value));
}

/** These filters take the name of a choice, as the manual's examples show, so the numbers are left out. */
const byName = (choices: string): string => choices.replace(/=\d+/g, "");

const identity: Resource = {
  path: "identity",
  summary: "Manage the users to whom calls are routed, and their sources",
  members: [
    {
      path: "user",
      noun: "user",
      columns: USER_COLUMNS,
      actions: [
        ...crud(USER, { list: { ...USER_LIST, example: "--search Alex --sort name" }, delete: inBulk() }),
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
        ...crud(USER_GROUP),
        trial("dry-run", "POST dryRun", "List the users that a group would hold", USER_GROUP, {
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
      columns: [
        ...columns("id name"),
        stateColumn("type", "type", IDENTITY_TYPES),
        stateColumn("status", "state", "available=0|unavailable"),
        ...columns("host numOfUsers:users"),
      ],
      actions: [
        ...crud(SERVER, { delete: { confirm: "The local attributes of its users go with it." } }),
        trial("test", "POST test", "Test the settings of {it}", SERVER, { outcome: statedOutcome }),
      ],
    },
    { path: "dicAttribute", noun: "dictionary attribute", actions: crud(ATTRIBUTE, { delete: inBulk() }) },
    {
      path: "fileRepository",
      noun: "file repository",
      columns: [
        ...columns("id name"),
        stateColumn("status", "state", REPOSITORY_STATES),
        ...columns("numberOfUsers:users description"),
      ],
      actions: crud(FILE_REPOSITORY, { list: { paging: BY_INDEX } }),
    },
    settings("location", "settings for device locations", DEVICE_LOCATIONS),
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
      columns: [...columns("id userName:name"), stateColumn("role", "role", ROLES), ...columns("status")],
      actions: crud(OPERATOR, {
        list: { inputs: filters("roles=", { choices: { roles: byName(ROLES) } }) },
        create: { secret: "password" },
      }),
    },
    {
      path: "credentials",
      noun: "credential",
      nameKey: "username",
      columns: [...columns("id username:name"), stateColumn("type", "type", ROLES), ...columns("description")],
      actions: crud(CREDENTIALS, {
        list: { inputs: filters("type=", { choices: { type: byName(ROLES) } }) },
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
      nameKey: "host",
      actions: crud(SYSLOG_TARGET, {
        list: { inputs: filters("sourceType=", { choices: { sourceType: byName(SYSLOG_SOURCES) } }) },
        create: WITHOUT_V1,
        update: WITHOUT_V1,
      }),
    },
    {
      path: "snmp",
      summary: "Manage SNMP",
      members: [{ path: "target", noun: "SNMP manager", nameKey: "host", actions: crud(SNMP_TARGET) }],
    },
    { path: "alarm", summary: "Raise one alarm", actions: [create(EXTERNAL_ALARM, { summary: "Raise an alarm" })] },
    {
      path: "alarms",
      summary: "Raise several alarms",
      actions: [create(EXTERNAL_ALARM, { summary: "Raise several alarms", bodyIsList: true })],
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
    actions: [list(), create(CERTIFICATE, { summary: "Add {it}", inputs: fieldFlags(CERTIFICATE, "alias") }), remove()],
  },
  {
    path: "ntpServer",
    noun: "NTP server",
    nameKey: "serverName",
    columns: columns("id serverName:name address"),
    actions: crud(NTP_SERVER),
  },
  {
    path: "license",
    summary: "Manage the licence",
    actions: [action("machine-id", "GET machineId", "Show the id of the machine, to which a licence is tied")],
    members: [
      settings("key", "licence key", undefined, {
        change: {
          secret: "license",
          confirm: "It takes the place of the key in use.",
        },
      }),
    ],
  },
  {
    path: "logging",
    summary: "Write to ARM's log",
    actions: [action("client", "POST client", "Add a message to the client log", { body: LOG_MESSAGE })],
  },
];
