import { UsageError } from "../../kit/errors.js";
import type { Column } from "../../kit/output/table.js";
import type { Field } from "../core/fields.js";
import { bodyField, fieldFlags } from "../core/inputs.js";
import { columns, toned, valueAt } from "../core/rows.js";
import {
  type Action,
  action,
  create,
  type Draft,
  get,
  type Input,
  type Resource,
  remove,
  type TableColumn,
  type Tweaks,
} from "../core/table.js";
import { ACCOUNT, LISTENER, METHOD, PAIR, SAFE, SERVER, USER } from "./fields.js";
import { SESSIONS } from "./sessions.js";
import { blocking, changes, intoSafes, link, only, pagedList, unlink } from "./verbs.js";

const isBlocked = (row: unknown): boolean => valueAt(row, "blocked") === true;

const STATE = toned({ header: "state", value: (row) => (isBlocked(row) ? "blocked" : "enabled") }, { blocked: "red" });
const ENDS_CONNECTIONS = "Live connections through it may end.";
const UNDER_SAFE = "the manual prints the path without the safe";
const SAFE_OR_USER = "the manual's path names the safe, yet its model suggests /users/{id}/safes";

/** The name of a linked object. Fudo sends either the object or only its id. */
function linked(kind: string): TableColumn {
  return {
    header: kind,
    value: (row) => valueAt(row, `${kind}.name`) ?? valueAt(row, `${kind}.id`) ?? valueAt(row, `${kind}_id`),
    refers: (row) => (valueAt(row, `${kind}.name`) === undefined ? `/${kind}s` : undefined),
  };
}

function managers(inferred?: string): Resource {
  return {
    path: "{id}/granted_users",
    noun: "user",
    summary: "Choose the users who may manage it",
    columns: columns("id name"),
    actions: [
      pagedList({ summary: "List the users who may manage {parent}", inferred }),
      link("Allow {it} to manage {parent}", ["user"]),
      unlink("Revoke the right of {it} to manage {parent}"),
    ],
  };
}

/** The commands that users, servers, accounts, safes and listeners share. `inputs` serve both create and update. */
function lifecycle(
  body: readonly Field[],
  inputs: readonly Input[],
  parts: { creation: Tweaks; change: string; consequence?: string },
): Action[] {
  const { creation, change, consequence = ENDS_CONNECTIONS } = parts;
  return [
    pagedList({ inputs: [only("--blocked", "only the blocked ones", isBlocked)] }),
    get(),
    create(body, { ...creation, inputs: [...inputs, ...(creation.inputs ?? [])] }),
    ...changes(body, { inputs, example: change }),
    ...blocking(consequence),
    remove({ confirm: consequence }),
  ];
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

const METHOD_FLAGS = fieldFlags(METHOD, "type position");

const users: Resource = {
  path: "users",
  noun: "user",
  columns: [...columns("id name role"), STATE, ...columns("full_name email")],
  actions: lifecycle(USER, fieldFlags(USER, "name role language full_name email phone valid_since valid_to"), {
    creation: { inputs: fieldFlags(USER, "blocked"), example: "--name jsmith --role user --language en --no-blocked" },
    change: "--role operator",
    consequence: "Their live connections end.",
  }),
  members: [
    {
      path: "{id}/methods",
      noun: "authentication method",
      summary: "Manage the passwords and keys of a user",
      columns: columns("id type position"),
      actions: [
        pagedList(),
        get(),
        create(METHOD, { inputs: METHOD_FLAGS, secret: "secret", example: "--type password --position 0" }),
        ...changes(METHOD, { inputs: METHOD_FLAGS, example: "--position 1" }),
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
  actions: lifecycle(
    SERVER,
    [
      ...fieldFlags(SERVER, "name"),
      bodyField("host", "--host <address>", "its address, as release 3.4 names the field"),
      bodyField("address", "--address <address>", "its address, as later releases name the field"),
      ...fieldFlags(SERVER, "port protocol bind_ip rdp.security"),
    ],
    {
      creation: { example: "--name web1 --host 192.0.2.10 --port 22 --protocol ssh --bind-ip 0.0.0.0" },
      change: "--port 2222",
    },
  ),
  members: [managers()],
};

function askForCredentials({ body, secrets }: Draft): void {
  const method = body["credentials.method"];
  if (method) secrets.push(method === "password" ? "credentials.secret" : "credentials.private_key");
}

const accounts: Resource = {
  path: "accounts",
  noun: "account",
  summary: "Manage the privileged accounts on servers",
  columns: [
    ...columns("id name"),
    linked("server"),
    ...columns("credentials.login:login type"),
    ...columns("credentials.method:method").map((each): Column<unknown> => ({ ...each, narrow: "drop" })),
  ],
  actions: lifecycle(
    ACCOUNT,
    fieldFlags(
      ACCOUNT,
      `name type server_id:server credentials.login:login credentials.domain:domain credentials.method:method
       credentials.password_change_policy:password-change-policy retention ocr_enabled:ocr ocr_lang`,
    ),
    {
      creation: {
        inputs: [intoSafes("account")],
        complete: askForCredentials,
        details: "With --method, it asks for the password or the key, unless --secret gives it.",
        example:
          "--name root-web1 --type regular --server web1 --login root --method password --secret credentials.secret=secret.txt",
      },
      change: "--secret credentials.secret=secret.txt",
    },
  ),
  members: [managers()],
};

const safes: Resource = {
  path: "safes",
  noun: "safe",
  summary: "Manage safes, which decide who reaches what",
  columns: [...columns("id name"), STATE, ...columns("reason")],
  actions: lifecycle(
    SAFE,
    fieldFlags(
      SAFE,
      `name login_reason rdp.clipboard rdp.device rdp.sound rdp.audio rdp.multimedia rdp.resolution rdp.depth
       vnc.client_clip vnc.server_clip`,
    ),
    { creation: { example: "--name production --login-reason" }, change: "--no-rdp-clipboard" },
  ),
  members: [
    {
      path: "{id}/users",
      noun: "user",
      summary: "Choose the users who may connect through a safe",
      listedAt: "/users",
      actions: [
        pagedList({ inferred: SAFE_OR_USER }),
        link("Add {it} to {parent}", ["user"], {
          // The manual's model has the safe but not the user, so both are sent.
          fixed: ([safe = "", user = ""]) => ({ safe_id: BigInt(safe), user_id: BigInt(user) }),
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
      columns: [...columns("id"), linked("account"), linked("listener")],
      actions: [
        pagedList(),
        link("Pair {it} with a listener in {parent}", ["account", "listener"], {
          inferred: "the manual does not define the body",
        }),
        ...changes(PAIR),
        unlink("Remove {it} from {parent}"),
      ],
    },
    managers("the manual prints /granted_safes"),
  ],
};

const GENERATE_KEY: Input = {
  usage: "--generate-key",
  about: "let Fudo generate the private key for RDP or TLS",
  apply({ body }) {
    const security = body["rdp.security"];
    if (!security && !body["tls.use_tls"]) throw new UsageError("--generate-key needs --rdp-security or --tls");
    body[security ? `rdp.${security === "std" ? "std" : "tls"}_private_key` : "tls.tls_private_key"] = null;
  },
};

const listeners: Resource = {
  path: "listeners",
  noun: "listener",
  columns: [...columns("id name protocol listen_ip:address listen_port:port"), STATE],
  actions: lifecycle(
    LISTENER,
    fieldFlags(
      LISTENER,
      `name protocol mode listen_ip listen_port listen_interface prompt rdp.security rdp.common_name
       tls.use_tls:tls tls.common_name`,
    ),
    {
      creation: {
        inputs: [GENERATE_KEY, intoSafes("listener")],
        details: "An SSH listener needs a host key: --secret ssh.private_key=FILE.",
        example:
          "--name rdp-in --protocol rdp --mode proxy --listen-ip 0.0.0.0 --listen-port 3389 --rdp-security std --generate-key",
      },
      change: "--listen-port 2222",
    },
  ),
  members: [managers()],
};

export const RESOURCES: readonly Resource[] = [SESSIONS, users, servers, accounts, safes, listeners];
