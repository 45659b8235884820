import { oneOf } from "../../kit/program/define.js";
import type { Field } from "../core/fields.js";
import { bodyField, filePart } from "../core/inputs.js";
import { type Action, action, create, get, list, type Resource, remove, type Tweaks } from "../core/table.js";
import { LOCK_STATES } from "./columns.js";
import { KEYSTORE } from "./fields/configuration.js";
import { addTerm } from "./filters.js";
import { bulkOutcome, lockOutcome } from "./outcomes.js";

type Body = readonly Field[];

/** Lets an action take several ids, which go to this path in a filter. */
export function inBulk(path = ""): Tweaks {
  return { several: { path, select: (draft, ids) => addTerm(draft, "id=", ids), outcome: bulkOutcome } };
}

/** ARM's PUT replaces the whole item, so an update reads the item and sends it back with the changes. */
export const update = (body: Body, tweaks?: Tweaks): Action =>
  action("update", "PUT {id}", "Update {it}", { body, merge: {}, ...tweaks });

/** A POST or PUT that only tries something out. */
export function trial(
  name: string,
  route: `${"POST" | "PUT"} ${string}`,
  summary: string,
  body: Body,
  tweaks?: Tweaks,
): Action {
  return action(name, route, summary, { body, writes: false, ...tweaks });
}

/** The five usual verbs, each with its own tweaks. `body` serves both create and update, unless a tweak gives another. */
export function crud(
  body: Body,
  tweaks: Partial<Record<"list" | "create" | "update" | "delete", Tweaks>> = {},
): Action[] {
  return [list(tweaks.list), get(), create(body, tweaks.create), update(body, tweaks.update), remove(tweaks.delete)];
}

interface SettingsParts {
  both?: Tweaks;
  change?: Tweaks;
  more?: readonly Action[];
  members?: readonly Resource[];
}

/** A set of settings, which has no id and is only read and changed. */
export function settings(path: string, what: string, body: Body | undefined, parts: SettingsParts = {}): Resource {
  const { both, change, more = [], members } = parts;
  const actions = [
    action("get", "GET", `Show the ${what}`, both),
    action("update", "PUT", `Update the ${what}`, { body, merge: body && {}, ...both, ...change }),
  ];
  return { path, summary: `Manage the ${what}`, actions: [...actions, ...more], members };
}

interface LockForm extends Tweaks {
  /** How this route writes a state. Most routes take the number as text. */
  spell?(state: number): unknown;
  /** The item can be locked for one direction. */
  directed?: boolean;
  /** How the item numbers its `adminState`. */
  states?: string;
}

export function locking({ spell = String, directed, states = LOCK_STATES, ...tweaks }: LockForm = {}): Action[] {
  const direction = (text: string): unknown => spell(oneOf(["incoming", "outgoing"])(text) === "incoming" ? 2 : 3);
  const only = bodyField("lock", "--only <direction>", "lock only incoming or outgoing calls", { parse: direction });
  return [
    action("lock", "PUT {id}/lock", "Lock {it}", {
      fixed: () => ({ lock: spell(1) }),
      inputs: directed ? [only] : [],
      confirm: "New calls are no longer routed there.",
      outcome: (answer) => lockOutcome(answer, "locked", states),
      several: "each",
      ...tweaks,
    }),
    action("unlock", "PUT {id}/lock", "Unlock {it}", {
      fixed: () => ({ lock: spell(0) }),
      outcome: (answer) => lockOutcome(answer, "unlocked", states),
      several: "each",
      ...tweaks,
    }),
  ];
}

/** A request that makes a keystore and downloads it. */
export function newKeystore(name: string, summary: string): Action {
  const inferred = "the answer is not described, and is taken to be a file";
  return action(name, `POST ${name}`, summary, {
    body: KEYSTORE,
    secret: "storepass",
    download: "keystore.bin",
    inferred,
  });
}

/** The actions that the keystores of the Configurator and of a router share. `whose` names the owner. */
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
