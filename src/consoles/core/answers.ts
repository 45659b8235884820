import { AppError, NotFoundError } from "../../kit/errors.js";
import { bodyJson, bodyText, type HttpResponse } from "../../kit/http/response.js";
import { cellText, isObject, tryJson } from "../../kit/values/json.js";
import { plural, printable } from "../../kit/values/text.js";
import type { Call, ConsoleContext } from "./context.js";
import type { Operation } from "./operations.js";
import { readPage, readPages } from "./pages.js";
import { rowsOf, viewOf } from "./rows.js";
import type { Draft, Exchange } from "./table.js";
import { inThePast, uncapitalised } from "./words.js";

export async function showList(
  ctx: ConsoleContext,
  { action, place }: Operation,
  call: Call,
  { all, keep }: { all: boolean; keep: Draft["keep"] },
): Promise<void> {
  const { rows, isPartial } = await (all ? readPages : readPage)(ctx, call, action.paging);
  const kept = rows.filter((row) => keep.every((test) => test(row)));
  await ctx.out.list(kept, viewOf(action.name === "list" ? place.resource : (action.table ?? {}), kept));
  if (!isPartial) return;
  if (!all) return ctx.log.note("There are more: --all fetches every page.");
  throw new AppError(`The list stops after ${plural(rows.length, "row")}: the service's pages repeat or never end`, {
    code: "incomplete",
    hint: "Ask for less at once, with a filter.",
  });
}

/** Prints whatever came back, and says so when something was changed. */
export async function showAnswer(ctx: ConsoleContext, operation: Operation, exchange: Exchange): Promise<void> {
  const { call, response } = exchange;
  const isPlainRead = call.method === "GET" && !call.writes;
  const answer = isPlainRead ? bodyJson(response) : looseAnswer(response);
  if (answer === undefined && isPlainRead) {
    throw new NotFoundError(`Cannot ${uncapitalised(call.purpose)}: the service has nothing there`, {
      hint: "Check the id against the list.",
      status: response.status,
    });
  }
  if (answer !== undefined) await printAnswer(ctx, operation, answer);
  ctx.judge(response);
  if (call.writes || answer === undefined) ctx.log.success(`${inThePast(call.purpose)}.`);
}

/** JSON or plain text, for the calls whose answer no manual describes. A web page is still an error. */
export function looseAnswer(response: HttpResponse): unknown {
  const text = bodyText(response).trim();
  return text === "" || text.startsWith("<") ? bodyJson(response) : (tryJson(text) ?? text);
}

function printAnswer(ctx: ConsoleContext, { action, place }: Operation, answer: unknown): Promise<void> {
  const isList = Array.isArray(answer) || (action.bulk !== undefined && rowsOf(answer)[0] !== answer);
  const rows = action.table?.rows?.(answer) ?? (isList ? rowsOf(answer) : undefined);
  const view = viewOf({ key: place.resource.key, ...action.table }, rows ?? [answer]);
  const hasRows = rows !== undefined && (rows.length > 0 || isList || ctx.out.format === "quiet");
  if (ctx.out.format !== "table") return ctx.out.document(answer, hasRows ? rows : [answer], view);
  if (hasRows) return ctx.out.list(rows, view);
  return isObject(answer) ? ctx.out.item(answer, view) : ctx.out.write(`${printable(cellText(answer))}\n`);
}
