// The pieces from which a comparison of two maps is made.

export interface Difference {
  /** Such as `31001/341`. */
  readonly intersection: string;
  readonly subject: "intersection" | "lane" | "connection" | "group" | "conflict";
  readonly change: "added" | "removed" | "moved" | "changed";
  readonly lane?: number;
  /** A phrase such as "lane 4 moved by up to 2.5 m". */
  readonly text: string;
}

export type Found = Omit<Difference, "intersection">;

/** The properties to compare, keyed by what a message calls them. */
export type Properties<T> = Record<string, (thing: T) => string | number | undefined>;

/** `name` is what the text calls the thing, such as "lane 4". */
export function addedOrRemoved(wasThere: boolean, subject: Found["subject"], name: string): Found {
  const change = wasThere ? "removed" : "added";
  return { subject, change, text: `${name} was ${change}` };
}

type Pair<T> = [before: T | undefined, after: T | undefined, either: T];

/** Pairs the items of two lists by the first test, then the remaining items by the next test, and so on. */
export function pairUp<T>(before: readonly T[], after: readonly T[], ...tests: ((a: T, b: T) => boolean)[]): Pair<T>[] {
  const pairs = before.map((item): Pair<T> => [item, undefined, item]);
  const rest = [...after];
  for (const test of tests) {
    for (const pair of pairs) {
      const index = pair[1] === undefined ? rest.findIndex((other) => test(pair[2], other)) : -1;
      if (index !== -1) [pair[1]] = rest.splice(index, 1);
    }
  }
  return [...pairs, ...rest.map((item): Pair<T> => [undefined, item, item])];
}

export function changes<T>(a: T, b: T, properties: Properties<T>, subject: Found["subject"], name: string): Found[] {
  return Object.entries(properties).flatMap(([property, of]) => {
    const [from = "none", to = "none"] = [of(a), of(b)];
    return from === to
      ? []
      : { subject, change: "changed", text: `${name} changed its ${property} from ${from} to ${to}` };
  });
}
