import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { addAbortSignal, type Readable } from "node:stream";
import { UsageError } from "../kit/errors.js";
import { sniffEncoding } from "../kit/input/encoding.js";
import { peek } from "../kit/input/lines.js";
import type { Break, Format, Head, Identified } from "./format.js";
import { gunzipLeniently, isGzip } from "./gunzip.js";
import { FORMATS } from "./list.js";

/** How much of a file the formats get to see. */
const HEAD_SIZE = 4096;
/** A zip may hold tar files, which hold the logs. */
const MOST_NESTING = 2;

export type { Identified };

export interface OpenOptions {
  /** Gives the stream for the path `-`. */
  stdin?(): Readable;
  signal?: AbortSignal;
  /** Ends the wait for the first bytes of a slow pipe, for a caller that also reads what no format recognises. */
  isEnough?(head: Head): boolean;
}

/** Opens a file, a pipe or stdin, undoes gzip, and finds its format by its content. */
export async function openFile(path: string, { stdin, signal, isEnough }: OpenOptions = {}): Promise<Identified> {
  const isStdin = path === "-" && stdin !== undefined;
  const isOnDisk = !isStdin && (await stat(path)).isFile();
  const stream = isStdin ? stdin() : createReadStream(path);
  if (signal) addAbortSignal(signal, stream);
  return identify(stream, isStdin ? "stdin" : path, isOnDisk ? path : undefined, { isEnough });
}

/** Undoes gzip and finds the format of any stream of bytes. `path` is where they lie on disk, if they do. */
export async function identify(
  stream: AsyncIterable<Buffer>,
  name: string,
  path?: string,
  { isEnough, depth = 0 }: { isEnough?: (head: Head) => boolean; depth?: number } = {},
): Promise<Identified> {
  const [magic, bytes] = await peek(stream, 2);
  const content: AsyncIterable<Buffer | Break> = isGzip(magic) ? gunzipLeniently(bytes, name) : bytes;
  const rest = content[Symbol.asyncIterator]();
  const taken: (Buffer | Break)[] = [];
  let head = headOf(Buffer.alloc(0));
  let format: Format | undefined;
  while (!format && head.bytes.length < HEAD_SIZE && !isEnough?.(head)) {
    const next = await rest.next();
    if (next.done) break;
    taken.push(next.value);
    if ("kind" in next.value) break;
    head = headOf(Buffer.concat([head.bytes, next.value.subarray(0, HEAD_SIZE - head.bytes.length)]));
    format = FORMATS.find((each) => each.recognises(head));
  }
  const close = async (): Promise<void> => void (await rest.return?.());
  async function* chunks(): AsyncGenerator<Buffer | Break> {
    try {
      yield* taken.splice(0);
      yield* { [Symbol.asyncIterator]: () => rest };
    } finally {
      await close();
    }
  }
  const openInner: Identified["openInner"] = (inner, innerName) => {
    if (depth < MOST_NESTING) return identify(inner, innerName, undefined, { depth: depth + 1 });
    throw new UsageError(`Cannot read ${name}: zip and tar files are nested deeper than the limit of ${MOST_NESTING}`);
  };
  return { name, path: isGzip(magic) ? undefined : path, head, format, chunks: chunks(), close, openInner };
}

function headOf(bytes: Buffer): Head {
  return { bytes, text: new TextDecoder(sniffEncoding(bytes)).decode(bytes).trimStart() };
}

/** The format of a file on disk, from its first bytes. */
export async function formatOf(path: string): Promise<Format | undefined> {
  const file = await openFile(path);
  await file.close();
  return file.format;
}
