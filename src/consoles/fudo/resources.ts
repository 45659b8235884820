import type { Column } from "../../kit/output/table.js";
import { wholeNumber } from "../../kit/values/numbers.js";
import { bodyField } from "../core/inputs.js";
import { columns, timeColumn, toned, valueAt } from "../core/rows.js";
import { type Action, action, create, get, type Resource, remove, type Tweaks } from "../core/table.js";
import { blocking, changes, choice, link, only, pagedList, unlink } from "./verbs.js";

const isBlocked = (row: unknown): boolean => valueAt(row, "blocked") === true;
const isLive = (row: unknown): boolean => !valueAt(row, "finished_at");

const STATE = toned({ header: "state", value: (row) => (isBlocked(row) ? "blocked" : "enabled") }, { blocked: "red" });
const SESSION_STATE: Column<unknown> = toned(
  { header: "state", value: (row) => (isLive(row) ? (valueAt(row, "paused") ? "suspended" : "live") : "finished") },
  { live: "green", suspended: "yellow", finished: "dim" },
);

const ENDS_CONNECTIONS = "Live connections through it may end.";
const UNDER_SAFE = "the manual prints the path without the safe";
const SAFE_OR_USER = "the manual's path names the safe, yet its model suggests /users/{id}/safes";

function managers(inferred?: string): Resource {
  return {
    path: "{id}/granted_users",
    noun: "user",
    summary: "Choose the users who may manage one",
    columns: columns("id name"),
    actions: [
      pagedList({ summary: "List the users who may manage {parent}", inferred }),
      link("Allow {it} to manage {parent}", ["user"]),
      unlink("Revoke the right of {it} to manage {parent}"),
    ],
  };
}

/** What the five kinds of configured object share. */
function lifecycle(consequence: string, creation?: Tweaks, change?: Tweaks): Action[] {
  return [
    pagedList({ inputs: [only("--blocked", "only the blocked ones", isBlocked)] }),
    get(),
    create(creation),
    ...changes(change),
    ...blocking(consequence),
    remove({ confirm: consequence }),
  ];
}

function sessionCommand(command: string, summary: string, confirm?: string): Action {
  const inferred = "the manual prints a GET with a body, under /users";
  return action(command, "POST {id}/command", summary, {
    fields: () => ({ command }),
    offers: isLive,
    confirm,
    inferred,
  });
}

/** The accounts or the listeners of a safe. */
function safeContents(kind: string, addition?: Tweaks): Resource {
  return {
    path: `{id}/${kind}s`,
    noun: kind,
    summary: `Choose the ${kind}s of a safe`,
    key: `${kind}.id`,
    columns: columns(`${kind}.id:id ${kind}.name:name`),
    actions: [
      pagedList({ inferred: UNDER_SAFE }),
      link("Add {it} to {parent}", [kind], addition),
      unlink("Remove {it} from {parent}"),
    ],
  };
}

const sessions: Resource = {
  path: "sessions",
  noun: "session",
  summary: "See who is connected, and step in",
  columns: [
    ...columns("id user.name"),
    SESSION_STATE,
    timeColumn("started_at", "started"),
    ...columns("protocol destination_ip:to source_ip:from account.name safe.name").map(
      (each): Column<unknown> => ({ ...each, narrow: "drop" }),
    ),
  ],
  actions: [
    pagedList({ inputs: [only("--active", "only those that have not finished", isLive)], example: "--active" }),
    get({ inferred: "the manual prints /session, in the singular" }),
    sessionCommand("kill", "Kill {it}", "Its user is disconnected."),
    sessionCommand("suspend", "Suspend {it}", "Its user cannot work until it is resumed."),
    sessionCommand("resume", "Resume {it}"),
  ],
};

const USER_FIELDS = [
  bodyField("name", "--name <name>", "the login name"),
  choice("role", ["superadmin", "admin", "operator", "user"]),
  choice("language", ["en", "pl", "ru"]),
  bodyField("full_name", "--full-name <text>", "the person's name"),
  bodyField("email", "--email <address>", "the e-mail address"),
];
const METHOD_FIELDS = [
  choice("type", ["password", "sshkey"]),
  bodyField("position", "--position <n>", "its place among the user's methods", { parse: wholeNumber(0) }),
];

const users: Resource = {
  path: "users",
  noun: "user",
  columns: [...columns("id name role"), STATE, ...columns("full_name email")],
  actions: lifecycle(
    "Their live connections end.",
    {
      inputs: USER_FIELDS,
      details: "Fudo needs a name, a role, a language and the field blocked.",
      example: "--name jsmith --role user --language en --set blocked=false",
    },
    { inputs: USER_FIELDS, example: "--role operator" },
  ),
  members: [
    {
      path: "{id}/methods",
      noun: "authentication method",
      summary: "Manage the passwords and keys of a user",
      columns: columns("id type position"),
      actions: [
        pagedList(),
        get(),
        create({ inputs: METHOD_FIELDS, secret: "secret", example: "--type password --position 0" }),
        ...changes({ inputs: METHOD_FIELDS, example: "--position 1" }),
        action("set-secret", "PATCH {id}", "Change the password or key in {it}", { secret: "secret" }),
        remove(),
      ],
    },
    managers(),
  ],
};

const servers: Resource = {
  path: "servers",
  noun: "server",
  columns: [
    ...columns("id name protocol"),
    { header: "host", value: (row) => valueAt(row, "host") ?? valueAt(row, "address") },
    ...columns("port"),
    STATE,
  ],
  actions: lifecycle(ENDS_CONNECTIONS, {
    inputs: [
      bodyField("name", "--name <name>", "what to call it"),
      bodyField("host", "--host <address>", "its address"),
      bodyField("port", "--port <n>", "its port", { parse: wholeNumber(1, 65_535) }),
      choice("protocol", ["http", "modbus", "mysql", "oracle", "rdp", "ssh", "telnet", "tn3270", "vnc"]),
      bodyField("bind_ip", "--bind-ip <address>", "the address from which Fudo connects to it"),
    ],
    example: "--name web1 --host 192.0.2.10 --port 22 --protocol ssh --bind-ip 0.0.0.0",
  }),
  members: [managers()],
};

const accounts: Resource = {
  path: "accounts",
  noun: "account",
  summary: "Manage the privileged accounts on servers",
  columns: columns("id name type credentials.login:login credentials.method:method server_id:server"),
  actions: lifecycle(ENDS_CONNECTIONS, {}, { example: "--secret credentials.secret=secret.txt" }),
  members: [managers()],
};

const safes: Resource = {
  path: "safes",
  noun: "safe",
  summary: "Manage safes, which decide who reaches what",
  columns: [...columns("id name"), STATE, ...columns("reason")],
  actions: lifecycle(ENDS_CONNECTIONS, { example: "--set name=production" }),
  members: [
    {
      path: "{id}/users",
      noun: "user",
      summary: "Choose the users who may connect through a safe",
      listedAt: "/users",
      actions: [
        pagedList({ inferred: SAFE_OR_USER }),
        link("Add {it} to {parent}", ["user"], {
          // The model asks for the safe and never for the user, so both are sent.
          fields: ([safe = "", user = ""]) => ({ safe_id: BigInt(safe), user_id: BigInt(user) }),
          inputs: [
            bodyField("password_visible", "--password-visible", "let the user see the passwords in it"),
            bodyField("use_time_policy", "--use-time-policy", "limit the access to the hours of the time policy"),
          ],
          inferred: SAFE_OR_USER,
        }),
        unlink("Remove {it} from {parent}", { inferred: SAFE_OR_USER }),
      ],
    },
    safeContents("account", { inferred: "the manual prints /accountss" }),
    safeContents("listener"),
    {
      path: "{id}/account_listeners",
      noun: "pair",
      summary: "Pair the accounts of a safe with listeners",
      actions: [
        pagedList(),
        link("Pair {it} with a listener in {parent}", ["account", "listener"], {
          inferred: "the manual does not define the body",
        }),
        ...changes(),
        unlink("Remove {it} from {parent}"),
      ],
    },
    managers("the manual prints /granted_safes"),
  ],
};

const listeners: Resource = {
  path: "listeners",
  noun: "listener",
  columns: [...columns("id name protocol listen_ip:address listen_port:port"), STATE],
  actions: lifecycle(ENDS_CONNECTIONS, {
    details: "A private key that is null makes Fudo generate one for RDP or TLS.",
  }),
  members: [managers()],
};

export const RESOURCES: readonly Resource[] = [sessions, users, servers, accounts, safes, listeners];
