const MOST_EXACT = 512;

/** Past `MOST_EXACT` values, each is rounded: to 0.1 s up to a minute, to 1 s up to ten minutes, and then to a minute. */
const STEPS = [
  { fromMs: 0, stepMs: 100, bucket: 0 },
  { fromMs: 60_000, stepMs: 1000, bucket: 600 },
  { fromMs: 600_000, stepMs: 60_000, bucket: 1140 },
] as const;
const LONGEST_MS = 7 * 86_400_000;

/** Quantiles of any number of durations, in a few kilobytes. They are exact for a short series. */
export class Durations {
  count = 0;
  #exact: number[] = [];
  #buckets: Uint32Array | undefined;
  #max = 0;

  /** The longest, exactly. */
  get max(): number | null {
    return this.count > 0 ? this.#max : null;
  }

  add(ms: number): void {
    this.count++;
    this.#max = Math.max(this.#max, ms);
    this.#exact.push(ms);
    if (this.#buckets || this.#exact.length > MOST_EXACT) this.#round();
  }

  /** Interpolates between the two nearest values, as a spreadsheet's PERCENTILE does. */
  quantile(share: number): number | null {
    if (this.count === 0) return null;
    this.#exact.sort((a, b) => a - b);
    const place = (this.count - 1) * share;
    const [below, above] = [this.#ranked(Math.floor(place)), this.#ranked(Math.ceil(place))];
    return Math.round(below + (above - below) * (place % 1));
  }

  #round(): void {
    let buckets = this.#buckets ?? new Uint32Array(0);
    for (const ms of this.#exact) {
      const { fromMs, stepMs, bucket } = STEPS.findLast((step) => ms >= step.fromMs) ?? STEPS[0];
      const index = bucket + Math.round((Math.min(Math.max(ms, 0), LONGEST_MS) - fromMs) / stepMs);
      if (index >= buckets.length) {
        const grown = new Uint32Array(index + 32);
        grown.set(buckets);
        buckets = grown;
      }
      buckets[index] = (buckets[index] ?? 0) + 1;
    }
    this.#buckets = buckets;
    this.#exact.length = 0;
  }

  #ranked(rank: number): number {
    if (!this.#buckets) return this.#exact[rank] ?? this.#max;
    let seen = 0;
    const index = this.#buckets.findIndex((count) => {
      seen += count;
      return seen > rank;
    });
    const { fromMs, stepMs, bucket } = STEPS.findLast((step) => index >= step.bucket) ?? STEPS[0];
    return Math.min(this.#max, fromMs + (index - bucket) * stepMs);
  }
}
