import { AppError } from "../../kit/errors.js";
import type { View } from "../../kit/output/output.js";
import type { Column } from "../../kit/output/table.js";
import { cellText, flatten, isObject, type JsonObject } from "../../kit/values/json.js";
import { formatLocalTime } from "../../kit/values/time.js";
import type { Resource, TableColumn } from "./table.js";
import { kebabCase, pluralOf } from "./words.js";

const MOST_GUESSED_COLUMNS = 7;

export type Tone = "green" | "yellow" | "red" | "dim";

/** The key as this object spells it. Case is ignored, because the manuals print both `id` and `Id`. */
export function keyIn(node: JsonObject, name: string): string | undefined {
  return Object.hasOwn(node, name) ? name : Object.keys(node).find((key) => key.toLowerCase() === name.toLowerCase());
}

/** The value at a dotted path, ignoring case. */
export function valueAt(value: unknown, path: string): unknown {
  const child = (node: unknown, step: string): unknown => (isObject(node) ? node[keyIn(node, step) ?? ""] : undefined);
  return path.split(".").reduce(child, value);
}

/** The rows of an answer: a bare list, a list in an envelope, or nothing at all. */
export function rowsOf(answer: unknown): readonly unknown[] {
  if (Array.isArray(answer)) return answer;
  if (answer === undefined || answer === null) return [];
  if (!isObject(answer) || valueAt(answer, "id") !== undefined) return [answer];
  const lists = Object.values(answer).filter(Array.isArray);
  const isPage = "cursor" in answer || "totalPages" in answer;
  return lists.find((each) => each.length > 0) ?? (isPage || lists.length > 0 ? [] : [answer]);
}

function column(path: string, header = kebabCase(path.replace(/\.name$/, ""))): Column<unknown> {
  return { header, value: (row) => valueAt(row, path), narrow: /(^|\.)id$|Key$/i.test(path) ? "never" : undefined };
}

/** Makes columns from a space-separated list of paths. `path:header` gives a column another header. */
export function columns(paths: string): Column<unknown>[] {
  return paths.split(" ").map((each) => column(...(each.split(":") as [string, string?])));
}

/** A column that holds the ids of items of the resource at `refers`, and shows their names. */
export function namesColumn(path: string, header: string, refers: string): TableColumn {
  return { header, value: (row) => valueAt(row, path), refers: () => refers };
}

export function timeColumn(path: string, header: string): Column<unknown> {
  const value = (row: unknown): unknown => {
    const time = valueAt(row, path);
    // A time without a zone cannot be converted to local time, so it is shown as it came.
    const moment = typeof time === "string" && /(Z|[+-]\d\d:?\d\d)$/.test(time) ? Date.parse(time) : Number.NaN;
    return Number.isNaN(moment) ? time : formatLocalTime(moment);
  };
  return { header, value, narrow: "never" };
}

/** A column that colours its cells by their text. */
export function toned(base: Column<unknown>, tones: Readonly<Record<string, Tone>>): Column<unknown> {
  const toneOf = new Map(Object.entries(tones));
  return { ...base, style: (row, color) => color[toneOf.get(cellText(base.value(row)).toLowerCase()) ?? "reset"] };
}

/** The columns of a resource that declares none: the id, the name and the first few plain fields. */
function guessColumns(rows: readonly unknown[]): Column<unknown>[] {
  if (!rows.some(isObject)) return [{ header: "value", value: (row) => row }];
  const leaves = rows.slice(0, 20).flatMap((row) => [...flatten(row)]);
  const plain = leaves.filter(([, value]) => typeof value !== "object");
  const paths = new Set((plain.length > 0 ? plain : leaves).map(([path]) => path));
  const rank = (path: string): number => ["name", "id"].indexOf(path.toLowerCase());
  return [...paths]
    .sort((a, b) => rank(b) - rank(a))
    .slice(0, MOST_GUESSED_COLUMNS)
    .map((path) => column(path));
}

export function idOf({ key = "id" }: Pick<Resource, "key">, row: unknown): string {
  return cellText(valueAt(row, key));
}

/** The name of an item. When the key is `account.id`, the name is `account.name`. */
export function nameOf({ key = "id", nameKey }: Pick<Resource, "key" | "nameKey">, row: unknown): string {
  return cellText(valueAt(row, nameKey ?? key.replace(/[^.]+$/, "name")));
}

export function withoutIds(noun: string): AppError {
  return new AppError(`The service lists ${pluralOf(noun)} without their ids`, {
    code: "bad_response",
    hint: "List them with --json to see what it does give.",
  });
}

export function viewOf(resource: Omit<Resource, "path">, rows: readonly unknown[] = []): View<unknown> {
  const chosen = resource.columns ?? guessColumns(rows);
  const otherwise = (row: unknown): string => {
    // Another field may hold the id of something else, which --quiet must not pass on to a command that deletes.
    if (resource.noun && isObject(row)) throw withoutIds(resource.noun);
    return chosen.map((each) => cellText(each.value(row))).find(Boolean) ?? "";
  };
  return {
    columns: chosen,
    id: (row) => idOf(resource, row) || nameOf(resource, row) || otherwise(row),
    empty: resource.noun && `No ${pluralOf(resource.noun)} found.`,
  };
}
