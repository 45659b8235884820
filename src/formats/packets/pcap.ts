import { type BlockReader, ByteOrder, type Packet } from "./packet.js";

const FILE_HEADER_SIZE = 24;
const PACKET_HEADER_SIZE = 16;
const NANOSECOND_MAGIC = 0xa1b23c4d;

/** The classic format of tcpdump: one file header, then each packet behind its time and sizes. */
export class Pcap implements BlockReader {
  #file: { order: ByteOrder; linkType: number; ticksPerMs: number } | undefined;

  sizeOf(start: Buffer): number {
    return this.#file ? PACKET_HEADER_SIZE + this.#file.order.word(start, 8) : FILE_HEADER_SIZE;
  }

  read(block: Buffer): Packet | undefined {
    if (!this.#file) {
      const order = new ByteOrder(block[0] !== 0xa1);
      const ticksPerMs = order.word(block, 0) === NANOSECOND_MAGIC ? 1e6 : 1e3;
      // The upper bits of the link type describe the checksum.
      this.#file = { order, ticksPerMs, linkType: order.word(block, 20) & 0xffff };
      return undefined;
    }
    const { order, linkType, ticksPerMs } = this.#file;
    const bytes = block.subarray(PACKET_HEADER_SIZE);
    const time = order.word(block, 0) * 1000 + Math.floor(order.word(block, 4) / ticksPerMs);
    return { linkType, time, bytes, isPartial: bytes.length < order.word(block, 12), comments: [] };
  }
}
