import { oneOf } from "../../kit/program/define.js";
import { bodyField, filePart } from "../core/inputs.js";
import { type Action, action, create, get, list, type Resource, remove, type Tweaks } from "../core/table.js";
import { addTerm } from "./filters.js";

const WHOLE = 'Send the whole object, as "get --json --show-secrets" prints it: what is left out may be lost.';

/** Lets an action take several ids, which go to this path in a filter. */
export function inBulk(path = ""): Tweaks {
  return { bulk: { path, select: (draft, ids) => addTerm(draft, "id=", ids) } };
}

export const update = (tweaks?: Tweaks): Action =>
  action("update", "PUT {id}", "Update {it}", { body: true, details: WHOLE, ...tweaks });

/** A POST or PUT that only tries something out. */
export const trial = (name: string, route: `${"POST" | "PUT"} ${string}`, summary: string, tweaks?: Tweaks): Action =>
  action(name, route, summary, { body: true, writes: false, ...tweaks });

/** The five usual verbs, each with its own tweaks. */
export function crud(tweaks: Partial<Record<"list" | "create" | "update" | "delete", Tweaks>> = {}): Action[] {
  return [list(tweaks.list), get(), create(tweaks.create), update(tweaks.update), remove(tweaks.delete)];
}

/** Something of which there is one, to read and to change. */
export function settings(
  path: string,
  what: string,
  { both, change, more = [], members }: SettingsParts = {},
): Resource {
  const actions = [
    action("get", "GET", `Show the ${what}`, both),
    action("update", "PUT", `Update the ${what}`, { body: true, details: WHOLE, ...both, ...change }),
  ];
  return { path, summary: `Manage the ${what}`, actions: [...actions, ...more], members };
}

interface SettingsParts {
  both?: Tweaks;
  change?: Tweaks;
  more?: readonly Action[];
  members?: readonly Resource[];
}

interface LockForm extends Tweaks {
  /** How this route spells a state: most take the number as text. */
  spell?(state: number): unknown;
  /** It can be locked for one direction. */
  directed?: boolean;
}

export function locking({ spell = String, directed, ...tweaks }: LockForm = {}): Action[] {
  const direction = (text: string): unknown => spell(oneOf(["incoming", "outgoing"])(text) === "incoming" ? 2 : 3);
  return [
    action("lock", "PUT {id}/lock", "Lock {it}", {
      fields: () => ({ lock: spell(1) }),
      inputs: directed
        ? [bodyField("lock", "--only <direction>", "incoming or outgoing calls", { parse: direction })]
        : [],
      confirm: "New calls are no longer routed there.",
      ...tweaks,
    }),
    action("unlock", "PUT {id}/lock", "Unlock {it}", { fields: () => ({ lock: spell(0) }), ...tweaks }),
  ];
}

/** A call that makes a keystore and hands it over. */
export function newKeystore(name: string, summary: string): Action {
  const inferred = "the answer is not described, and is taken to be a file";
  return action(name, `POST ${name}`, summary, { body: true, secret: "storepass", download: "keystore.bin", inferred });
}

/** What the keystores of the Configurator and of a router have in common. `whose` names the owner. */
export function keystoreActions(whose: string): Action[] {
  const upload: Tweaks = {
    secret: "storepass",
    confirm: "It takes the place of the keystore in use.",
    inferred: "the manual says JSON but lists files, so a multipart form is sent",
  };
  const keystore = filePart("keystore", "the keystore", "keystore.jks");
  const reply = filePart("response", "the reply of the certificate authority", "reply.pem");
  const alias = bodyField("alias", "--alias <name>", "the entry that was signed", { required: "arm" });
  return [
    action("get", "GET", `Show the keystore of ${whose}`),
    newKeystore("generate", `Generate a keystore for ${whose}`),
    action("upload", "POST upload", `Upload a keystore to ${whose}`, { ...upload, inputs: [keystore] }),
    action("csr-upload", "POST csr/upload", `Upload a keystore and its signed reply to ${whose}`, {
      ...upload,
      inputs: [keystore, reply, alias],
    }),
  ];
}
