import { createGunzip, type Gunzip } from "node:zlib";
import { checkExpansion } from "./expansion.js";
import type { Break } from "./format.js";

const MEMBER_START = Buffer.of(0x1f, 0x8b, 0x08);
// Bounds what one step can inflate to, whatever the ratio.
const LARGEST_PIECE = 16 * 1024;

export function isGzip(head: Buffer): boolean {
  return head[0] === MEMBER_START[0] && head[1] === MEMBER_START[1];
}

/**
 * Inflates as much of a gzip file as is sound. A recording consists of many gzip members, so after damage this goes on
 * at the next member. A plain pipe through zlib would stop at the damage, and drop what it had already inflated.
 */
export async function* gunzipLeniently(
  chunks: AsyncIterable<Buffer>,
  name = "the gzip data",
): AsyncGenerator<Buffer | Break> {
  let inflater: Inflater | undefined = new Inflater();
  let [packed, unpacked] = [0, 0];
  for await (const chunk of chunks) {
    for (const piece of pieces(chunk)) {
      if (!inflater && isGzip(piece)) inflater = new Inflater();
      if (!inflater) continue;
      packed += piece.length;
      for (const output of await inflater.feed(piece)) {
        unpacked += output.length;
        checkExpansion(name, packed, unpacked);
        yield output;
      }
      if (inflater.isSound) continue;
      yield { kind: "corrupt" };
      inflater = undefined;
    }
  }
  if (!inflater) return;
  yield* await inflater.feed();
  if (!inflater.isSound) yield { kind: "cut" };
}

/** The chunk, split wherever a member may begin. */
function* pieces(chunk: Buffer): Generator<Buffer> {
  for (let start = 0; start < chunk.length; ) {
    const window = chunk.subarray(start, start + LARGEST_PIECE + MEMBER_START.length);
    const next = window.indexOf(MEMBER_START, 1);
    const piece = window.subarray(0, next === -1 ? LARGEST_PIECE : next);
    yield piece;
    start += piece.length;
  }
}

class Inflater {
  isSound = true;
  readonly #zlib: Gunzip = createGunzip();
  #output: Buffer[] = [];
  #fed = 0;
  #settle = (): void => {};

  constructor() {
    this.#zlib.on("data", (data: Buffer) => this.#output.push(data));
    this.#zlib.on("error", () => {
      this.isSound = false;
    });
    this.#zlib.on("close", () => this.#settle());
  }

  /** What the piece inflates to. Without one, the input has ended. */
  async feed(piece?: Buffer): Promise<Buffer[]> {
    await new Promise<void>((resolve) => {
      this.#settle = resolve;
      if (piece) this.#zlib.write(piece, () => setImmediate(resolve));
      else this.#zlib.end();
    });
    this.#fed += piece?.length ?? 0;
    // zlib takes zeros after a member for padding and quietly stops. They are the hole that a power cut leaves.
    if (this.#zlib.bytesWritten < this.#fed) this.isSound = false;
    return this.#output.splice(0);
  }
}
