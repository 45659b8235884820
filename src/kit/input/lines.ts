import { isAscii } from "node:buffer";
import { StringDecoder } from "node:string_decoder";
import { sniffEncoding } from "./encoding.js";

/** Stands for a line that passed the limit, and was dropped instead of being held in memory. */
export const OVERLONG = Symbol("overlong line");

export type Line = string | typeof OVERLONG;

interface Decoder {
  write(chunk: Uint8Array): string;
  end(): string;
}

function decoderFor(head: Uint8Array): Decoder {
  const encoding = sniffEncoding(head);
  // On a stream, TextDecoder takes several times as long. It is needed for UTF-16, and to drop a byte order mark.
  if (encoding === "utf-8" && head[0] !== 0xef) return utf8Decoder();
  const decoder = new TextDecoder(encoding);
  return { write: (chunk) => decoder.decode(chunk, { stream: true }), end: () => decoder.decode() };
}

/** ASCII, which nearly all input is, is copied and not decoded, unless a character was cut in two just before it. */
function utf8Decoder(): Decoder {
  const decoder = new StringDecoder();
  let isBetweenCharacters = true;
  const write = (chunk: Uint8Array): string => {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    if (isBetweenCharacters && isAscii(bytes)) return bytes.toString("latin1");
    if (bytes.length > 0) isBetweenCharacters = isAscii(bytes.subarray(-1));
    return decoder.write(bytes);
  };
  return { write, end: () => decoder.end() };
}

/** Splits text of any length into lines as it comes: UTF-8 or UTF-16, marked or not, with any line ending. */
export class LineSplitter {
  #decoder: Decoder | undefined;
  #head: Uint8Array = Buffer.alloc(0);
  #rest = "";
  #overlong = false;
  #endedInReturn = false;

  constructor(private readonly longest: number) {}

  push(chunk: Uint8Array): Line[] {
    if (!this.#decoder) {
      this.#head = Buffer.concat([this.#head, chunk]);
      if (this.#head.length < 2) return [];
      this.#decoder = decoderFor(this.#head);
      return this.push(this.#head);
    }
    const text = this.#decoder.write(chunk);
    const fresh = this.#endedInReturn && text.startsWith("\n") ? text.slice(1) : text;
    if (text) this.#endedInReturn = text.endsWith("\r");
    const parts = fresh.includes("\r") ? fresh.split(/\r\n?|\n/) : fresh.split("\n");
    const last = parts.pop() ?? "";
    const lines = parts.map((part) => this.#take(part));
    this.#overlong ||= this.#rest.length + last.length > this.longest;
    this.#rest = this.#overlong ? "" : this.#rest + last;
    return lines;
  }

  /** Ends the line that has begun, if one has. */
  flush(): Line[] {
    const tail = this.#decoder ? this.#decoder.end() : Buffer.from(this.#head).toString();
    this.#head = Buffer.alloc(0);
    return this.#rest || tail || this.#overlong ? [this.#take(tail)] : [];
  }

  #take(end: string): Line {
    const line = this.#overlong ? OVERLONG : this.#rest + end;
    this.#rest = "";
    this.#overlong = false;
    return line;
  }
}

/** The first bytes of a stream, and the whole stream again. There are fewer only if it ends sooner. */
export async function peek(stream: AsyncIterable<Buffer>, size: number): Promise<[Buffer, AsyncIterable<Buffer>]> {
  const iterator = stream[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < size) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* again(): AsyncGenerator<Buffer> {
    try {
      if (head.length > 0) yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head, again()];
}
