import { type BlockReader, BrokenFile, ByteOrder, type Packet } from "./packet.js";

const BLOCK = { section: 0x0a0d0d0a, interface: 1, olderPacket: 2, simplePacket: 3, packet: 6 };
const OPTION = { comment: 1, interfaceName: 2, timeResolution: 9, timeOffset: 14 };
/** A block's type and size before its body, and the size again after it. */
const FRAMING_SIZE = 12;
const MICROSECONDS = 6;
const MOST_INTERFACES = 65_536;

interface Interface {
  linkType: number;
  name: string | undefined;
  ticksPerSecond: bigint;
  offsetSeconds: bigint;
}

/** Wireshark's format: sections, each with its own byte order and interfaces. */
export class Pcapng implements BlockReader {
  #order = new ByteOrder(true);
  #interfaces: Interface[] = [];

  sizeOf(start: Buffer): number {
    if (start.readUInt32BE(0) === BLOCK.section) this.#order = new ByteOrder(start[8] === 0x4d);
    const size = this.#order.word(start, 4);
    if (size < FRAMING_SIZE || size % 4 !== 0) throw new BrokenFile(`a block claims the impossible size ${size}`);
    return size;
  }

  read(block: Buffer): Packet | undefined {
    const order = this.#order;
    if (order.word(block, block.length - 4) !== block.length) throw new BrokenFile("the two sizes of a block differ");
    const [type, body] = [order.word(block, 0), block.subarray(8, -4)];
    if (type === BLOCK.section) this.#interfaces = [];
    if (type === BLOCK.interface) this.#describe(atLeast(8, body));
    if (type === BLOCK.packet) return this.#packet(order.word(atLeast(20, body), 0), body);
    if (type === BLOCK.olderPacket) return this.#packet(order.short(atLeast(20, body), 0), body);
    if (type !== BLOCK.simplePacket) return undefined;
    const size = order.word(atLeast(4, body), 0);
    const bytes = body.subarray(4, 4 + size);
    return { linkType: this.#interface(0).linkType, time: null, bytes, isPartial: bytes.length < size, comments: [] };
  }

  #describe(body: Buffer): void {
    const options = new Map(this.#options(body, 8));
    const resolution = options.get(OPTION.timeResolution)?.[0] ?? MICROSECONDS;
    const offset = options.get(OPTION.timeOffset);
    const count = this.#interfaces.push({
      linkType: this.#order.short(body, 0),
      name: options.get(OPTION.interfaceName)?.toString(),
      ticksPerSecond: (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f),
      offsetSeconds: offset?.length === 8 ? this.#order.signedLong(offset, 0) : 0n,
    });
    if (count > MOST_INTERFACES) throw new BrokenFile(`it has more than ${MOST_INTERFACES} interfaces`);
  }

  #packet(interfaceId: number, body: Buffer): Packet {
    const order = this.#order;
    const { linkType, name, ticksPerSecond, offsetSeconds } = this.#interface(interfaceId);
    const ticks = (BigInt(order.word(body, 4)) << 32n) | BigInt(order.word(body, 8));
    const size = order.word(body, 12);
    const options = [...this.#options(atLeast(20 + size, body), 20 + padded(size))];
    return {
      linkType,
      interfaceName: name,
      time: Number((ticks * 1000n) / ticksPerSecond + offsetSeconds * 1000n),
      bytes: body.subarray(20, 20 + size),
      isPartial: size < order.word(body, 16),
      comments: options.flatMap(([code, value]) => (code === OPTION.comment ? value.toString() : [])),
    };
  }

  #interface(id: number): Interface {
    const found = this.#interfaces[id];
    if (!found) throw new BrokenFile(`a packet names interface ${id}, which the file does not describe`);
    return found;
  }

  *#options(body: Buffer, from: number): Generator<[code: number, value: Buffer]> {
    for (let at = from; at + 4 <= body.length; ) {
      const [code, size] = [this.#order.short(body, at), this.#order.short(body, at + 2)];
      if (code === 0) return;
      yield [code, body.subarray(at + 4, at + 4 + size)];
      at += 4 + padded(size);
    }
  }
}

function padded(size: number): number {
  return Math.ceil(size / 4) * 4;
}

function atLeast(size: number, body: Buffer): Buffer {
  if (body.length < size) throw new BrokenFile("a block is smaller than its content");
  return body;
}
