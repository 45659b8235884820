/** When something was wrong, how often, and how badly. Times are those at which we received it. */
export interface Evidence {
  readonly first: number;
  readonly last: number;
  readonly count: number;
  /** The milliseconds furthest from zero, where the fault has a size. */
  readonly worst: number | undefined;
}

export function occurrence(first: number, worst?: number, last = first): Evidence {
  return { first, last, count: 1, worst };
}

export function combine(a: Evidence | undefined, b: Evidence): Evidence;
export function combine(a: Evidence | undefined, b: Evidence | undefined): Evidence | undefined;
export function combine(a: Evidence | undefined, b: Evidence | undefined): Evidence | undefined {
  if (!a || !b) return a ?? b;
  return {
    first: Math.min(a.first, b.first),
    last: Math.max(a.last, b.last),
    count: a.count + b.count,
    worst: Math.abs(b.worst ?? 0) > Math.abs(a.worst ?? 0) ? b.worst : a.worst,
  };
}
