import type { Batch } from "../../records/batch.js";

/** Where the batches come from, before the filters that both kinds share. */
export interface Origin {
  batches: AsyncIterable<Batch>;
  tlcs(): readonly string[];
  trouble?(): string | undefined;
}
