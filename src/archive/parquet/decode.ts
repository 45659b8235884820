// Decodes the few kinds of Parquet page that blocks are made of. hyparquet's own reader makes a BigInt for each time
// and a typed array for each payload, which takes several times as long as an analysis of the same records.
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { DataReader, PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";

export type Codec = "brotli" | "gzip";

/** One column of one row group: a single data page of version 2, after its dictionary if it has one. */
export class Chunk {
  readonly #codec: Codec;
  readonly #dictionary: Page | undefined;
  readonly #data: Page;
  readonly #rows: number;
  readonly #count: number;

  /** Reads the page headers at the reader's position, and leaves the reader at the next column. */
  constructor(bytes: Buffer, reader: DataReader, codec: Codec) {
    const first = nextPage(bytes, reader);
    this.#codec = codec;
    this.#dictionary = first.header.dictionary_page_header && first;
    this.#data = this.#dictionary ? nextPage(bytes, reader) : first;
    const { num_rows = 0, num_nulls = 0 } = this.#data.header.data_page_header_v2 ?? {};
    this.#rows = num_rows;
    this.#count = num_rows - num_nulls;
  }

  /** A column of `DELTA_BINARY_PACKED` integers. A null is NaN. */
  integers(): Float64Array {
    const values = new Float64Array(this.#rows);
    if (this.#count > 0) unpackDeltas(this.#values(), this.#count, values);
    return this.#spread(values, Number.NaN);
  }

  /** A dictionary-encoded column of text. `intern` may swap each word for an equal string that is already in use. */
  texts(intern: (text: string) => string = String): (string | null)[] {
    const texts = new Array<string | null>(this.#rows).fill(null);
    if (this.#count === 0 || !this.#dictionary) return texts;
    const plain = this.#inflate(this.#dictionary.body);
    const words: string[] = [];
    for (let at = 0; at < plain.length; at += 4 + plain.readUInt32LE(at)) {
      words.push(intern(plain.toString("utf8", at + 4, at + 4 + plain.readUInt32LE(at))));
    }
    const packed = this.#values();
    const indexes = unpackRuns(packed.subarray(1), packed[0] ?? 0, this.#count);
    for (let row = 0; row < this.#count; row++) texts[row] = words[indexes[row] ?? 0] ?? null;
    return this.#spread(texts, null);
  }

  /** A column of `PLAIN` byte arrays, as ranges of one buffer. A null is an empty range. */
  ranges(): { bytes: Buffer; starts: Uint32Array; ends: Uint32Array } {
    const bytes = this.#count > 0 ? this.#values() : Buffer.alloc(0);
    const [starts, ends] = [new Uint32Array(this.#rows), new Uint32Array(this.#rows)];
    for (let row = 0, at = 0; row < this.#count; row++) {
      starts[row] = at + 4;
      at += 4 + bytes.readUInt32LE(at);
      ends[row] = at;
    }
    return { bytes, starts: this.#spread(starts, 0), ends: this.#spread(ends, 0) };
  }

  get #levelsLength(): number {
    return this.#data.header.data_page_header_v2?.definition_levels_byte_length ?? 0;
  }

  #values(): Buffer {
    return this.#inflate(this.#data.body.subarray(this.#levelsLength), this.#data.header.uncompressed_page_size);
  }

  #inflate(bytes: Buffer, size = 0): Buffer {
    // With room for the whole page, zlib fills one buffer and does not join many.
    const options = { chunkSize: Math.max(1024, size + 1) };
    return this.#codec === "gzip" ? gunzipSync(bytes, options) : brotliDecompressSync(bytes, options);
  }

  /** Moves the values, which are stored without their nulls, to their rows. */
  #spread<Values extends { [row: number]: unknown }>(values: Values, none: Values[number]): Values {
    if (this.#count === this.#rows) return values;
    const levels = unpackRuns(this.#data.body.subarray(0, this.#levelsLength), 1, this.#rows);
    const target: { [row: number]: unknown } = values;
    for (let row = this.#rows - 1, next = this.#count - 1; row >= 0; row--) {
      target[row] = levels[row] ? (values[next--] ?? none) : none;
    }
    return values;
  }
}

interface Page {
  header: PageHeader;
  body: Buffer;
}

export function readerOf(bytes: Buffer): DataReader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

function nextPage(bytes: Buffer, reader: DataReader): Page {
  const header = parquetHeader(reader);
  const start = reader.offset;
  reader.offset += header.compressed_page_size;
  return { header, body: bytes.subarray(start, reader.offset) };
}

function unpackRuns(bytes: Buffer, width: number, count: number): Int32Array {
  const values = new Int32Array(count);
  if (width > 0) readRleBitPackedHybrid(readerOf(bytes), width, values, bytes.length);
  return values;
}

/** Exact for values below 2^48, which is all that a block's writer lets through. */
function unpackDeltas(bytes: Buffer, count: number, values: Float64Array): void {
  let at = 0;
  const unsigned = (): number => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = bytes[at++] ?? 0;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  };
  const signed = (): number => {
    const zigzag = unsigned();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  };
  const [blockSize, miniblocks] = [unsigned(), unsigned(), unsigned()];
  const perMiniblock = blockSize / miniblocks;
  let value = signed();
  values[0] = value;
  for (let row = 1; row < count; ) {
    const least = signed();
    const widths = at;
    at += miniblocks;
    for (let miniblock = 0; miniblock < miniblocks && row < count; miniblock++) {
      const width = bytes[widths + miniblock] ?? 0;
      const last = Math.min(count, row + perMiniblock);
      for (let bit = at * 8; row < last; bit += width) {
        value += least + bitsAt(bytes, bit, width);
        values[row++] = value;
      }
      at += (width * perMiniblock) / 8;
    }
  }
}

function bitsAt(bytes: Buffer, bit: number, width: number): number {
  if (width > 16) return bitsAt(bytes, bit, 16) + 65_536 * bitsAt(bytes, bit + 16, width - 16);
  const at = bit >>> 3;
  const word = (bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8) | ((bytes[at + 2] ?? 0) << 16);
  return (word >>> (bit & 7)) & ((1 << width) - 1);
}
