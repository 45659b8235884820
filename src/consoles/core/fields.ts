import type { SecretTest } from "../../kit/output/mask.js";
import type { JsonObject } from "../../kit/values/json.js";
import { listChoices } from "../../kit/values/text.js";
import { uncapitalised } from "./words.js";

const TYPE_NAMES = {
  text: "text",
  int: "integer",
  number: "number",
  bool: "boolean",
  object: "object",
  /** One of the choices, which the appliance takes by name or by number. */
  choice: "name or number",
};

export interface Choice {
  name: string;
  /** The number that the manual gives as an alternative to the name. */
  code?: number;
}

/** One field of a request's body, as the manual documents it. */
export interface Field {
  name: string;
  /** Other spellings, from another page of the manual or another release. */
  aliases: readonly string[];
  type: keyof typeof TYPE_NAMES;
  isList: boolean;
  required: boolean;
  about: string;
  choices?: readonly Choice[];
  range?: readonly [least: number, most: number];
  /** The path of the resource whose id the field holds. The user may give that item's name instead. */
  refers?: string;
  children: Field[];
}

/**
 * Reads a table of fields. Each line is a name, a type and a description.
 *
 *     name!        text                   `!` marks a required field, and `a/b` gives another spelling.
 *     weight       1..100                 An integer in a range. Other types are int, number, bool and object.
 *     nodes        [/topology/node]       Brackets make a list. A path means the id of an item of that resource.
 *     adminState   LOCKED=1|UNLOCKED      Choices, counted on from a number. `text:` or `int:` fixes the JSON type.
 *     actions      [object]
 *     .weight      int                    Each leading dot is one level inside the object above.
 */
export function fields(table: string): Field[] {
  const top: Field[] = [];
  const levels = [top];
  for (const line of table.split("\n")) {
    const [, dots = "", names, mark, type = "", about = ""] = /^\s*(\.*)([\w/]+)(!?) +(\S+) *(.*)$/.exec(line) ?? [];
    if (names === undefined) continue;
    const [name = "", ...aliases] = names.split("/");
    const field: Field = { name, aliases, required: mark === "!", about, children: [], ...parseType(type) };
    levels[dots.length]?.push(field);
    levels[dots.length + 1] = field.children;
  }
  return top;
}

function parseType(written: string): Pick<Field, "type" | "isList" | "choices" | "range" | "refers"> {
  const isList = written.startsWith("[");
  const type = isList ? written.slice(1, -1) : written;
  if (Object.hasOwn(TYPE_NAMES, type)) return { isList, type: type as Field["type"] };
  if (type.startsWith("/")) return { isList, type: "int", refers: type };
  const [, least, most] = /^(\d+)\.\.(\d+)$/.exec(type) ?? [];
  if (least !== undefined) return { isList, type: "int", range: [Number(least), Number(most)] };
  const [, fixed, words = ""] = /^(?:(text|int):)?(.*)$/.exec(type) ?? [];
  return { isList, type: fixed === "text" || fixed === "int" ? fixed : "choice", choices: parseChoices(words) };
}

/** Reads `A|B`, or `A=1|B` where B is 2. */
export function parseChoices(words: string): Choice[] {
  let next: number | undefined;
  return words.split("|").map((word) => {
    const [name = "", number] = word.split("=");
    const code = number === undefined ? next : Number(number);
    next = code === undefined ? undefined : code + 1;
    return { name, code };
  });
}

/** The choice that a name in any case, or a number, stands for. */
export function findChoice(choices: readonly Choice[], value: unknown): Choice | undefined {
  const fold = (text: string): string => text.trim().toLowerCase().replaceAll("-", "_");
  const typed = fold(String(value));
  return choices.find(({ name, code }) => fold(name) === typed || (code !== undefined && String(code) === typed));
}

/** "UNLOCKED (0) or LOCKED (1)". */
export function describeChoices(choices: readonly Choice[]): string {
  return listChoices(choices.map(({ name, code }) => (code === undefined ? name : `${name} (${code})`)));
}

/**
 * Whether a key names this field. The match is loose, because ARM's manual confuses l with I and capitalises some names
 * that are probably lower-case.
 */
export function isNamed({ name, aliases }: Field, key: string): boolean {
  const fold = (text: string): string => text.replaceAll("l", "I");
  return [name, uncapitalised(name), ...aliases].some((each) => fold(each) === fold(key));
}

/** The field that a path leads to. List indexes in the path are skipped. */
export function fieldAt(among: readonly Field[], steps: readonly string[]): Field | undefined {
  const [step, ...rest] = steps.filter((each) => !/^\d+$/.test(each));
  const field = among.find((each) => step !== undefined && isNamed(each, step));
  return field && rest.length > 0 ? fieldAt(field.children, rest) : field;
}

export function isSecretField({ name, type }: Field, isSecret: SecretTest): boolean {
  return type === "text" && isSecret(name, { [name]: "any value" }, "");
}

/** The same fields with none required, for a request that changes only the fields that it is given. */
export function allOptional(among: readonly Field[]): Field[] {
  return among.map((field) => ({ ...field, required: false, children: allOptional(field.children) }));
}

/** "integer from 1 to 100", "list of ids or names", "LOCKED or UNLOCKED". */
export function describeType({ type, isList, choices, range, refers }: Field): string {
  if (choices) return `${isList ? "list of " : ""}${describeChoices(choices)}`;
  if (refers) return isList ? "list of ids or names" : "id or name";
  if (range) return `integer from ${range[0]} to ${range[1]}`;
  return isList ? `list of ${TYPE_NAMES[type]}s` : TYPE_NAMES[type];
}

/** The value that the appliance takes for a choice. */
export function valueOfChoice({ type }: Field, { name, code }: Choice): unknown {
  return type === "int" ? (code ?? Number(name)) : name;
}

/** A body with every field, each with an empty value of its type. */
export function templateOf(among: readonly Field[]): JsonObject {
  const blank = (field: Field): unknown => {
    const { type, isList, choices, range, children } = field;
    if (type === "object") return isList ? [templateOf(children)] : templateOf(children);
    if (isList) return [];
    if (choices?.[0]) return valueOfChoice(field, choices[0]);
    return { text: "", bool: false, int: range?.[0] ?? 0, number: 0, choice: "" }[type];
  };
  return Object.fromEntries(among.map((field) => [field.name, blank(field)]));
}
