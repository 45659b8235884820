import { Option } from "@commander-js/extra-typings";
import { type Flag, listOf } from "../../kit/program/define.js";

export function groupOption(description: string): Flag<"--group <name>", string[]> {
  return new Option("--group <name>", `${description}, such as 24; comma-separated`).argParser(listOf(String));
}

/** Tests a signal group's name against `--group`. Case, leading zeros and a prefix such as fc or sg do not matter. */
export function groupMatcher(typed: readonly string[] | undefined): (name: string) => boolean {
  if (!typed) return () => true;
  // PowerShell passes A,B as "A B".
  const wanted = new Set(typed.flatMap((each) => [each, ...each.split(/\s+/)]).map(essence));
  return (name) => wanted.has(essence(name));
}

function essence(name: string): string {
  return name.toLowerCase().replace(/^(#|(fc|sg)[ ._-]?)?0*(?=\d)/, "");
}
