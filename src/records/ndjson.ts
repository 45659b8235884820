import { safeJson } from "../its/json/safe-json.js";
import { type Batch, isRecord } from "./batch.js";
import type { RecordOptions } from "./record.js";

/** Turns batches into lines of JSON, one for each record or event. */
export class NdjsonWriter {
  readonly #options: RecordOptions;

  constructor(options: RecordOptions) {
    this.#options = options;
  }

  /** The lines of a batch. The bytes are valid until the next call on this writer. */
  write(batch: Batch): Buffer {
    return Buffer.from(
      batch.map((item) => `${safeJson(isRecord(item) ? item.toPlain(this.#options) : item)}\n`).join(""),
    );
  }
}
