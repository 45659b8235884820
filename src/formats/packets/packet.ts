import { formatSize } from "../../kit/values/numbers.js";

/** Far more than the 256 KiB that capturing tools keep of a packet. */
const LARGEST_BLOCK = 16 * 1024 * 1024;
const SIZE_KNOWN_AFTER = 12;

export interface Packet {
  linkType: number;
  /** UTC milliseconds. */
  time: number | null;
  bytes: Buffer;
  /** Whether the capturing tool kept only the start of the packet. */
  isPartial: boolean;
  comments: string[];
  interfaceName?: string;
}

/** The file's own structure is broken, so that the next packet cannot be found. */
export class BrokenFile extends Error {}

/** One of the two file formats, both of which are a row of blocks. */
export interface BlockReader {
  /** The size of the block that starts with `start`, which is `SIZE_KNOWN_AFTER` bytes. */
  sizeOf(start: Buffer): number;
  /** The packet in a whole block, if it holds one. */
  read(block: Buffer): Packet | undefined;
}

/** Numbers in the byte order of the machine that wrote the file. */
export class ByteOrder {
  constructor(private readonly isLittle: boolean) {}

  short(bytes: Buffer, at: number): number {
    return this.isLittle ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
  }

  word(bytes: Buffer, at: number): number {
    return this.isLittle ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }

  signedLong(bytes: Buffer, at: number): bigint {
    return this.isLittle ? bytes.readBigInt64LE(at) : bytes.readBigInt64BE(at);
  }
}

/** Divides chunks of any size into blocks, and gives their packets. */
export class PacketSplitter {
  #chunks: Buffer[] = [];
  #size = 0;
  #needed = SIZE_KNOWN_AFTER;

  constructor(private readonly reader: BlockReader) {}

  /** Whether bytes are left over that do not make a whole block. */
  get isMidway(): boolean {
    return this.#size > 0;
  }

  *push(chunk: Buffer): Generator<Packet> {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size < this.#needed) return;
    let rest = Buffer.concat(this.#chunks);
    for (;;) {
      this.#needed = rest.length < SIZE_KNOWN_AFTER ? SIZE_KNOWN_AFTER : this.reader.sizeOf(rest);
      if (this.#needed > LARGEST_BLOCK) {
        throw new BrokenFile(
          `a block claims ${formatSize(this.#needed)}, over the limit of ${formatSize(LARGEST_BLOCK)}`,
        );
      }
      if (rest.length < this.#needed) break;
      const packet = this.reader.read(rest.subarray(0, this.#needed));
      rest = rest.subarray(this.#needed);
      if (packet) yield packet;
    }
    [this.#chunks, this.#size] = [[rest], rest.length];
  }
}
