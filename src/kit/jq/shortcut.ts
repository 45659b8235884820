import {
  type Filter,
  FUNCTIONS,
  FUNCTIONS_OF_ONE,
  isTrue,
  lookUp,
  members,
  OPERATORS,
  only,
  plain,
  textOf,
  unsure,
} from "./values.js";

const NAME = /[a-zA-Z_]\w*/y;
const OPERATOR = /\|(?!=)|,|\/\/(?!=)|(?:or|and)\b|[=!<>]=|[<>]|[-+*/](?![=/])/y;

/** The operators that take whole filters, each with its precedence. */
const JOINS = new Map<string, [precedence: number, join: (left: Filter, right: Filter) => Filter]>([
  ["|", [1, piped]],
  [",", [2, (left, right) => (input) => [...left(input), ...right(input)]]],
  ["//", [3, (left, right) => (input) => orElse(left(input).filter(isTrue), right, input)]],
  ["or", [4, (left, right) => (input) => [isTrue(only(left(input))) || isTrue(only(right(input)))]]],
  ["and", [5, (left, right) => (input) => [isTrue(only(left(input))) && isTrue(only(right(input)))]]],
]);

function piped(left: Filter, right: Filter): Filter {
  return (input) => left(input).flatMap((value) => right(value));
}

function orElse(found: unknown[], otherwise: Filter, input: unknown): unknown[] {
  return found.length > 0 ? found : otherwise(input);
}

export interface Shortcut {
  /** The first stages of the pipeline. The filter throws wherever its answer might differ from jq's. */
  filter: Filter;
  /** The stages after those, which are left to jq. Empty when there are none. */
  rest: string;
}

/**
 * Compiles the commonly used part of jq's language to JavaScript, which reads JSON five times as fast as jq does.
 * Compiling only the first stages helps too, since jq then has less to read. The expression must be one that jq has
 * accepted.
 */
export function compileShortcut(expression: string): Shortcut | undefined {
  return new Parser(expression).firstStages();
}

class Parser {
  #at = 0;

  constructor(private readonly text: string) {}

  firstStages(): Shortcut | undefined {
    let found: Shortcut | undefined;
    try {
      do {
        const [before, stage] = [found?.filter, this.#expression(2)];
        if (this.#take(/\|(?!=)|$/y) === undefined) break;
        found = { filter: before ? piped(before, stage) : stage, rest: this.text.slice(this.#at).trim() };
      } while (found.rest);
    } catch {
      // The shortcut cannot compile this stage. `found` holds the stages before it.
    }
    return found;
  }

  #until(end: RegExp): Filter {
    const filter = this.#expression(1);
    return this.#take(end) === undefined ? unsure() : filter;
  }

  #take(token: RegExp, skipsSpace = true): string | undefined {
    while (skipsSpace && /\s/.test(this.text[this.#at] ?? "")) this.#at++;
    token.lastIndex = this.#at;
    const [found] = token.exec(this.text) ?? [];
    this.#at += found?.length ?? 0;
    return found;
  }

  #expression(least: number): Filter {
    let left = this.#path();
    for (;;) {
      const before = this.#at;
      const operator = this.#take(OPERATOR) ?? "";
      const [join, apply] = [JOINS.get(operator), OPERATORS.get(operator)];
      const [precedence = 0] = join ?? apply ?? [];
      if (precedence < least) {
        this.#at = before;
        return left;
      }
      const [first, second] = [left, this.#expression(precedence + 1)];
      if (join) left = join[1](first, second);
      else if (apply) left = (input) => [apply[1](only(first(input)), only(second(input)))];
    }
  }

  /** A term with its steps, such as `.a[0]."b-c"[]?`. */
  #path(): Filter {
    let path = this.#term();
    for (let step = this.#step(); step; step = this.#step()) {
      const [before, next] = [path, step];
      const failed = this.#take(/\?(?!\/\/)/y) ? () => [] : unsure;
      path = (input) => before(input).flatMap((value) => next(value) ?? failed());
    }
    return path;
  }

  #step(): ((value: unknown) => unknown[] | undefined) | undefined {
    if (this.#take(/\.?\[\s*\]/y)) return members;
    const written = this.#take(/\.[a-zA-Z_]\w*|\."[^"\\]*"|\.?\[\s*("[^"\\]*"|-?[1-9]\d{0,5}|0)\s*\]/y);
    if (written === undefined) return undefined;
    const bare = written.replace(/^\.?\[(.*)\]$|^\.(.*)$/s, "$1$2").trim();
    const key = bare.startsWith('"') ? bare.slice(1, -1) : /^-?\d/.test(bare) ? Number(bare) : bare;
    return (value) => {
      const found = lookUp(value, key);
      return found === undefined ? undefined : [found];
    };
  }

  #term(): Filter {
    // The first step of a path brings its own dot.
    if (this.#take(/(?=\.[a-zA-Z_"[])|\.(?![.\d])/y) !== undefined) return (input) => [input];
    if (this.#take(/\(/y)) return this.#until(/\)/y);
    if (this.#take(/if\b/y)) return this.#condition();
    if (this.#take(/"/y)) return this.#string();
    if (this.#take(/\{/y)) return this.#object();
    if (this.#take(/\[/y)) {
      const items = this.#until(/\]/y);
      return (input) => [items(input)];
    }
    const digits = this.#take(/\d[\w.]*/y);
    if (digits) {
      // jq prints a number as it was written.
      const number = String(Number(digits)) === digits ? plain(Number(digits)) : unsure();
      return () => [number];
    }
    const name = this.#take(/@?[a-z_]\w*/y) ?? "";
    if (this.#take(/\(/y)) return (FUNCTIONS_OF_ONE.get(name) ?? unsure())(this.#until(/\)/y));
    return FUNCTIONS.get(name) ?? unsure();
  }

  #condition(): Filter {
    const [test, then] = [this.#until(/then\b/y), this.#until(/else\b/y)];
    const otherwise = this.#until(/end\b/y);
    return (input) => (isTrue(only(test(input))) ? then : otherwise)(input);
  }

  #string(): Filter {
    const parts: Filter[] = [];
    while (!this.#take(/"/y, false)) {
      if (this.#take(/\\\(/y, false)) {
        parts.push(this.#until(/\)/y));
      } else {
        const text: unknown = JSON.parse(`"${this.#take(/([^"\\]|\\["\\/nrt])+/y, false) ?? unsure()}"`);
        parts.push(() => [text]);
      }
    }
    return (input) => [parts.map((part) => textOf(only(part(input)))).join("")];
  }

  #object(): Filter {
    const fields: [key: string, value: Filter][] = [];
    while (!this.#take(/\}/y)) {
      // JavaScript would move a key that is a number to the front.
      const key = this.#take(NAME) ?? this.#take(/"[a-zA-Z_][^"\\]*"/y)?.slice(1, -1) ?? unsure();
      fields.push([key, this.#take(/:/y) ? this.#expression(3) : (input) => [lookUp(input, key)]]);
      if (this.#take(/,|(?=\})/y) === undefined) unsure();
    }
    const sure = (value: unknown): unknown => (value === undefined ? unsure() : value);
    return (input) => [Object.fromEntries(fields.map(([key, value]) => [key, sure(only(value(input)))]))];
  }
}
