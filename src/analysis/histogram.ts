/** The buckets in each doubling of the value, which makes a quantile right to 3%. Small values have a bucket each. */
const PER_DOUBLING = 32;
const LARGEST = 2 ** 31 - 1;

export interface Spread {
  median: number;
  p95: number;
  max: number;
}

/** Quantiles of any number of milliseconds, in a few hundred numbers. */
export class Histogram {
  #counts = new Float64Array(0);
  #total = 0;
  #max = 0;

  /** Clocks that disagree can make a duration negative, which counts as zero. */
  add(value: number): void {
    const whole = Math.min(LARGEST, Math.max(0, Math.round(value)));
    const bucket = bucketOf(whole);
    if (bucket >= this.#counts.length) {
      const grown = new Float64Array(bucket + PER_DOUBLING);
      grown.set(this.#counts);
      this.#counts = grown;
    }
    this.#counts[bucket] = (this.#counts[bucket] ?? 0) + 1;
    this.#total++;
    this.#max = Math.max(this.#max, whole);
  }

  /** Makes all that was added so far weigh less than what is to come. */
  fade(factor: number): void {
    this.#counts = this.#counts.map((count) => count * factor);
    this.#total *= factor;
  }

  spread(): Spread | undefined {
    return this.#total > 0 ? { median: this.#quantile(0.5), p95: this.#quantile(0.95), max: this.#max } : undefined;
  }

  #quantile(share: number): number {
    let left = this.#total * share;
    for (let bucket = 0; bucket < this.#counts.length; bucket++) {
      left -= this.#counts[bucket] ?? 0;
      if (left <= 0) return Math.min(this.#max, topOf(bucket));
    }
    return this.#max;
  }
}

function bucketOf(value: number): number {
  const shift = Math.max(0, Math.clz32(PER_DOUBLING) - Math.clz32(value));
  return shift * PER_DOUBLING + (value >>> shift);
}

function topOf(bucket: number): number {
  const shift = Math.max(0, Math.floor(bucket / PER_DOUBLING) - 1);
  return (bucket - shift * PER_DOUBLING + 1) * 2 ** shift - 1;
}
