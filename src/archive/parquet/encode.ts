// Encodes the few kinds of Parquet page that blocks are made of, straight from typed arrays. hyparquet-writer's own
// encoder needs a BigInt for each time and an object for each payload, which made it the largest cost of compacting.
import { ByteWriter, type ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import { writePlain } from "hyparquet-writer/src/plain.js";
import type { Codec } from "./decode.js";

// The writer has its own version of hyparquet, whose types differ from the reader's.
type ColumnChunk = ParquetWriter["row_groups"][number]["columns"][number];
type ColumnMetaData = NonNullable<ColumnChunk["meta_data"]>;
type Encoding = ColumnMetaData["encodings"][number];

const DELTAS_PER_BLOCK = 128;
const MINIBLOCKS = 4;
const DELTAS_PER_MINIBLOCK = DELTAS_PER_BLOCK / MINIBLOCKS;

/** One column of one row group. */
export interface Column {
  /** A number for each row, or NaN for a null: the value itself, or the key that `wordOf` or `bytesOf` takes. */
  numbers: Float64Array;
  /** For a column of text. */
  wordOf?(key: number): string;
  /** For a column of bytes. It gives the values of these keys, each after its length in four bytes. */
  bytesOf?(keys: Float64Array): Uint8Array;
}

export interface Storage {
  element: SchemaElement & Required<Pick<SchemaElement, "type">>;
  encoding: Encoding;
  withStatistics: boolean;
  codec: Codec;
  compress(bytes: Uint8Array): Uint8Array;
}

/** Writes a column as one data page of version 2, after its dictionary if it has one. Returns its entry in the footer. */
export function writeChunk(file: ByteWriter, column: Column, storage: Storage): ColumnChunk {
  const { element, encoding, compress } = storage;
  const { levels, values } = withoutNulls(column.numbers);
  const [rows, nulls, start] = [levels.length, levels.length - values.length, file.offset];
  const typed = (value: number): string | number | bigint =>
    column.wordOf?.(value) ?? (element.type === "INT64" ? BigInt(value) : value);
  let savedBytes = 0;
  const writePage = (plain: Uint8Array, levelBytes: Uint8Array, header: PageKind): void => {
    const packed = compress(plain);
    const uncompressed_page_size = levelBytes.length + plain.length;
    writePageHeader(file, {
      ...header,
      uncompressed_page_size,
      compressed_page_size: levelBytes.length + packed.length,
    });
    file.appendBytes(levelBytes);
    file.appendBytes(packed);
    savedBytes += plain.length - packed.length;
  };

  const dictionary = encoding === "RLE_DICTIONARY" ? dictionaryOf(values) : undefined;
  if (dictionary) {
    const plain = bytesFrom((page) => writePlain(page, dictionary.keys.map(typed), element.type, undefined));
    const dictionary_page_header = { num_values: dictionary.keys.length, encoding: "PLAIN" } as const;
    writePage(plain, new Uint8Array(), { type: "DICTIONARY_PAGE", dictionary_page_header });
  }
  const dataStart = file.offset;
  const levelBytes = runsOf(levels, 1);
  writePage(dictionary?.indexes ?? column.bytesOf?.(values) ?? numbersAs(encoding, values), levelBytes, {
    type: "DATA_PAGE_V2",
    data_page_header_v2: {
      num_values: rows,
      num_nulls: nulls,
      num_rows: rows,
      encoding,
      definition_levels_byte_length: levelBytes.length,
      repetition_levels_byte_length: 0,
      is_compressed: true,
    },
  });

  const meta_data: ColumnMetaData = {
    type: element.type,
    encodings: dictionary ? ["PLAIN", encoding] : [encoding],
    path_in_schema: [element.name],
    codec: storage.codec === "gzip" ? "GZIP" : "BROTLI",
    num_values: BigInt(rows),
    total_compressed_size: BigInt(file.offset - start),
    total_uncompressed_size: BigInt(file.offset - start + savedBytes),
    data_page_offset: BigInt(dataStart),
    dictionary_page_offset: dictionary && BigInt(start),
  };
  if (storage.withStatistics) {
    const sorted = dictionary?.keys.map(typed).sort(inParquetOrder) ?? extremesOf(values).map(typed);
    meta_data.statistics = { min_value: sorted[0], max_value: sorted.at(-1), null_count: BigInt(nulls) };
  }
  return { meta_data, file_offset: BigInt(start) };
}

type PageKind = Omit<Parameters<typeof writePageHeader>[1], `${string}_page_size`>;

function withoutNulls(numbers: Float64Array): { levels: Int32Array; values: Float64Array } {
  const [levels, values] = [new Int32Array(numbers.length), new Float64Array(numbers.length)];
  let count = 0;
  for (let row = 0; row < numbers.length; row++) {
    const value = numbers[row] ?? Number.NaN;
    if (Number.isNaN(value)) continue;
    levels[row] = 1;
    values[count++] = value;
  }
  return { levels, values: values.subarray(0, count) };
}

function dictionaryOf(values: Float64Array): { keys: number[]; indexes: Uint8Array } {
  const [positions, indexes] = [new Map<number, number>(), new Int32Array(values.length)];
  for (let row = 0, position = 0; row < values.length; row++) {
    const value = values[row] ?? 0;
    if (row === 0 || value !== values[row - 1])
      position = positions.get(value) ?? positions.set(value, positions.size).size - 1;
    indexes[row] = position;
  }
  const width = widthOf(Math.max(0, positions.size - 1));
  return { keys: [...positions.keys()], indexes: Buffer.concat([Buffer.of(width), runsOf(indexes, width)]) };
}

/** Booleans as runs, and integers as differences. */
function numbersAs(encoding: Encoding, values: Float64Array): Uint8Array {
  return bytesFrom((page) => {
    if (encoding !== "RLE") return packDeltas(page, values);
    const runs = runsOf(new Int32Array(values), 1);
    page.appendUint32(runs.length);
    page.appendBytes(runs);
  });
}

/** `DELTA_BINARY_PACKED`, which is exact here for values below 2^48. */
function packDeltas(page: ByteWriter, values: Float64Array): void {
  for (const number of [DELTAS_PER_BLOCK, MINIBLOCKS, values.length]) page.appendVarInt(number);
  page.appendZigZag(BigInt(values[0] ?? 0));
  const deltas = new Float64Array(DELTAS_PER_BLOCK);
  const block = new Uint8Array(MINIBLOCKS + 8 * DELTAS_PER_BLOCK);
  for (let first = 1; first < values.length; first += DELTAS_PER_BLOCK) {
    const count = Math.min(DELTAS_PER_BLOCK, values.length - first);
    let least = Infinity;
    for (let index = 0; index < count; index++) {
      const delta = (values[first + index] ?? 0) - (values[first + index - 1] ?? 0);
      deltas[index] = delta;
      if (delta < least) least = delta;
    }
    deltas.fill(least, count);
    block.fill(0);
    // The block starts with the width of each miniblock, and the miniblocks follow.
    let bit = 8 * MINIBLOCKS;
    for (let miniblock = 0; miniblock < MINIBLOCKS; miniblock++) {
      const from = miniblock * DELTAS_PER_MINIBLOCK;
      const to = from + DELTAS_PER_MINIBLOCK;
      let most = least;
      for (let index = from; index < to; index++) most = Math.max(most, deltas[index] ?? 0);
      const width = widthOf(most - least);
      block[miniblock] = width;
      for (let index = from; index < to; index++, bit += width) setBits(block, bit, (deltas[index] ?? 0) - least);
    }
    page.appendZigZag(BigInt(least));
    page.appendBytes(block.subarray(0, bit / 8));
  }
}

/** The bytes from `bit` on must still be zero. */
function setBits(bytes: Uint8Array, bit: number, value: number): void {
  // Multiplying by a power of two is exact, where a shift would cut the value to 32 bits.
  for (let at = bit >>> 3, rest = value * (1 << (bit & 7)); rest > 0; at++, rest = Math.floor(rest / 256)) {
    bytes[at] = (bytes[at] ?? 0) | (rest & 0xff);
  }
}

function widthOf(value: number): number {
  return value < 2 ** 32 ? 32 - Math.clz32(value) : 32 + widthOf(Math.floor(value / 2 ** 32));
}

function extremesOf(values: Float64Array): number[] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return values.length > 0 ? [least, most] : [];
}

/** Parquet orders text by its bytes in UTF-8. */
function inParquetOrder(one: string | number | bigint, other: string | number | bigint): number {
  if (typeof one !== "string" || typeof other !== "string") return Number(one) - Number(other);
  return Buffer.compare(Buffer.from(one), Buffer.from(other));
}

function runsOf(values: Int32Array, width: number): Uint8Array {
  return bytesFrom((page) => writeRleBitPackedHybrid(page, values, width));
}

function bytesFrom(write: (page: ByteWriter) => unknown): Uint8Array {
  const page = new ByteWriter();
  write(page);
  return page.getBytes();
}
