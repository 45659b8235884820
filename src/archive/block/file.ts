import { brotliDecompressSync, crc32 } from "node:zlib";
import { parseLine } from "../../formats/capture/line.js";
import { UnknownFile } from "../../formats/format.js";
import { UsageError } from "../../kit/errors.js";
import { isObject, tryJson } from "../../kit/values/json.js";
import { isRecord } from "../../records/batch.js";
import type { PayloadRecord } from "../../records/record.js";
import type { FileBytes } from "../bytes.js";
import { BLOCK_VERSION, type Extent, type Index, type Summary } from "./layout.js";

const MAGIC = "PAR1";
/** The summary is at the end of the footer, so it is found without parsing the list of row groups before it. */
const TAIL_SIZE = 8192;
const SUMMARY_START = Buffer.from('{"version":');
const LARGEST_SECTION = 256 * 1024 * 1024;

/** A Parquet file that another program wrote, or a table that a report did. */
export class OtherParquet extends UnknownFile {}

export class DamagedBlock extends UnknownFile {}

export function isParquet(file: FileBytes): boolean {
  return file.read(0, MAGIC.length).toString("latin1") === MAGIC;
}

/** The parts of a block that are not rows. Each throws a `DamagedBlock` if it is not as it was written. */
export class BlockFile {
  readonly summary: Summary;

  constructor(readonly file: FileBytes) {
    const tail = file.read(Math.max(0, file.size - TAIL_SIZE), TAIL_SIZE);
    if (!tail.toString("latin1", tail.length - MAGIC.length).endsWith(MAGIC)) throw this.#damaged("it is cut short");
    const start = tail.lastIndexOf(SUMMARY_START);
    if (start === -1) {
      throw new OtherParquet(`${file.path} is a Parquet file that "tlex archive compact" did not write`, {
        hint: "tlex reads only its own Parquet files. DuckDB and pandas open others.",
      });
    }
    // JSON holds no zero byte, and the footer has one right after the value.
    const summary = tryJson(tail.toString("utf8", start, tail.indexOf(0, start)));
    if (!isObject(summary) || typeof summary.version !== "number") throw this.#damaged("its summary is unreadable");
    if (summary.version > BLOCK_VERSION) {
      const problem = `it has archive format version ${summary.version}, and this release reads up to ${BLOCK_VERSION}`;
      throw new UsageError(`Cannot read ${file.path}: ${problem}`, { hint: "Upgrade tlex to read it." });
    }
    const { crc, ...rest } = summary;
    if (crc !== crc32(JSON.stringify(rest))) throw this.#damaged("its summary fails its checksum");
    this.summary = rest as unknown as Summary;
  }

  index(): Index {
    return JSON.parse(this.#section(this.summary.index)) as Index;
  }

  /** The MAPEMs that were valid when the block began. */
  maps(): PayloadRecord[] {
    const lines = this.#section(this.summary.maps).split("\n").filter(Boolean);
    return lines.flatMap((line) => parseLine(line) ?? []).filter(isRecord);
  }

  /** The bytes of an extent, or nothing if they fail their checksum. */
  bytesAt([offset, length, crc]: Extent): Buffer | undefined {
    const bytes = offset + length <= this.file.size ? this.file.read(offset, length) : undefined;
    return bytes && crc32(bytes) === crc ? bytes : undefined;
  }

  #section(extent: Extent): string {
    const bytes = this.bytesAt(extent);
    if (!bytes) throw this.#damaged("its index fails its checksum");
    return brotliDecompressSync(bytes, { maxOutputLength: LARGEST_SECTION }).toString();
  }

  #damaged(why: string): DamagedBlock {
    return new DamagedBlock(`${this.file.path} is damaged: ${why}`, { hint: "Restore it from a copy." });
  }
}
