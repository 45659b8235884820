import { type Batch, isRecord } from "../../records/batch.js";

const MOST_TLCS = 10_000;
/** One day's file may end a little after the next one starts. */
const ALLOWANCE_MS = 10_000;

type Span = [from: number, until: number];

/** Notices when files that could not be merged hold the same TLC at the same time. */
export class Overlap {
  /** The first TLC for which that happened. */
  tlc: string | undefined;
  readonly #earlier = new Map<string, Span[]>();
  readonly #present = new Map<string, Span>();

  add(batch: Batch): void {
    for (const item of batch) {
      if (!isRecord(item) || item.tlc === null || item.received === null) continue;
      const span = this.#present.get(item.tlc);
      if (span) span[1] = item.received;
      else if (this.#present.size < MOST_TLCS) this.#present.set(item.tlc, [item.received, item.received]);
    }
  }

  /** Ends a group of files that were merged with each other. */
  endGroup(): void {
    for (const [tlc, [from, until]] of this.#present) {
      const earlier = this.#earlier.get(tlc) ?? [];
      if (earlier.some(([start, end]) => from < end - ALLOWANCE_MS && start < until - ALLOWANCE_MS)) this.tlc ??= tlc;
      if (this.#earlier.size < MOST_TLCS) this.#earlier.set(tlc, [...earlier, [from, until]]);
    }
    this.#present.clear();
  }
}
