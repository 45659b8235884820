import { Option } from "@commander-js/extra-typings";
import { UsageError } from "../../kit/errors.js";
import { isObject } from "../../kit/values/json.js";
import { showAnswer, showList } from "./answers.js";
import { type BodySources, composeBody, readSecret } from "./body.js";
import type { Call, ConsoleContext } from "./context.js";
import { type DownloadFlags, download } from "./download.js";
import { printCall } from "./dry-run.js";
import { describe, type Operation } from "./operations.js";
import { fillPath, type Item, labelOf, resolveSubjects } from "./subjects.js";
import type { Action, Draft, Input } from "./table.js";

interface Flags extends BodySources, DownloadFlags {
  all?: boolean;
  [input: string]: unknown;
}

export function inputsOf({ inputs = [], paging }: Action): readonly Input[] {
  return [...inputs, ...(paging?.inputs ?? [])];
}

/** Runs one command: from its arguments to a request, and from the answer to the output. */
export async function perform(
  ctx: ConsoleContext,
  operation: Operation,
  typed: readonly string[],
  flags: Flags,
): Promise<void> {
  const { action } = operation;
  const items = await resolveSubjects(ctx, operation, typed);
  const { call, keep } = await prepare(ctx, operation, items, flags);
  // A filter of our own must see every page, or it would pass off a part as the whole.
  const all = flags.all === true || keep.length > 0;
  if (ctx.flags.dryRun) return printCall(ctx, { ...call, query: { ...(all && action.paging?.first), ...call.query } });
  if (action.confirm) await ctx.prompt.confirm(call.purpose, action.confirm === true ? undefined : action.confirm);
  if (action.lists) return showList(ctx, operation, call, { all, keep });
  if (action.download) return download(ctx, call, fillPath(action.download, idsOf(items)), flags);
  const exchange = { call, flags, response: await ctx.send(call) };
  return action.conclude ? action.conclude(ctx, exchange) : showAnswer(ctx, operation, exchange);
}

function idsOf(items: readonly Item[][]): string[] {
  return items.flat().map(({ id }) => id);
}

async function prepare(
  ctx: ConsoleContext,
  operation: Operation,
  items: readonly Item[][],
  flags: Flags,
): Promise<{ call: Call; keep: Draft["keep"] }> {
  const { action, place, subjects } = operation;
  const ids = idsOf(items);
  const draft: Draft = { query: {}, body: action.fields?.(ids) ?? {}, files: {}, keep: [] };
  for (const input of inputsOf(action)) {
    const value = flags[new Option(input.usage).attributeName()];
    if (value !== undefined) input.apply?.(draft, value);
  }
  const bulk = ids.length > subjects.length ? action.bulk : undefined;
  bulk?.select(draft, ids);
  action.complete?.(draft);

  const labels = subjects.map(({ place: { noun } }, index) => labelOf(noun, items[index] ?? []));
  const call = {
    purpose: describe(operation, labels),
    method: action.method,
    path: fillPath([place.path, (bulk ?? action).path].filter(Boolean).join("/"), ids),
    query: draft.query,
    body: await bodyOf(ctx, operation, draft, flags),
    files: draft.files,
    writes: action.writes ?? action.method !== "GET",
  };
  return { call, keep: draft.keep };
}

async function bodyOf(ctx: ConsoleContext, { action, place }: Operation, draft: Draft, flags: Flags): Promise<unknown> {
  const { secret } = action;
  const given = await composeBody(ctx, flags, draft.body);
  const body = given ?? (secret && (!action.body || action.inputs) ? {} : undefined);
  if (body === undefined && action.body) {
    throw new UsageError("This command needs a body, and none was given", {
      hint: `Pass --data FILE or --set path=value. See "${place.command} ${action.name} --help".`,
    });
  }
  return secret && isObject(body) && !(secret in body) ? { ...body, [secret]: await readSecret(ctx, secret) } : body;
}
