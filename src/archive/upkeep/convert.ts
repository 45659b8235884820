import { basename } from "node:path";
import { parquetMetadataAsync } from "hyparquet";
import type { ReadOptions } from "../../formats/read.js";
import { AppError } from "../../kit/errors.js";
import type { PayloadRecord } from "../../records/record.js";
import { BlockFile } from "../block/file.js";
import { readBlock } from "../block/read.js";
import { BlockWriter } from "../block/write.js";
import { FileBytes } from "../bytes.js";
import type { Fingerprint } from "../fingerprint.js";
import type { Codec } from "../parquet/decode.js";
import type { Part } from "../part.js";
import { PartReader } from "../part-reader.js";
import { countRecords } from "../tally.js";
import { wholeView } from "../view.js";
import { Draft } from "./draft.js";
import { Transcript } from "./transcript.js";

export interface Conversion {
  part: Part;
  source: Fingerprint;
  target: string;
  codec: Codec;
  maps: readonly PayloadRecord[];
  /** Told of the number of items written so far, and then again of those compared. */
  onProgress?(step: "Writing" | "Checking", items: number): void;
  /** Called last of all. It throws to keep the block from being put in place. */
  beforePublishing(): Promise<void>;
}

/** Writes a file as a block, reads that back, and puts it in place only if it gives the same lines. */
export async function convert(conversion: Conversion, options: ReadOptions): Promise<{ records: number }> {
  const { part, source, target, codec, maps, onProgress } = conversion;
  const draft = await Draft.create(target);
  try {
    const writer = new BlockWriter(draft.append, codec);
    const original = new Transcript();
    for await (const batch of new PartReader(part).read(wholeView({ ...options, parse: original.parse }))) {
      original.add(batch);
      await writer.write(batch, original.lines);
      onProgress?.("Writing", original.count);
    }
    options.signal?.throwIfAborted();
    await writer.finish({ name: basename(target), source }, maps);
    await draft.close();
    const copy = await readBack(draft.path, options.signal, (count) => onProgress?.("Checking", count));
    options.signal?.throwIfAborted();
    if (copy !== `${original.count} ${maps.length} ${original.digest()}`) {
      throw new AppError(`The Parquet file for ${part.path} did not read back the same`, {
        code: "verification_failed",
        hint: "The original is kept. Check the disk, and report this if it happens again.",
      });
    }
    await conversion.beforePublishing();
    await draft.publish();
    return { records: countRecords(writer.tally.contents) };
  } finally {
    await draft.discard();
  }
}

/** The number of rows that the Parquet footer gives, the number of carried maps, and the digest of the lines. */
async function readBack(path: string, signal: AbortSignal | undefined, onCount: (n: number) => void): Promise<string> {
  const file = new FileBytes(path);
  try {
    const [block, copy] = [new BlockFile(file), new Transcript()];
    // A damaged row group is skipped, which changes the digest.
    for await (const batch of readBlock(block, wholeView({ parse: copy.parse, signal, onDamage() {} }))) {
      copy.add(batch);
      onCount(copy.count);
    }
    const slice = (start: number, end = file.size): ArrayBuffer => new Uint8Array(file.read(start, end - start)).buffer;
    const { num_rows } = await parquetMetadataAsync({ byteLength: file.size, slice });
    return `${num_rows} ${block.maps().length} ${copy.digest()}`;
  } finally {
    file.close();
  }
}
