import { AppError } from "../../kit/errors.js";
import { bodyJson, bodyText, type HttpResponse } from "../../kit/http/response.js";
import type { View } from "../../kit/output/output.js";
import { cellText, isObject, tryJson } from "../../kit/values/json.js";
import { plural, printable } from "../../kit/values/text.js";
import { readPage, readPages } from "./pages.js";
import type { Request, Run } from "./request.js";
import { rowsOf, viewOf } from "./rows.js";
import type { Resource, TableColumn } from "./table.js";

export async function showList(run: Run, { call, keep }: Request, all: boolean): Promise<void> {
  const { ctx } = run;
  const { action, place } = run.operation;
  const { rows, more } = await (all ? readPages : readPage)(ctx, call, action.paging);
  const kept = rows.filter((row) => keep.every((test) => test(row)));
  await ctx.out.list(kept, await viewFor(run, action.name === "list" ? place.resource : (action.table ?? {}), kept));
  if (!more) return;
  const count = plural(rows.length, "row");
  // This is a warning, not a note, so that it also shows with --quiet, whose ids often feed other commands.
  if (!all)
    return ctx.log.warn(`There ${more === "yes" ? "are" : "may be"} more than ${count}: --all fetches every page.`);
  throw new AppError(`The list stops after ${count}: the service's pages repeat or never end`, {
    code: "incomplete",
    hint: "Ask for less at once, with a filter.",
  });
}

/** Reads JSON or plain text, for the requests whose answer no manual describes. A web page is still an error. */
export function looseAnswer(response: HttpResponse): unknown {
  const text = bodyText(response).trim();
  return text === "" || text.startsWith("<") ? bodyJson(response) : (tryJson(text) ?? text);
}

export async function printAnswer(run: Run, answer: unknown): Promise<void> {
  const { ctx, directory } = run;
  const { action, place } = run.operation;
  const { format } = ctx.out;
  if (action.present && format === "table") return action.present(ctx, ctx.out.masked(answer), directory.names);
  const isList = Array.isArray(answer) || (typeof action.several === "object" && rowsOf(answer)[0] !== answer);
  const rows = action.table?.rows?.(answer, format) ?? (isList ? rowsOf(answer) : undefined);
  const view = await viewFor(run, { key: place.resource.key, ...action.table }, rows ?? [answer]);
  const hasRows = rows !== undefined && (rows.length > 0 || isList || format === "quiet");
  if (format !== "table") return ctx.out.document(answer, hasRows ? rows : [answer], view);
  if (hasRows) return ctx.out.list(rows, view);
  return isObject(answer) ? ctx.out.item(answer, view) : ctx.out.write(`${printable(cellText(answer))}\n`);
}

/** The view of some rows. In a table, a column that holds the ids of other items shows their names too. */
async function viewFor(run: Run, resource: Omit<Resource, "path">, rows: readonly unknown[]): Promise<View<unknown>> {
  if (run.ctx.out.format !== "table" || !resource.columns) return viewOf(resource, rows);
  const columns: TableColumn[] = [];
  for (const column of resource.columns) {
    // The output masks a copy of each row, so a cell is looked up by its content and not by its row object.
    const keyOf = (row: unknown): string => `${column.refers?.(row)} ${cellText(column.value(row))}`;
    const cells = new Map<string, string[]>();
    for (const row of column.refers ? rows : []) {
      const path = column.refers?.(row);
      if (path && !cells.has(keyOf(row)))
        cells.set(keyOf(row), await run.directory.names(path, [column.value(row)].flat()));
    }
    columns.push(cells.size > 0 ? { ...column, value: (row) => cells.get(keyOf(row)) ?? column.value(row) } : column);
  }
  return viewOf({ ...resource, columns }, rows);
}
