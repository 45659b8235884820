import { createHash } from "node:crypto";
import { parseLine } from "../../formats/capture/line.js";
import { type Batch, type Item, isRecord } from "../../records/batch.js";
import type { StreamEvent } from "../../records/event.js";
import type { PayloadRecord } from "../../records/record.js";
import { fitsColumns } from "../block/rows.js";
import { lineOf } from "../block/write.js";

/** Stands for a null. No column holds it. */
const NULL = Infinity;
const MOST_NAMES = 100_000;

/** A digest of a row of items, by which a block is compared with its source. */
export class Transcript {
  count = 0;
  /** The text of each item that a block's columns cannot give back. */
  readonly lines = new WeakMap<Item, string>();
  // One digest for each kind of value, so that the result does not depend on where the batches end.
  readonly #numbers = createHash("sha256");
  readonly #payloads = createHash("sha256");
  readonly #texts = createHash("sha256");
  readonly #positions = new Map<string, number>();

  readonly parse = (line: string): Item => {
    const item = parseLine(line) ?? laterEvent(line);
    if (!fitsColumns(item)) this.lines.set(item, line);
    return item;
  };

  add(batch: Batch): void {
    const records: PayloadRecord[] = [];
    const numbers: number[] = [];
    for (const item of batch) {
      this.count++;
      if (isRecord(item) && fitsColumns(item)) {
        const { payloadType, origin, published, sent, received } = item;
        // Adding zero turns -0 into 0, as printing does.
        numbers.push((payloadType ?? NULL) + 0, (origin ?? NULL) + 0, (published ?? NULL) + 0, (sent ?? NULL) + 0);
        numbers.push((received ?? NULL) + 0, item.size);
        numbers.push(this.#position(item.tlc), this.#position(item.publisher), this.#position(item.fault ?? null));
        records.push(item);
      } else {
        this.#texts.update(JSON.stringify([this.count, this.lines.get(item) ?? lineOf(item)]));
      }
    }
    this.#numbers.update(new Float64Array(numbers));
    const payloads = Buffer.allocUnsafe(records.reduce((sum, { size }) => sum + size, 0));
    let at = 0;
    for (const { bytes, start, end } of records) at += bytes.copy(payloads, at, start, end);
    this.#payloads.update(payloads);
  }

  digest(): string {
    return [this.#numbers, this.#payloads, this.#texts].map((hash) => hash.digest("hex")).join("");
  }

  /** Names repeat, so each is digested once and then stands as a number. */
  #position(name: string | null): number {
    if (name === null) return NULL;
    const known = this.#positions.get(name);
    if (known !== undefined) return known;
    if (this.#positions.size >= MOST_NAMES) this.#positions.clear();
    this.#texts.update(JSON.stringify([this.count, name, this.#positions.size]));
    return this.#positions.set(name, this.#positions.size).size - 1;
  }
}

/** An event that this release does not know. It is stored for a release that does. */
function laterEvent(line: string): StreamEvent {
  const { time, event } = JSON.parse(line.trimStart()) as StreamEvent;
  return { time: String(time), event } as StreamEvent;
}
