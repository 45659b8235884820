import { AppError, NotFoundError } from "../../kit/errors.js";
import { bodyJson } from "../../kit/http/response.js";
import { formatJson, isObject, type JsonObject } from "../../kit/values/json.js";
import type { ConsoleContext } from "./context.js";
import { fieldAt } from "./fields.js";
import { idOf, keyIn, nameOf, rowsOf } from "./rows.js";
import type { Action, Resource } from "./table.js";

/** An item that is about to be changed. Settings have no id. */
export interface Target {
  resource: Resource;
  action: Action;
  path: string;
  id?: string;
  label: string;
}

/** One difference between two bodies. `steps` lead to the field. */
export interface Change {
  steps: readonly string[];
  from: unknown;
  to: unknown;
}

/** Reads the item as it is now. If that fails, a dry run continues without it, and a real run stops. */
export async function readCurrent(ctx: ConsoleContext, target: Target): Promise<JsonObject | undefined> {
  const { action, id, label } = target;
  const path = action.merge?.fromList ? target.path.replace(/\/[^/]*$/, "") : target.path;
  try {
    const answer = bodyJson(await ctx.send({ purpose: `Read ${label} before changing it`, method: "GET", path }));
    // Settings that were never saved come back empty.
    const item = answer === undefined && id === undefined ? {} : itemIn(answer, target);
    if (isObject(item)) return item;
    throw new NotFoundError(`Cannot read ${label} before changing it: ${ctx.system} does not have it`);
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    if (ctx.flags.dryRun) return void ctx.log.warn(`${error.message}. Only the fields that you gave are shown.`);
    const isRefusal = error.code === "not_found" || error.code === "refused";
    const hint = "Nothing was changed. Check the id. To send your fields without reading first, add --replace.";
    throw isRefusal ? error.restate(error.message, { hint }) : error;
  }
}

/** Finds the item in an answer. The manual shows it bare, in a list, or wrapped under the name of its kind. */
function itemIn(answer: unknown, { resource, action, id }: Target): unknown {
  const [only, ...others] = isObject(answer) ? Object.entries(answer) : [];
  const isWrapped =
    only && others.length === 0 && typeof only[1] === "object" && !fieldAt(action.body ?? [], [only[0]]);
  const inner = isWrapped ? only[1] : answer;
  if (!Array.isArray(inner) && !action.merge?.fromList) return inner;
  const rows = rowsOf(inner);
  if (id === undefined) return rows.length === 1 ? rows[0] : undefined;
  return rows.find((row) => (idOf(resource, row) || nameOf(resource, row)) === id);
}

/** The part of the current item that is sent back. Secrets that the appliance has masked are left out. */
export function keptOf(ctx: ConsoleContext, current: JsonObject, { only, except = [] }: Action["merge"] = {}): unknown {
  const keep = (node: unknown, parent: string): unknown => {
    if (Array.isArray(node)) return node.map((item) => keep(item, parent));
    if (!isObject(node)) return node;
    const isMasked = (key: string): boolean =>
      /^[*•]+$/.test(String(node[key])) && ctx.product.isSecret(key, node, parent);
    const entries = Object.entries(node).filter(([key]) => !isMasked(key));
    return Object.fromEntries(entries.map(([key, child]) => [key, keep(child, key)]));
  };
  const isKept = (key: string): boolean => (only?.includes(key.toLowerCase()) ?? true) && !except.includes(key);
  return keep(Object.fromEntries(Object.entries(current).filter(([key]) => isKept(key))), "");
}

/** Lays one value over another. Objects are merged field by field, and anything else is replaced whole. */
export function overlay(base: unknown, top: unknown): unknown {
  if (top === undefined) return base;
  if (!isObject(base) || !isObject(top)) return top;
  const entries = Object.entries(top).map(([typed, value]) => {
    const key = keyIn(base, typed);
    return key === undefined ? [typed, value] : [key, overlay(base[key], value)];
  });
  return { ...base, ...Object.fromEntries(entries) };
}

/**
 * Respells a path's steps as the body spells them, so that `--set enabled=…` replaces `Enabled` instead of adding a
 * second field.
 */
export function respell(node: unknown, [step, ...rest]: readonly string[]): string[] {
  if (step === undefined) return [];
  const key = (isObject(node) ? keyIn(node, step) : undefined) ?? step;
  return [key, ...respell(childOf(node, key), rest)];
}

export function childOf(node: unknown, step: string): unknown {
  return typeof node === "object" && node !== null && Object.hasOwn(node, step) ? Reflect.get(node, step) : undefined;
}

/** The fields of `to` that differ from those of `from`. */
export function changesBetween(from: unknown, to: unknown, steps: readonly string[] = []): Change[] {
  const isSameList = Array.isArray(from) && Array.isArray(to) && from.length === to.length && to.every(isObject);
  if (isObject(to) || isSameList) {
    return Object.entries(to).flatMap(([key, child]) => changesBetween(childOf(from, key), child, [...steps, key]));
  }
  return from !== undefined && formatJson(from) === formatJson(to) ? [] : [{ steps, from, to }];
}
