const MINUTE_MS = 60_000;

export const BIN_SIZES = ["15m", "hour", "day", "week"] as const;
export type BinSize = (typeof BIN_SIZES)[number];

/** A period in epoch milliseconds. It includes `from` and not `until`. */
export interface Period {
  from: number;
  until: number;
}

const ALL_TIME: Period = { from: Number.NEGATIVE_INFINITY, until: Number.POSITIVE_INFINITY };

/** The bin that holds a moment, by the local clock. Weeks start on Monday. With no size, one bin holds all time. */
export function binAt(time: number, size: BinSize | undefined): Period {
  if (size === undefined) return ALL_TIME;
  const date = new Date(time);
  if (size === "15m" || size === "hour") {
    // Counted from the offset in force, so the hour that daylight saving repeats makes bins of its own.
    const length = (size === "hour" ? 60 : 15) * MINUTE_MS;
    const offset = -date.getTimezoneOffset() * MINUTE_MS;
    const from = Math.floor((time + offset) / length) * length - offset;
    return { from, until: from + length };
  }
  const first = date.getDate() - (size === "week" ? (date.getDay() + 6) % 7 : 0);
  const midnight = (day: number): number => new Date(date.getFullYear(), date.getMonth(), day).getTime();
  return { from: midnight(first), until: midnight(first + (size === "week" ? 7 : 1)) };
}

/** The parts of a period that fall in each bin. */
export function* splitByBin({ from, until }: Period, size: BinSize | undefined): Generator<Period> {
  for (let start = from; start < until; ) {
    const end = Math.min(until, binAt(start, size).until);
    yield { from: start, until: end };
    start = end;
  }
}

/** About how many bins a period has. */
export function countBins({ from, until }: Period, size: BinSize | undefined): number {
  const bin = binAt(from, size);
  return Math.max(1, Math.ceil((until - from) / (bin.until - bin.from)));
}

/** A tally for each bin, made when it is first needed. */
export class Binned<T> {
  readonly #bins = new Map<number, Period & { tally: T }>();
  #last: (Period & { tally: T }) | undefined;

  constructor(
    private readonly size: BinSize | undefined,
    private readonly create: () => T,
  ) {}

  at(time: number): T {
    if (this.#last && time >= this.#last.from && time < this.#last.until) return this.#last.tally;
    const bin = binAt(time, this.size);
    this.#last = this.#bins.get(bin.from) ?? { ...bin, tally: this.create() };
    this.#bins.set(bin.from, this.#last);
    return this.#last.tally;
  }

  /** Makes sure that every bin of a period has a tally. */
  cover(period: Period): void {
    this.at(period.from);
    for (const part of splitByBin(period, this.size)) this.at(part.from);
  }

  /** The bins in order of time, with the first and last cut to the period of the report. */
  within(period: Period): [Period, T][] {
    const cut = (time: number): number => Math.min(Math.max(time, period.from), period.until);
    return [...this.#bins.values()]
      .sort((a, b) => a.from - b.from)
      .map(({ from, until, tally }) => [{ from: cut(from), until: cut(until) }, tally]);
  }
}
