import { UsageError } from "../../kit/errors.js";
import { listOf, repeated } from "../../kit/program/define.js";
import { parseDuration } from "../../kit/values/duration.js";
import { didYouMean, quote } from "../../kit/values/text.js";
import { parseTime } from "../../kit/values/time.js";
import { type Choice, describeChoices, findChoice, parseChoices } from "../core/fields.js";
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

/** A filter flag that takes ids, or the names of items of the resource at a path. */
export function anyItemOf(key: string, usage: string, about: string, refers: Input["refers"]): Input<string[]> {
  return { ...anyOf(key, usage, about), refers };
}

/** The resource whose ids each of these keys takes. */
const REFERENCES: Readonly<Record<string, string>> = {
  nodeId: "/topology/node",
  incomingNodeId: "/topology/node",
  outgoingNodeId: "/topology/node",
  incomingPconId: "/topology/peerCon",
  outgoingPconId: "/topology/peerCon",
  routingRuleId: "/routing/routingRule",
  prefixGroupId: "/routing/attributeGroup",
  attrGroupsIds: "/routing/attributeGroup",
  userGroup: "/identity/userGroup",
  userGroupId: "/identity/userGroup",
  origin: "/identity/server",
  cacProfileId: "/cac/profile",
};

interface FilterForms {
  /** The choices of a key, as `A=0|B`. A name is sent as its number, where it has one. */
  choices?: Readonly<Record<string, string>>;
  refers?: Readonly<Record<string, string>>;
}

/**
 * Makes filter flags from a space-separated list of tests. `name~` tests "contains", `nodeId=` tests "equals", and
 * `test:flag` gives the flag another name.
 */
export function filters(tests: string, forms: FilterForms = {}): Input[] {
  const flags = tests.split(" ").map((each): Input<string[]> => {
    const [test = "", renamed] = each.split(":");
    const key = test.slice(0, -1);
    const isSearch = key === "searchString";
    const flag = `--${renamed ?? (isSearch ? "search" : kebabCase(key))}`;
    const only = `only where ${isSearch ? "any field" : key} ${test.endsWith("~") ? "contains" : "is"}`;
    const apply = (draft: Draft, values: string[]): void => addTerm(draft, test, values);
    const words = key.startsWith("is") ? "true|false" : forms.choices?.[key];
    if (words !== undefined) {
      const choices = parseChoices(words);
      return {
        usage: `${flag} <choice>`,
        about: `${only} ${describeChoices(choices)}`,
        parse: repeated,
        apply: (draft, typed) =>
          apply(
            draft,
            typed.map((text) => codeOf(choices, text, flag, draft)),
          ),
      };
    }
    const refers = forms.refers?.[key] ?? REFERENCES[key];
    return {
      usage: `${flag} <${refers ? "id|name" : "value"}>`,
      about: `${only} this`,
      parse: repeated,
      refers,
      apply,
    };
  });
  return [...flags, RAW_TERM];
}

/** What to send for a choice. An unlisted word is sent as it is, with a warning, because ARM's releases differ. */
function codeOf(choices: readonly Choice[], text: string, flag: string, { warn }: Draft): string {
  const choice = findChoice(choices, text);
  if (choice || /^\d+$/.test(text)) return String(choice?.code ?? choice?.name ?? text);
  const guess = didYouMean(
    text,
    choices.map(({ name }) => name),
  );
  warn(`The manual gives ${flag} as ${describeChoices(choices)}, not ${quote(text)}. ${guess}It is sent all the same.`);
  return text;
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
