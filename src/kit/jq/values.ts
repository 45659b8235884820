import { isObject } from "../values/json.js";

/** A filter gives any number of values for one input. */
export type Filter = (input: unknown) => unknown[];

/**
 * Gives up on the shortcut, so that jq itself runs. It is called wherever jq might answer differently or raise an
 * error.
 */
export function unsure(): never {
  throw new Error("left to jq");
}

export const isTrue = (value: unknown): boolean => value !== null && value !== false;

export function only(values: readonly unknown[]): unknown {
  return values.length === 1 ? values[0] : unsure();
}

export function textOf(value: unknown): string {
  return typeof value === "string" ? value : jsonOf(value);
}

function jsonOf(value: unknown): string {
  return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
}

/** Returns the number if JavaScript and jq print it alike, and otherwise gives up. */
export function plain(number: number): number {
  const size = Math.abs(number);
  return Object.is(number, 0) || (size >= 1e-3 && size < 1e15) ? number : unsure();
}

/** `.[key]`, or `undefined` where jq raises an error. */
export function lookUp(value: unknown, key: unknown): unknown {
  if (typeof key === "string" && isObject(value)) return Object.hasOwn(value, key) ? value[key] : null;
  if (typeof key !== "string" && !Number.isInteger(key)) unsure();
  if (typeof key === "number" && Array.isArray(value)) return value.at(key) ?? null;
  return value === null ? null : undefined;
}

/** `.[]`, or `undefined` where jq raises an error. */
export function members(value: unknown): unknown[] | undefined {
  return Array.isArray(value) ? value : isObject(value) ? Object.values(value) : undefined;
}

const rank = (value: unknown): number =>
  typeof value === "number" ? 3 : typeof value === "string" ? 4 : [null, false, true].indexOf(value as null) >>> 0;

/** jq's order: null, false, true, numbers, strings, and then lists and objects. */
function compare(a: unknown, b: unknown): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (typeof a === "string" && typeof b === "string") return a === b ? 0 : Buffer.from(a).compare(Buffer.from(b));
  return rank(a) > 4 && rank(b) > 4 ? unsure() : rank(a) - rank(b);
}

const number = (value: unknown): number => (typeof value === "number" ? value : unsure());
const string = (value: unknown): string => (typeof value === "string" ? value : unsure());
const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : unsure());

function add(a: unknown, b: unknown): unknown {
  if (a === null || b === null) return a ?? b;
  return typeof a === "string" ? a + string(b) : plain(number(a) + number(b));
}

/** The operators that take one value from each side, each with its precedence. */
export const OPERATORS = new Map<string, [precedence: number, apply: (a: unknown, b: unknown) => unknown]>([
  ["==", [6, (a, b) => compare(a, b) === 0]],
  ["!=", [6, (a, b) => compare(a, b) !== 0]],
  ["<", [6, (a, b) => compare(a, b) < 0]],
  ["<=", [6, (a, b) => compare(a, b) <= 0]],
  [">", [6, (a, b) => compare(a, b) > 0]],
  [">=", [6, (a, b) => compare(a, b) >= 0]],
  ["+", [7, add]],
  ["-", [7, (a, b) => plain(number(a) - number(b))]],
  ["*", [8, (a, b) => plain(number(a) * number(b))]],
  ["/", [8, (a, b) => plain(number(a) / number(b))]],
]);

function cells(row: unknown, quote: (text: string) => string): string[] {
  return list(row).map((cell) => {
    if (typeof cell === "string") return cell.includes("\0") ? unsure() : quote(cell);
    return cell === null ? "" : typeof cell === "object" ? unsure() : String(cell);
  });
}

const tabCell = (text: string): string => text.replace(/[\\\t\r\n]/g, (each) => JSON.stringify(each).slice(1, -1));

export const FUNCTIONS = new Map<string, Filter>([
  ["true", () => [true]],
  ["false", () => [false]],
  ["null", () => [null]],
  ["empty", () => []],
  ["not", (input) => [!isTrue(input)]],
  ["values", (input) => (input === null ? [] : [input])],
  ["length", (input) => [input === null ? 0 : (members(input) ?? [...string(input)]).length]],
  ["keys", (input) => [isObject(input) ? Object.keys(input).sort(compare) : unsure()]],
  ["floor", (input) => [plain(Math.floor(number(input)))]],
  ["tostring", (input) => [textOf(input)]],
  ["tojson", (input) => [jsonOf(input)]],
  ["@json", (input) => [jsonOf(input)]],
  ["@csv", (input) => [cells(input, (text) => `"${text.replaceAll('"', '""')}"`).join(",")]],
  ["@tsv", (input) => [cells(input, tabCell).join("\t")]],
]);

export const FUNCTIONS_OF_ONE = new Map<string, (argument: Filter) => Filter>([
  ["select", (test) => (input) => test(input).flatMap((result) => (isTrue(result) ? [input] : []))],
  ["map", (each) => (input) => [(members(input) ?? unsure()).flatMap((member) => each(member))]],
  ["has", (key) => (input) => [isObject(input) ? Object.hasOwn(input, string(only(key(input)))) : unsure()]],
  ["startswith", (start) => (input) => [string(input).startsWith(string(only(start(input))))]],
  ["endswith", (end) => (input) => [string(input).endsWith(string(only(end(input))))]],
  ["join", (separator) => (input) => [cells(input, String).join(string(only(separator(input))))]],
]);
