/** The byte that each side sends once, before its first frame. */
export const PROTOCOL_VERSION = 0x01;
export const HEADER_SIZE = 4;
export const MAX_DATAGRAM_SIZE = 0xffff;

const PREFIX = 0xaabb;
const EMPTY: Buffer = Buffer.alloc(0);

/** The peer's bytes break the protocol in a way that the connection cannot survive. */
export class ProtocolError extends Error {
  override readonly name = "ProtocolError";
}

/** Receives one datagram as a range of `bytes`. The bytes are never reused, so the range may be kept. */
export type FrameHandler = (bytes: Buffer, start: number, end: number) => void;

/** A frame with its header filled in, and room for a datagram of `size` bytes from `HEADER_SIZE` on. */
export function allocateFrame(size: number): Buffer {
  if (size > MAX_DATAGRAM_SIZE) {
    throw new RangeError(`a datagram of ${size} bytes does not fit in a frame (at most ${MAX_DATAGRAM_SIZE})`);
  }
  const frame = Buffer.allocUnsafe(HEADER_SIZE + size);
  frame.writeUInt16BE(PREFIX, 0);
  frame.writeUInt16BE(size, 2);
  return frame;
}

/** Checks the version byte, and then splits one direction of a connection into datagrams, wherever its chunks end. */
export class FrameReader {
  #sawVersion = false;
  #partial = EMPTY;

  /** Bytes of a frame that has begun and not yet ended. */
  get pendingBytes(): number {
    return this.#partial.length;
  }

  /**
   * Passes each whole frame to `onFrame`. A bad frame throws a `ProtocolError`, after the frames before it were passed.
   */
  push(chunk: Buffer, onFrame: FrameHandler): void {
    let offset = this.#sawVersion ? this.#finishPartial(chunk, onFrame) : this.#readVersion(chunk);
    while (offset + HEADER_SIZE <= chunk.length) {
      const end = offset + frameSize(chunk, offset);
      if (end > chunk.length) break;
      onFrame(chunk, offset + HEADER_SIZE, end);
      offset = end;
    }
    if (offset < chunk.length) this.#partial = chunk.subarray(offset);
  }

  #readVersion(chunk: Buffer): number {
    const version = chunk[0];
    if (version === undefined) return 0;
    if (version !== PROTOCOL_VERSION) {
      throw new ProtocolError(`the peer speaks protocol version 0x${chunk.toString("hex", 0, 1)}, not 0x01`);
    }
    this.#sawVersion = true;
    return 1;
  }

  /**
   * Completes a frame that began in an earlier chunk. It copies only the missing bytes, so the rest is read in place.
   */
  #finishPartial(chunk: Buffer, onFrame: FrameHandler): number {
    let offset = 0;
    while (this.#partial.length > 0) {
      const partial = this.#partial;
      const wanted = partial.length < HEADER_SIZE ? HEADER_SIZE : frameSize(partial, 0);
      if (partial.length === wanted) {
        this.#partial = EMPTY;
        onFrame(partial, HEADER_SIZE, wanted);
      } else if (offset < chunk.length) {
        const more = chunk.subarray(offset, offset + wanted - partial.length);
        this.#partial = Buffer.concat([partial, more]);
        offset += more.length;
      } else {
        break;
      }
    }
    return offset;
  }
}

/** The size, header included, of the frame whose header is at `offset`. */
function frameSize(bytes: Buffer, offset: number): number {
  const header = bytes.readInt32BE(offset);
  if (header >>> 16 !== PREFIX) {
    throw new ProtocolError(
      `lost framing: a frame begins with 0x${bytes.toString("hex", offset, offset + 2)}, not 0xaabb`,
    );
  }
  if ((header & 0xffff) === 0) throw new ProtocolError("lost framing: the peer sent an empty frame");
  return HEADER_SIZE + (header & 0xffff);
}
