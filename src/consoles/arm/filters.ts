import { UsageError } from "../../kit/errors.js";
import { listOf, repeated } from "../../kit/program/define.js";
import { parseDuration } from "../../kit/values/duration.js";
import { quote } from "../../kit/values/text.js";
import { parseTime } from "../../kit/values/time.js";
import type { Draft, Input } from "../core/table.js";
import { kebabCase } from "../core/words.js";

/** Adds a term to `filter=(…)`. `test` is a key with its operator: `name~` or `id=`. */
export function addTerm({ query }: Draft, test: string, values: readonly (string | number)[]): void {
  const bad = values.map(String).find((value) => /[,;()]|^\s*$/.test(value));
  if (bad !== undefined) {
    throw new UsageError(`ARM cannot filter on ${quote(bad)}: a value may not be empty or hold , ; ( or )`, {
      hint: "Use a part without those marks. For several values, repeat the flag.",
    });
  }
  const term = test + values.join(";");
  query.filter = query.filter ? `${query.filter.slice(0, -1)},${term})` : `(${term})`;
}

export function hasTerm({ query }: Draft, key: string): boolean {
  return new RegExp(`[(,]${key}[=~]`).test(query.filter ?? "");
}

/** A filter flag that takes several words or ids, with commas between them. */
export function anyOf(
  key: string,
  usage: string,
  about: string,
  parse = (text: string): string => text,
): Input<string[]> {
  return { usage, about, parse: listOf(parse), apply: (draft, values) => addTerm(draft, `${key}=`, values) };
}

export const RAW_TERM: Input<string[]> = {
  usage: "--filter <term>",
  about: "any other term: key=value, or key~value for contains, with ; between values (repeatable)",
  parse: repeated,
  apply(draft, terms) {
    for (const term of terms) {
      const [, test, values] = /^(\w+[=~])(.*)$/s.exec(term) ?? [];
      if (test === undefined || values === undefined) {
        throw new UsageError(`${quote(term)} is not a filter term`, { hint: "Write it like --filter name~north." });
      }
      addTerm(draft, test, values.split(";"));
    }
  },
};

/** Flags from tests with spaces between them: `name~` contains and `nodeId=` equals. `test:flag` names the flag. */
export function filters(tests: string): Input[] {
  const flags = tests.split(" ").map((each): Input<string[]> => {
    const [test = "", renamed] = each.split(":");
    const key = test.slice(0, -1);
    const isSearch = key === "searchString";
    const about = `only where ${isSearch ? "any field" : key} ${test.endsWith("~") ? "contains" : "is"} this`;
    const usage = `--${renamed ?? (isSearch ? "search" : kebabCase(key))} <${key.startsWith("is") ? "true|false" : "value"}>`;
    return { usage, about, parse: repeated, apply: (draft, values) => addTerm(draft, test, values) };
  });
  return [...flags, RAW_TERM];
}

/** The number that a term of the filter holds, or NaN. */
export function numberIn({ query }: Draft, key: string): number {
  return Number(new RegExp(`[(,]${key}=(\\d+)`).exec(query.filter ?? "")?.[1]);
}

export function unixSeconds(ms: number): number {
  return Math.floor(ms / 1000);
}

/** `--since`, `--from` and `--until`, sent in Unix seconds under these keys. */
export function period(startKey: string, endKey: string): Input<number>[] {
  const bound = (key: string, usage: string, about: string, toTime: (text: string) => number): Input<number> => ({
    usage,
    about,
    parse: (text) => unixSeconds(toTime(text)),
    apply(draft, seconds) {
      if (hasTerm(draft, key)) throw new UsageError(`${key} is given twice`, { hint: "Use --since or --from." });
      addTerm(draft, `${key}=`, [seconds]);
      if (numberIn(draft, startKey) > numberIn(draft, endKey)) {
        throw new UsageError("The period ends before it starts", { hint: "Check --until against --from or --since." });
      }
    },
  });
  const moment = (text: string): number => (/^\d{10}$/.test(text) ? Number(text) * 1000 : parseTime(text));
  return [
    bound(startKey, "--since <duration>", "from this long ago, such as 2h", (text) => Date.now() - parseDuration(text)),
    bound(startKey, "--from <time>", 'from this moment, such as "2026-03-02 08:15" or yesterday', moment),
    bound(endKey, "--until <time>", "up to this moment", moment),
  ];
}
