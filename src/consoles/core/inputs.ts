import { UsageError } from "../../kit/errors.js";
import { wholeNumber } from "../../kit/values/numbers.js";
import { didYouMean, quote } from "../../kit/values/text.js";
import { describeType, type Field, fieldAt } from "./fields.js";
import type { Input } from "./table.js";
import { isAllowed, scalarOf } from "./values.js";
import { kebabCase, uncapitalised } from "./words.js";

type Extras<T> = Pick<Input<T>, "parse" | "required" | "refers" | "negatable">;

/** A flag that sets a field of the body. The path may have dots. */
export function bodyField<T>(path: string, usage: string, about: string, extras?: Extras<T>): Input<T> {
  return { usage, about, ...extras, apply: (draft, value) => Object.assign(draft.body, { [path]: value }) };
}

/**
 * Makes flags for declared fields. `paths` is a space-separated list, in which `path:flag` gives a flag another name.
 */
export function fieldFlags(among: readonly Field[], paths: string): Input[] {
  return paths.split(/\s+/).map((each): Input => {
    const [path = "", name = kebabCase(path.replaceAll(".", "-"))] = each.split(":");
    const field = fieldAt(among, path.split("."));
    if (!field) throw new Error(`The field ${path} is not declared`);
    const { type, choices, refers } = field;
    const about = uncapitalised(field.about);
    if (type === "bool") return bodyField(path, `--${name}`, `${about} (or --no-${name})`, { negatable: true });
    if (refers) return bodyField(path, `--${name} <id|name>`, about, { refers });
    const usage = `--${name} <${choices ? "choice" : type === "text" ? "text" : "n"}>`;
    return bodyField(path, usage, choices ? `${about}: ${describeType(field)}` : about, { parse: strictParser(field) });
  });
}

function strictParser(field: Field): (text: string) => unknown {
  return (text) => {
    const value = scalarOf(field, text);
    if (value !== undefined && isAllowed(field, value)) return value;
    const guess = didYouMean(text, field.choices?.map(({ name }) => name) ?? []);
    throw new UsageError(`${quote(text)} is not allowed`, { hint: `${guess}Allowed: ${describeType(field)}.` });
  };
}

/** A flag that sets a parameter of the query. */
export function parameter<T>(name: string, usage: string, about: string, extras?: Extras<T>): Input<T> {
  return { usage, about, ...extras, apply: (draft, value) => Object.assign(draft.query, { [name]: String(value) }) };
}

/** A parameter that is a count or a position. */
export function counter(name: string, about: string, least = 0): Input<number> {
  return parameter(name, `--${kebabCase(name)} <n>`, about, { parse: wholeNumber(least) });
}

/** A flag that names a file to upload. */
export function filePart(name: string, about: string, required: string): Input<string> {
  const usage = `--${name} <file>`;
  return { usage, about, required, apply: (draft, path) => Object.assign(draft.files, { [name]: path }) };
}
