import type { Batch } from "../../records/batch.js";

/** Where the batches come from, before the filters that both kinds share. */
export interface Origin {
  batches: AsyncIterable<Batch>;
  tlcs(): readonly string[];
  aliveAt?(tlc: string): number | undefined;
  trouble?(): string | undefined;
}
