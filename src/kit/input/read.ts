import { createReadStream } from "node:fs";
import { AppError, fileProblem, UsageError } from "../errors.js";
import { formatSize } from "../values/numbers.js";
import { decodeText } from "./encoding.js";

export interface InputFile {
  /** `-` is stdin. */
  path: string;
  /** What errors call the file, such as "the token file". */
  what: string;
  mostBytes: number;
  /** Returns stdin, which can be read once in a run. If this is left out, `-` is an ordinary file name. */
  stdin?: (what: string) => AsyncIterable<Buffer>;
  /** What errors call the file, when its path may not be shown. */
  shownAs?: string;
}

/** Reads a whole file, pipe or stdin. It stops with an error as soon as the size limit is passed. */
export async function readBytes({ path, what, mostBytes, stdin, shownAs = path }: InputFile): Promise<Buffer> {
  const fromStdin = path === "-" && stdin;
  const name = shownAs === "-" ? `${what} on stdin` : `${what} ${shownAs}`;
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of fromStdin ? stdin(what) : (createReadStream(path) as AsyncIterable<Buffer>)) {
      size += chunk.length;
      if (size > mostBytes)
        throw new UsageError(`Cannot read ${name}: it is over the limit of ${formatSize(mostBytes)}`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw error instanceof AppError ? error : new UsageError(`Cannot read ${name}: ${fileProblem(error)}`);
  }
  return Buffer.concat(chunks);
}

export async function readText(file: InputFile): Promise<string> {
  return decodeText(await readBytes(file));
}
