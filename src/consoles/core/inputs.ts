import { wholeNumber } from "../../kit/values/numbers.js";
import type { Input } from "./table.js";
import { kebabCase } from "./words.js";

type Extras<T> = Pick<Input<T>, "parse" | "required">;

/** A flag that sets a field of the body. */
export function bodyField<T>(name: string, usage: string, about: string, extras?: Extras<T>): Input<T> {
  return { usage, about, ...extras, apply: (draft, value) => Object.assign(draft.body, { [name]: value }) };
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
