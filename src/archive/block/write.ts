import { brotliCompressSync, constants, crc32, gzipSync } from "node:zlib";
import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import type { Item } from "../../records/batch.js";
import type { PayloadRecord } from "../../records/record.js";
import type { Codec } from "../parquet/decode.js";
import { type Storage, writeChunk } from "../parquet/encode.js";
import { Tally } from "../tally.js";
import {
  BLOCK_VERSION,
  COLUMNS,
  type ColumnName,
  type Extent,
  type Index,
  SUMMARY_KEY,
  type Summary,
  type Window,
} from "./layout.js";
import { fitsColumns, Rows, type SortedGroup } from "./rows.js";

const SAMPLE_SIZE = 16;

/** A higher quality or a larger window takes longer and saves nothing, as a message repeats the one just before it. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 18 } };
const brotli = (bytes: Uint8Array): Buffer => brotliCompressSync(bytes, BROTLI);

const STORAGE: Record<(typeof COLUMNS)[ColumnName], [Omit<Storage["element"], "name">, Storage["encoding"]]> = {
  timestamp: [
    {
      type: "INT64",
      converted_type: "TIMESTAMP_MILLIS",
      logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MILLIS" },
    },
    "DELTA_BINARY_PACKED",
  ],
  text: [{ type: "BYTE_ARRAY", converted_type: "UTF8" }, "RLE_DICTIONARY"],
  integer: [{ type: "INT32" }, "DELTA_BINARY_PACKED"],
  long: [{ type: "INT64" }, "DELTA_BINARY_PACKED"],
  category: [{ type: "INT32" }, "RLE_DICTIONARY"],
  longCategory: [{ type: "INT64" }, "RLE_DICTIONARY"],
  boolean: [{ type: "BOOLEAN" }, "RLE"],
  bytes: [{ type: "BYTE_ARRAY" }, "PLAIN"],
};

const NAMES = Object.keys(COLUMNS) as ColumnName[];

/** Other engines skip row groups by the statistics of these. */
const WITH_STATISTICS: readonly ColumnName[] = ["time", "tlc", "type", "received"];

const SCHEMA: SchemaElement[] = [
  { name: "root", num_children: NAMES.length },
  ...NAMES.map((name): SchemaElement => ({ name, repetition_type: "OPTIONAL", ...STORAGE[COLUMNS[name]][0] })),
];

/** An item as the line of a capture, without the line's end. */
export function lineOf(item: Item): string {
  return JSON.stringify("toPlain" in item ? item.toPlain({ raw: true, decode: false }) : item);
}

/** Turns items into the bytes of a block, holding one window of them at a time. */
export class BlockWriter {
  readonly tally = new Tally();
  readonly #bytes = new ByteWriter();
  readonly #parquet: ParquetWriter;
  readonly #rows = new Rows();
  readonly #windows: (Omit<Window, "groups"> & { groups: (Omit<SortedGroup, "rows"> & { extent: Extent })[] })[] = [];

  constructor(
    private readonly append: (bytes: Uint8Array) => Promise<void>,
    private readonly codec: Codec,
  ) {
    this.#parquet = new ParquetWriter({ writer: this.#bytes, schema: SCHEMA, createdBy: "tlex" });
  }

  /** `lines` has the original text of items that do not fit the columns. One that it lacks is written afresh. */
  async write(items: readonly Item[], lines?: WeakMap<Item, string>): Promise<void> {
    for (const item of items) {
      this.tally.add(item);
      this.#rows.add(item, fitsColumns(item) ? undefined : (lines?.get(item) ?? lineOf(item)));
      if (this.#rows.isFull) await this.#writeWindow();
    }
  }

  /** `maps` are those that were valid before the first item. */
  async finish(identity: Pick<Summary, "name" | "source">, maps: readonly PayloadRecord[]): Promise<void> {
    if (this.#rows.count > 0) await this.#writeWindow();
    const { start, from, until, hasUntimed, isSideline, contents } = this.tally;
    const positions = new Map<string | null, number>(contents.tlcs.map((tlc, position) => [tlc, position]));
    const windows = this.#windows.map((window): Window => {
      const groups = window.groups.map(({ kind, extent, tlcs }): Window["groups"][number] => {
        const [first, last] = tlcs.map((tlc) => positions.get(tlc));
        return { kind, extent, tlcs: first === undefined || last === undefined ? undefined : [first, last] };
      });
      return { ...window, groups };
    });
    const index: Index = { ...contents, windows };
    const summary: Summary = {
      version: BLOCK_VERSION,
      ...identity,
      codec: this.codec,
      start,
      from,
      until,
      hasUntimed,
      isSideline,
      sample: contents.tlcs.slice(0, SAMPLE_SIZE).filter((tlc) => tlc.length <= 64),
      maps: await this.#writeSection(maps.map(lineOf).join("\n")),
      index: await this.#writeSection(JSON.stringify(index)),
    };
    const crc = crc32(JSON.stringify(summary));
    this.#parquet.kvMetadata = [{ key: SUMMARY_KEY, value: JSON.stringify({ ...summary, crc }) }];
    await this.#extentOf(() => this.#parquet.finish());
  }

  async #writeWindow(): Promise<void> {
    const groups = [];
    for (const { rows, ...group } of this.#rows.groups()) {
      groups.push({ ...group, extent: await this.#extentOf(() => this.#writeGroup(rows)) });
    }
    this.#windows.push({ ...this.#rows.close(), groups });
  }

  #writeGroup(rows: readonly number[]): void {
    const { codec } = this;
    const start = this.#bytes.offset;
    const columns = NAMES.map((name) => {
      const [element, encoding] = STORAGE[COLUMNS[name]];
      return writeChunk(this.#bytes, this.#rows.column(name, rows), {
        element: { name, ...element },
        encoding,
        withStatistics: WITH_STATISTICS.includes(name),
        codec,
        compress: codec === "gzip" ? gzipSync : brotli,
      });
    });
    this.#parquet.num_rows += BigInt(rows.length);
    this.#parquet.row_groups.push({
      columns,
      num_rows: BigInt(rows.length),
      total_byte_size: columns.reduce((sum, { meta_data }) => sum + (meta_data?.total_uncompressed_size ?? 0n), 0n),
      total_compressed_size: BigInt(this.#bytes.offset - start),
    });
  }

  /** Parquet readers go by the offsets in the footer, so they pass over bytes that it does not mention. */
  #writeSection(text: string): Promise<Extent> {
    return this.#extentOf(() => this.#bytes.appendBytes(brotli(Buffer.from(text))));
  }

  /** Hands the file what `write` adds, and tells where that is. */
  async #extentOf(write: () => unknown): Promise<Extent> {
    const { offset, index } = this.#bytes;
    await write();
    const bytes = this.#bytes.getBytes();
    this.#bytes.index = 0;
    await this.append(bytes);
    return [offset, bytes.length - index, crc32(bytes.subarray(index))];
  }
}
