import { listSome } from "../../kit/values/text.js";

const MOST_REMEMBERED = 200;

/** A filter that remembers what it refused, so that a report with no rows can say what there was. */
export class Filter {
  readonly #refused = new Set<string>();
  #hasAccepted = false;

  constructor(
    private readonly plural: string,
    private readonly test: ((value: string) => boolean) | undefined,
  ) {}

  /** One of the values must pass. An unknown one never does. */
  accepts(...values: (string | null | undefined)[]): boolean {
    const { test } = this;
    if (!test) return true;
    const known = values.flatMap((value) => value ?? []);
    const passes = known.some(test);
    this.#hasAccepted ||= passes;
    if (!passes && this.#refused.size < MOST_REMEMBERED) this.#refused.add(known[0] ?? "(unknown)");
    return passes;
  }

  hint(): string | undefined {
    if (this.#hasAccepted || this.#refused.size === 0) return undefined;
    const seen = [...this.#refused].sort(new Intl.Collator("en", { numeric: true }).compare);
    return `The ${this.plural} that were seen are ${listSome(seen, 30)}.`;
  }
}
