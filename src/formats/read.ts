import { errorCode, fileProblem, UsageError } from "../kit/errors.js";
import type { Batch } from "../records/batch.js";
import { capture } from "./capture/format.js";
import { type Format, type ReaderOptions, UnknownFile } from "./format.js";
import { logExport, mayBeLogExport } from "./log-export/format.js";
import { type Identified, type OpenOptions, openFile } from "./open.js";
import { pasted } from "./pasted/format.js";
import { isKnownNonTraffic, unknownFile } from "./seems.js";

export interface ReadOptions extends ReaderOptions, OpenOptions {
  /** Warn of a file that is of no known format, instead of throwing `UnknownFile`. */
  skipsUnknown?: boolean;
}

/** The records and events of one file of any format, or of stdin for `-`. It ends quietly when `signal` aborts. */
export async function* readRecords(path: string, options: ReadOptions): AsyncGenerator<Batch> {
  try {
    yield* readIdentified(await openFile(path, options), options);
  } catch (error) {
    if (options.signal?.aborted) return;
    if (error instanceof UnknownFile && options.skipsUnknown) options.onDamage(`${error.message}. It is skipped.`);
    else if (error instanceof UsageError || errorCode(error) === undefined) throw error;
    else throw new UsageError(`Cannot read ${path === "-" ? "stdin" : path}: ${fileProblem(error)}`);
  }
}

/** The format to read a file as. A file with none is tried as a capture whose first lines are damaged. */
export function formatFor({ format, head }: Identified, { columns }: ReaderOptions): Format | undefined {
  if (format) return format;
  if (columns || mayBeLogExport(head)) return logExport;
  return pasted.recognises(head) ? pasted : undefined;
}

export async function* readIdentified(file: Identified, options: ReadOptions): AsyncGenerator<Batch> {
  try {
    if (!file.format && isKnownNonTraffic(file.head)) throw unknownFile(file);
    const read = await (formatFor(file, options) ?? capture).load();
    yield* read(file, options);
  } finally {
    await file.close();
  }
}
