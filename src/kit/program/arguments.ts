import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { COLOR_MODES } from "../terminal/io.js";
import { commandTree } from "./define.js";

// No real argument can hold a NUL.
const SHIELD = "\0";
const LONG_FLAG = /^--[a-z][a-z0-9]*(-[a-z0-9]+)*(=|$)/;
const SHORTEST_SHIELDED = 8;

/**
 * Prepares the arguments for commander. A token may begin with a dash, so a long word that cannot be a flag gets a
 * prefix that keeps commander from reading it as one. A bare `--color` becomes `--color=always`.
 */
export function prepareArguments(root: CommandUnknownOpts, args: readonly string[]): string[] {
  const options = commandTree(root).flatMap((each) => each.options);
  const takesValue = new Set(options.filter((option) => option.required).map((option) => option.long));
  const prepared: string[] = [];
  for (const [index, arg] of args.entries()) {
    if (arg === "--") return [...prepared, ...args.slice(index)];
    const previous = prepared.at(-1);
    if (arg === "--color" && !COLOR_MODES.some((mode) => mode === args[index + 1])) prepared.push("--color=always");
    else if (!arg.startsWith("-") || arg.length < SHORTEST_SHIELDED || LONG_FLAG.test(arg)) prepared.push(arg);
    else if (previous !== undefined && takesValue.has(previous)) prepared.splice(-1, 1, `${previous}=${arg}`);
    else prepared.push(SHIELD + arg);
  }
  return prepared;
}

/** Removes the prefix that `prepareArguments` added, from a parsed argument or an error message. */
export function unshield<T>(value: T): T {
  if (Array.isArray(value)) return value.map(unshield) as T;
  return typeof value === "string" ? (value.replaceAll(SHIELD, "") as T) : value;
}
