import type { PayloadRecord } from "../../records/record.js";
import { ABSENT, type Spat } from "./spat.js";

const STAMP_BITS = 16;
/** Sixteen bits lie within three bytes, wherever they start. */
const WINDOW_BYTES = 3;

/**
 * Recognises a SPATEM that differs from the previous one in its `timeStamp` alone. Most of a stream of ten a second
 * does, and comparing its bytes takes a fraction of the time that reading them does.
 */
export class Repeats {
  #bytes = new Uint8Array(0);
  #size = 0;
  #stampAt = 0;

  remember({ bytes, start, size }: PayloadRecord, spat: Spat): void {
    this.#stampAt = spat.intersectionCount === 1 ? spat.intersection(0).secondAt : ABSENT;
    this.#size = this.#stampAt === ABSENT ? 0 : size;
    if (this.#bytes.length < this.#size) this.#bytes = new Uint8Array(size + 32);
    const kept = this.#bytes;
    for (let index = 0; index < this.#size; index++) kept[index] = bytes[start + index] ?? 0;
  }

  /** The record's `timeStamp` if it is a repeat, and else `ABSENT`. */
  secondOf({ bytes, start, size }: PayloadRecord): number {
    if (size !== this.#size) return ABSENT;
    const kept = this.#bytes;
    const first = this.#stampAt >>> 3;
    for (let index = first + WINDOW_BYTES; index < size; index++)
      if (bytes[start + index] !== kept[index]) return ABSENT;
    for (let index = 0; index < first; index++) if (bytes[start + index] !== kept[index]) return ABSENT;
    const shift = 8 * WINDOW_BYTES - STAMP_BITS - (this.#stampAt & 7);
    const window = windowAt(bytes, start + first);
    return (window ^ windowAt(kept, first)) & ~(0xffff << shift) ? ABSENT : (window >>> shift) & 0xffff;
  }
}

function windowAt(bytes: Uint8Array, at: number): number {
  return ((bytes[at] ?? 0) << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0);
}
