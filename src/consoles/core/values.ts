import { guessValue, stepsOf } from "../../kit/input/body.js";
import { cellText, isObject, parseJson, tryJson } from "../../kit/values/json.js";
import { didYouMean, quote } from "../../kit/values/text.js";
import { describeType, type Field, fieldAt, findChoice, isNamed, valueOfChoice } from "./fields.js";

/** Returns the id of the item that a word names, in the resource at a path. */
export type IdFinder = (path: string, word: string) => Promise<unknown>;

/** The integer in the text, exact whatever its size, or `undefined`. */
export function integerIn(text: string): unknown {
  return /^[-+]?\d+$/.test(text.trim()) ? parseJson(String(BigInt(text.trim()))) : undefined;
}

/** One typed value in the JSON type of its field, or `undefined` when the text is not of that type. */
export function scalarOf(field: Field, text: string): unknown {
  const { type, choices } = field;
  const choice = choices && integerIn(text) === undefined ? findChoice(choices, text) : undefined;
  if (choice) return valueOfChoice(field, choice);
  if (type === "text") return text;
  if (type === "choice") return integerIn(text) ?? text;
  if (type === "int") return integerIn(text);
  if (type === "number") return /^[-+]?\d*\.?\d+(e[-+]?\d+)?$/i.test(text.trim()) ? Number(text) : undefined;
  if (type !== "bool") return undefined;
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : undefined;
}

/** Whether a value is among the choices or in the range of its field. */
export function isAllowed({ choices, range }: Field, value: unknown): boolean {
  if (choices) return findChoice(choices, value) !== undefined;
  return !range || (Number(value) >= range[0] && Number(value) <= range[1]);
}

/**
 * The value of `--set path=text`, in the type that the manual gives the field. A value of another type is sent as it
 * was typed, with a warning, because appliances differ by version.
 */
export async function typedValue(
  among: readonly Field[],
  { path, text }: { path: string; text: string },
  idOf: IdFinder,
  warn: (text: string) => void,
): Promise<unknown> {
  const steps = stepsOf(path);
  const field = fieldAt(among, steps);
  const json = tryJson(text);
  // null and text in JSON's quotes are sent as they are, so that any value can be sent to any field.
  if (!field || json === null || typeof json === "string") return guessValue(text);
  if (field.type === "object" && typeof json === "object") return json;

  const one = async (word: string): Promise<unknown> => {
    const isJson = typeof tryJson(word) === "object";
    const value = field.refers && !isJson ? await idOf(field.refers, word) : scalarOf(field, word);
    if (value !== undefined) return value;
    // A field with choices or a range gets its warning from `doubtsAbout`.
    if (isAllowed(field, guessValue(word))) warn(doubtAbout(path, field, word));
    return guessValue(word);
  };
  if (!field.isList || /^\d+$/.test(steps.at(-1) ?? "")) return text === "" ? text : one(text);
  if (isObject(json)) return one(text);
  const items: unknown[] = Array.isArray(json) ? json : text.split(/\s*,\s*/).filter(Boolean);
  const values: unknown[] = [];
  for (const item of items) values.push(typeof item === "object" ? item : await one(cellText(item)));
  return values;
}

function doubtAbout(path: string, field: Field, given: string): string {
  return `The manual gives ${path} as ${describeType(field)}, not ${quote(given)}. It is sent all the same.`;
}

/**
 * Returns a warning for each field that the manual does not know, and for each value that it does not allow. Values
 * that the appliance itself sent, in `before`, get no warning.
 */
export function doubtsAbout(among: readonly Field[], value: unknown, before?: unknown, path = ""): string[] {
  if (Array.isArray(value)) {
    const earlier: unknown[] = Array.isArray(before) ? before : [];
    return value.flatMap((item, index) => doubtsAbout(among, item, earlier[index] ?? earlier[0], path));
  }
  if (!isObject(value) || among.length === 0) return [];
  return Object.entries(value).flatMap(([key, child]) => {
    const field = among.find((each) => isNamed(each, key));
    const earlier = isObject(before) && Object.hasOwn(before, key) ? before[key] : undefined;
    if (child === earlier) return [];
    if (!field) {
      if (earlier !== undefined || /^id$/i.test(key)) return [];
      const names = among.map(({ name }) => name);
      return [`The manual has no field ${quote(path + key)} here. ${didYouMean(key, names)}It is sent all the same.`];
    }
    if (field.type === "object") return doubtsAbout(field.children, child, earlier, `${path}${key}.`);
    const odd = [child].flat().find((each) => cellText(each) !== "" && !isAllowed(field, each));
    return odd === undefined ? [] : [doubtAbout(path + key, field, cellText(odd))];
  });
}

/** The paths of the required fields that a body lacks. */
export function missingFrom(among: readonly Field[], value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => missingFrom(among, item, path)))];
  if (!isObject(value)) return [];
  return among.flatMap((field) => {
    const key = Object.keys(value).find((each) => isNamed(field, each));
    if (key !== undefined) return missingFrom(field.children, value[key], `${path}${key}.`);
    return field.required ? [path + field.name] : [];
  });
}
