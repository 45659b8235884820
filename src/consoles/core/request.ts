import { Option } from "@commander-js/extra-typings";
import { UsageError } from "../../kit/errors.js";
import type { JsonObject } from "../../kit/values/json.js";
import { quote } from "../../kit/values/text.js";
import { type BodySources, composeBody } from "./body.js";
import type { Call } from "./call.js";
import type { ConsoleContext } from "./context.js";
import type { Directory } from "./directory.js";
import { readCurrent } from "./merge.js";
import { describe, fillPath, type Item, inputsOf, labelOf, type Operation } from "./operations.js";
import type { Draft, Input } from "./table.js";
import { integerIn } from "./values.js";

/** One run of a command. */
export interface Run {
  ctx: ConsoleContext;
  operation: Operation;
  directory: Directory;
  flags: BodySources & { all?: boolean; out?: string; force?: boolean; [input: string]: unknown };
}

export interface Request extends Pick<Draft, "keep" | "followUps"> {
  call: Call;
  /** The ids of the arguments. */
  ids: readonly string[];
  /** The item as it was before the change, if it was read. */
  before?: unknown;
}

/** What the request is for, with its items named: "Lock nodes 12, 13". */
export function purposeOf(operation: Operation, items: readonly Item[][]): string {
  const labels = operation.subjects.map(({ place: { noun } }, index) => labelOf(noun, items[index] ?? []));
  return describe(operation, labels);
}

/** Builds the request from the items of the arguments and from the flags. */
export async function prepare(run: Run, items: readonly Item[][]): Promise<Request> {
  const { ctx, operation, directory, flags } = run;
  const { action, place, subjects } = operation;
  const ids = items.flat().map(({ id }) => id);
  const bulk = ids.length > subjects.length && action.several !== "each" ? action.several : undefined;
  const path = fillPath([place.path, (bulk ?? action).path].filter(Boolean).join("/"), ids);
  let reading: Promise<JsonObject | undefined> | undefined;
  const current = (idInBody?: string): Promise<JsonObject | undefined> => {
    const item = idInBody === undefined ? items.at(-1)?.[0] : { id: idInBody };
    const itemPath = idInBody === undefined ? path : fillPath(`${path}/{id}`, [idInBody]);
    const label = item ? labelOf(place.noun, [item]) : "the settings";
    reading ??= readCurrent(ctx, { resource: place.resource, action, path: itemPath, id: item?.id, label });
    return reading;
  };

  const draft: Draft = {
    query: {},
    body: action.fixed?.(ids) ?? {},
    files: {},
    secrets: [],
    keep: [],
    followUps: [],
    warn: (text) => ctx.log.warn(text),
  };
  for (const input of inputsOf(action)) {
    const value = flags[new Option(input.usage).attributeName()];
    if (value === undefined) continue;
    input.apply?.(draft, input.refers ? await withIds(value, input, directory, { ids, current }) : value);
  }
  bulk?.select(draft, ids);
  action.complete?.(draft);

  const command = `${place.command} ${action.name}`;
  const { body, before } = await composeBody(ctx, { action, command, draft, flags, current, idOf: directory.idOf });
  const { query, files, keep, followUps } = draft;
  const writes = action.writes ?? action.method !== "GET";
  const call = { purpose: purposeOf(operation, items), method: action.method, path, query, body, files, writes };
  return { call, ids, before, keep, followUps };
}

/** The value of a flag, with each name in it replaced by its id. */
async function withIds(
  value: unknown,
  { refers, usage }: Input,
  directory: Directory,
  scope: { ids: readonly string[]; current(): Promise<unknown> },
): Promise<unknown> {
  const idOf = async (word: string): Promise<unknown> => {
    const path = typeof refers === "function" && integerIn(word) === undefined ? await refers(scope) : refers;
    if (typeof path === "string") return directory.idOf(path, word);
    if (path !== undefined) return integerIn(word);
    throw new UsageError(`${usage.split(" ")[0]}: ${quote(word)} is not an id, and names cannot be looked up here`);
  };
  const ids: unknown[] = [];
  for (const word of [value].flat()) ids.push(await idOf(String(word)));
  return Array.isArray(value) ? ids : ids[0];
}
