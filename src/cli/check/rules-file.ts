// Reads the file of `--rules`, which is YAML or JSON.
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import { LIMITS, type Limits, RULES, type Rule } from "../../analysis/rules/index.js";
import { AppError, UsageError } from "../../kit/errors.js";
import { readText } from "../../kit/input/read.js";
import { parseDuration } from "../../kit/values/duration.js";
import { didYouMean, listChoices, quote, wildcard } from "../../kit/values/text.js";
import { checkIdentifier } from "../../stream/selection.js";
import type { Names } from "../input/names.js";

const MOST_BYTES = 1_000_000;
const MOST_DEPTH = 50;
const SECTION_KEYS = ["limits", "skip", "only", "exempt-pairs", "exempt-groups"];

/** What the file says for all TLCs, or for some. */
export interface Section {
  limits: Partial<Limits>;
  skip: Rule[];
  only: Rule[] | undefined;
  exemptPairs: [string, string][];
  exemptGroups: Partial<Record<Rule, string[]>>;
}

export interface RulesFile {
  all: Section;
  /** In the order of the file. */
  named: { matches(tlc: string): boolean; section: Section }[];
}

export async function readRulesFile(path: string, names: Names): Promise<RulesFile> {
  return new Reader(await readText({ path, what: "the rules file", mostBytes: MOST_BYTES }), path, names).read();
}

type Entry = [name: string, value: unknown, key: unknown];

class Reader {
  readonly #lines = new LineCounter();
  readonly #document;

  constructor(
    text: string,
    private readonly path: string,
    private readonly names: Names,
  ) {
    if (depthOf(text) > MOST_DEPTH) {
      throw new UsageError(`${path} is nested more than ${MOST_DEPTH} levels deep, so it is no rules file`);
    }
    // Text that is copied from a web page has no-break spaces, and from a chat a fence around it.
    const plain = text
      .replace(/\r\n?/g, "\n")
      .replaceAll("\u00a0", " ")
      .replace(/^```\w*$/gm, "");
    // Every value is read as text, or the group 02 would become 2 and the TLC 791901e0 a float.
    // The library's own check for repeated keys takes quadratic time, so `#entries` makes it.
    const options = { schema: "failsafe", lineCounter: this.#lines, prettyErrors: false, uniqueKeys: false };
    this.#document = parseDocument(plain, options);
  }

  read(): RulesFile {
    const { errors, contents } = this.#document;
    if (!contents && errors.length === 0) throw new UsageError(`The rules file ${this.path} is empty`);
    const [error] = errors;
    if (error) {
      const hint =
        error.code === "BAD_ALIAS" ? "Put a pattern that begins with * in quotes." : "It must be YAML or JSON.";
      throw this.#errorAt(error.pos[0], error.message, hint);
    }
    const entries = this.#entries(contents, "the file", ["version", ...SECTION_KEYS, "tlcs"]);
    const get = (wanted: string): unknown => entries.find(([name]) => name === wanted)?.[1];
    if (get("version") !== undefined && this.#text(get("version"), "the version") !== "1") {
      throw this.#error(get("version"), "this tlex reads only version 1 of the rules file");
    }
    const named = this.#entries(get("tlcs"), "tlcs").map(([name, value, key]) => ({
      matches: this.#matcher(name, key),
      section: this.#section(this.#entries(value, `the entry for ${quote(name)}`, SECTION_KEYS)),
    }));
    return { all: this.#section(entries), named };
  }

  #section(entries: readonly Entry[]): Section {
    const section: Section = { limits: {}, skip: [], only: undefined, exemptPairs: [], exemptGroups: {} };
    for (const [name, value] of entries) {
      if (name === "limits") section.limits = this.#limits(value);
      if (name === "skip" || name === "only") section[name] = this.#list(value).map((each) => this.#rule(each));
      if (name === "only" && section.only?.length === 0) throw this.#error(value, "only names no rule");
      if (name === "exempt-pairs") section.exemptPairs = this.#list(value).map((each) => this.#pair(each));
      if (name !== "exempt-groups") continue;
      for (const [, groups, key] of this.#entries(value, name)) {
        section.exemptGroups[this.#rule(key)] = this.#list(groups).map((each) => this.#group(each));
      }
    }
    return section;
  }

  #limits(node: unknown): Partial<Limits> {
    const flags = LIMITS.map(([, { flag }]) => flag);
    const limits: Partial<Limits> = {};
    for (const [name, value] of this.#entries(node, "limits", flags)) {
      const text = this.#text(value, name);
      for (const [key, { flag }] of LIMITS) if (flag === name) limits[key] = this.#at(value, () => parseDuration(text));
    }
    return limits;
  }

  #rule(node: unknown): Rule {
    const text = this.#text(node, "a rule");
    const rule = RULES.find((each) => each === text);
    if (rule) return rule;
    throw this.#error(
      node,
      `there is no rule ${quote(text)}`,
      didYouMean(text, RULES) || `The rules are ${RULES.join(", ")}.`,
    );
  }

  #pair(node: unknown): [string, string] {
    const [one, other, ...rest] = this.#list(node);
    if (other && rest.length === 0) return [this.#group(one), this.#group(other)];
    throw this.#error(node, "an exempt pair must be a list of two signal groups", "Write exempt-pairs: [[02, 06]].");
  }

  #group(node: unknown): string {
    const text = this.#text(node, "a signal group");
    if (text) return text;
    throw this.#error(node, "a signal group is missing", 'Put a number such as "#2" in quotes, as # begins a comment.');
  }

  /** A key holds identifiers, patterns or names, with commas between them. */
  #matcher(key: string, node: unknown): (tlc: string) => boolean {
    const resolve = (typed: string): string[] => this.#at(node, () => this.names.resolve(typed));
    const parts = resolve(key).length > 0 ? [key] : key.split(",").map((part) => part.trim());
    const patterns = parts.flatMap((typed) => {
      const named = resolve(typed);
      if (named.length === 0) this.#at(node, () => checkIdentifier(typed));
      return (named.length > 0 ? named : [typed]).map(wildcard);
    });
    return (tlc) => patterns.some((pattern) => pattern.test(tlc));
  }

  #entries(given: unknown, what: string, allowed?: readonly string[]): Entry[] {
    const node = this.#resolved(given);
    if (isEmpty(node)) return [];
    if (!isMap(node))
      throw this.#error(node, `${what} must hold keys with values`, allowed && `Its keys are ${listChoices(allowed)}.`);
    const seen = new Set<string>();
    return node.items.map(({ key, value }) => {
      const name = this.#text(key, "a key");
      if (allowed && !allowed.includes(name)) {
        const hint = didYouMean(name, allowed) || `Use ${listChoices(allowed)}.`;
        throw this.#error(key, `${quote(name)} is not a key of ${what}`, hint);
      }
      if (seen.has(name)) throw this.#error(key, `${quote(name)} occurs twice in ${what}`);
      if (!value) throw this.#error(key, `${quote(name)} has no value`);
      seen.add(name);
      return [name, value, key];
    });
  }

  /** One value counts as a list of one. */
  #list(given: unknown): unknown[] {
    const node = this.#resolved(given);
    return isSeq(node) ? node.items : isEmpty(node) ? [] : [node];
  }

  #text(given: unknown, what: string): string {
    const node = this.#resolved(given);
    if (isScalar(node)) return String(node.value ?? "").trim();
    throw this.#error(node, `${what} must be a single value`);
  }

  #resolved(node: unknown): unknown {
    if (!isAlias(node)) return node;
    const target = node.resolve(this.#document);
    if (target) return target;
    throw this.#error(node, `there is no anchor ${quote(node.source)}`, "Put a pattern that begins with * in quotes.");
  }

  /** Gives the error of `attempt` its place in the file. */
  #at<T>(node: unknown, attempt: () => T): T {
    try {
      return attempt();
    } catch (error) {
      throw error instanceof AppError ? this.#error(node, error.message, error.hint) : error;
    }
  }

  #error(node: unknown, message: string, hint?: string): UsageError {
    return this.#errorAt((isNode(node) && node.range?.[0]) || 0, message, hint);
  }

  #errorAt(offset: number, message: string, hint?: string): UsageError {
    return new UsageError(`${this.path}, line ${this.#lines.linePos(offset).line}: ${message}`, { hint: hint?.trim() });
  }
}

/** An estimate, made before parsing because the parser's stack grows with the depth. */
function depthOf(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const [token] of text.matchAll(/[[\]{}]|(?:[-?] +){2,}/g)) {
    if (token.length === 1) depth += "[{".includes(token) ? 1 : -1;
    deepest = Math.max(deepest, depth + (token.length >> 1));
  }
  return deepest;
}

function isEmpty(node: unknown): boolean {
  return !node || (isScalar(node) && ["", "null", "~"].includes(String(node.value ?? "")));
}
