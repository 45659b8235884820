import { UsageError } from "../errors.js";
import type { Notices } from "../terminal/notices.js";
import { isObject, isTooDeep, jsonProblem, parseJson, TOO_DEEP, tryJson } from "../values/json.js";
import { quote } from "../values/text.js";
import { decodeText, isUnicode } from "./encoding.js";
import { type InputFile, readBytes } from "./read.js";

const MOST_BYTES = 16 * 1024 * 1024;

export interface BodyFlags {
  data?: string;
  set?: readonly string[];
}

interface BodyReader {
  stdin: InputFile["stdin"];
  log: Pick<Notices, "warn">;
}

/** The JSON of `--data` with each `--set` applied to it, or `undefined` when neither was given. */
export async function readBody({ data, set = [] }: BodyFlags, reader: BodyReader): Promise<unknown> {
  let body = data === undefined ? undefined : await readJson(data, reader);
  for (const { path, text } of set.map(parseAssignment)) body = setField(body, stepsOf(path), guessValue(text));
  return body;
}

/** Splits the value of `--set`. */
export function parseAssignment(assignment: string): { path: string; text: string } {
  const [, path, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  if (path !== undefined && text !== undefined) return { path, text };
  throw new UsageError("--set needs a path and a value", { hint: "Write it like --set details.name=north." });
}

/** The names and indexes in a path such as `actions[0].weight`. */
export function stepsOf(path: string): string[] {
  return path
    .replace(/\[(\d+)\]/g, ".$1")
    .replace(/^\./, "")
    .split(".");
}

/**
 * The value of `--set` for a field of unknown type: JSON if it parses, and otherwise text. A number must print as it
 * was typed, so 1e5 and 1.10 stay text.
 */
export function guessValue(text: string): unknown {
  const json = tryJson(text);
  return json === undefined || (typeof json === "number" && String(json) !== text) ? text : json;
}

/** A copy of the body with a value at the end of these steps. */
export function setField(body: unknown, steps: readonly string[], value: unknown): unknown {
  return assign(body, steps, value, steps.join("."));
}

async function readJson(path: string, { stdin, log }: BodyReader): Promise<unknown> {
  if (/^\s*[{[]/.test(path)) {
    throw new UsageError("--data takes a file, not the JSON itself", {
      hint: "Pipe the JSON to --data -, or use --set.",
    });
  }
  const bytes = await readBytes({ path, what: "the request body", mostBytes: MOST_BYTES, stdin });
  if (!isUnicode(bytes))
    log.warn("The request body is not Unicode, and is read as Windows-1252. If that is wrong, save it as UTF-8.");
  const text = await decodeText(bytes);
  try {
    return parseJson(text);
  } catch {
    const problem = isTooDeep(text) ? TOO_DEEP : text.trim() ? `not valid JSON: see ${jsonProblem(text)}` : "empty";
    throw new UsageError(`The request body ${path === "-" ? "on stdin" : `in ${path}`} is ${problem}`);
  }
}

function assign(node: unknown, [step, ...rest]: readonly string[], value: unknown, path: string): unknown {
  if (step === undefined) return value;
  const holder = node ?? (/^\d+$/.test(step) ? [] : {});
  if (Array.isArray(holder) && /^\d+$/.test(step) && Number(step) <= holder.length) {
    return holder.toSpliced(Number(step), 1, assign(holder[Number(step)], rest, value, path));
  }
  if (isObject(holder) && step !== "") {
    return { ...holder, [step]: assign(Object.hasOwn(holder, step) ? holder[step] : undefined, rest, value, path) };
  }
  throw new UsageError(`--set ${quote(path)} does not fit the body at ${quote(step)}`, {
    hint: "A path goes through objects by name, and through lists by index from 0, with none skipped.",
  });
}
