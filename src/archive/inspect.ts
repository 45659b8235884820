import { UnknownFile } from "../formats/format.js";
import type { ReadOptions } from "../formats/read.js";
import { errorCode } from "../kit/errors.js";
import { BlockFile } from "./block/file.js";
import { FileBytes } from "./bytes.js";
import type { Part } from "./part.js";
import { PartReader } from "./part-reader.js";
import { type Contents, Tally } from "./tally.js";
import { wholeView } from "./view.js";

export interface Inspection extends Contents {
  /** Null if nothing in the file has a time. */
  from: number | null;
  until: number | null;
}

/** What a file holds. A block says so in its index, and any other file is read whole. */
export async function inspect(part: Part, options: ReadOptions, onBatch?: (size: number) => void): Promise<Inspection> {
  const indexed = part.kind === "block" ? fromIndex(part.path) : undefined;
  if (indexed) return indexed;
  const tally = new Tally();
  for await (const batch of new PartReader(part).read(wholeView(options))) {
    for (const item of batch) tally.add(item);
    onBatch?.(batch.length);
  }
  return { ...tally.contents, from: tally.from, until: tally.until };
}

function fromIndex(path: string): Inspection | undefined {
  try {
    return FileBytes.with(path, (file) => {
      const block = new BlockFile(file);
      const { tlcs, types, gaps } = block.index();
      return { tlcs, types, gaps, from: block.summary.from, until: block.summary.until };
    });
  } catch (error) {
    // The reader that is tried next reports it.
    if (error instanceof UnknownFile || errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}
