import { isInteger, parse, stringify } from "lossless-json";
import { printableLines } from "./text.js";

/** Code that walks a value is recursive, so deeper JSON would overflow the stack. */
const MOST_JSON_DEPTH = 256;
export const TOO_DEEP = `JSON that is nested deeper than the limit of ${MOST_JSON_DEPTH} levels`;

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function exactNumber(text: string): number | bigint {
  const whole = text.replace(/\.0+$/, "");
  return isInteger(whole) && !Number.isSafeInteger(Number(whole)) ? BigInt(whole) : Number(text);
}

/** Whether brackets in the text nest deeper than `MOST_JSON_DEPTH`. */
export function isTooDeep(text: string): boolean {
  if (text.length <= MOST_JSON_DEPTH) return false;
  let [depth, inString] = [0, false];
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === "\\" ? 1 : 0;
    else if (character === "]" || character === "}") depth--;
    else if ((character === "[" || character === "{") && ++depth > MOST_JSON_DEPTH) return true;
  }
  return false;
}

/**
 * Like `JSON.parse`, but an integer too large for a number becomes a bigint, and the depth has a limit. The message of
 * the error completes "it is …", and never quotes the text.
 */
export function parseJson(text: string): unknown {
  if (isTooDeep(text)) throw new SyntaxError(TOO_DEEP);
  try {
    if (!/(?:^|[:,[])\s*-?\d{16}/.test(text)) return JSON.parse(text);
    return parse(text, null, { parseNumber: exactNumber, onDuplicateKey: ({ newValue }) => newValue });
  } catch {
    throw new SyntaxError("not valid JSON");
  }
}

/**
 * Says on which line the text stops being JSON, and names the likely mistake. It quotes nothing, since the text may
 * hold a secret.
 */
export function jsonProblem(text: string): string {
  if (isTooDeep(text)) return `a value in ${TOO_DEEP}`;
  let position = 0;
  try {
    parse(text);
  } catch (error) {
    position = Number(/position (\d+)$/.exec(String(error))?.[1] ?? 0);
  }
  const [before, after] = [text.slice(0, position), text.slice(position)];
  const slips: [boolean, string][] = [
    [/,\s*$/.test(before) && /^[}\]]/.test(after), "a comma before a closing bracket"],
    [/^(\/[/*]|#)/.test(after), "a comment"],
    [/^['“”‘’`]/.test(after), 'a quote other than the straight double one (")'],
    [after.trim() === "", "an early end"],
  ];
  const [, slip] = slips.find(([isThere]) => isThere) ?? [];
  return `line ${before.split("\n").length}${slip ? `, which has ${slip}` : ""}`;
}

/** The value of the text, or `undefined` when it is not JSON. */
export function tryJson(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/**
 * Formats JSON with bigints kept exact. It also escapes the control characters that JSON allows, so a terminal can show
 * it safely.
 */
export function formatJson(value: unknown, indent?: number): string {
  let text: string | undefined;
  try {
    text = JSON.stringify(value, null, indent);
  } catch {
    text = stringify(value, null, indent);
  }
  return printableLines(text ?? "null");
}

/** Flattens a value to its leaves, keyed by dotted path. A list counts as a leaf. */
export function flatten(value: unknown, path = "", leaves = new Map<string, unknown>()): Map<string, unknown> {
  if (!isObject(value) || (path && Object.keys(value).length === 0)) return leaves.set(path || "value", value);
  for (const [key, child] of Object.entries(value)) flatten(child, path ? `${path}.${key}` : key, leaves);
  return leaves;
}

/** A value as the text of one cell: a list of plain values is joined, and anything deeper stays JSON. */
export function cellText(value: unknown, separator = ", "): string {
  if (value === null || value === undefined) return "";
  if (typeof value !== "object") return String(value);
  const isPlainList = Array.isArray(value) && value.every((item) => typeof item !== "object");
  return isPlainList ? value.join(separator) : formatJson(value);
}
