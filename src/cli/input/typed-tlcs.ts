import { NotFoundError } from "../../kit/errors.js";
import { quote } from "../../kit/values/text.js";
import { isTlcIdentifier } from "../../protocol/fields.js";
import type { Condition, Names } from "./names.js";

/**
 * The identifiers and patterns that the values of `--tlc` stand for. A value may be a name. PowerShell passes
 * `A,B` as "A B", and cmd passes the quotes of `'NLZH*'` along, so both forms are understood too.
 */
export function resolveTyped(typed: readonly string[], names: Names, where?: readonly Condition[]): string[] {
  return typed.flatMap((each) => {
    const text = each.replace(/^['"]+|['"]+$/g, "").trim() || each;
    const named = names.resolve(text, where);
    if (named.length > 0) return named;
    const words = text.split(/\s+/);
    const isList = words.length > 1 && words.every((word) => isMeant(word, names));
    if (isList) return resolveTyped(words, names, where);
    if (!names.any || isTlcIdentifier(text) || /[*?]/.test(text)) return text;
    throw new NotFoundError(`${quote(text)} is not a TLC identifier, and no TLC in ${names.file} has that name`, {
      hint: names.suggest(text).trim() || undefined,
    });
  });
}

/**
 * Whether a word stands for a TLC by itself. If one of several words does not, they are probably one mistyped name and
 * not a list.
 */
function isMeant(word: string, names: Names): boolean {
  return !names.any || /^(?=.*\d)\w{8}$|[*?]/.test(word) || names.resolve(word).length > 0;
}
