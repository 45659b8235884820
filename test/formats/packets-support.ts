// Packets and capture files, written out from the specifications of their layers.
import { hex } from "../support/wire.js";

const join = (...parts: (Buffer | string)[]) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? hex(part) : part)));
const short = (value: number) => value.toString(16).padStart(4, "0");
const zeros = (count: number) => Buffer.alloc(count);

const PORTS = { 1: 2002, 2: 2001, 4: 2004, 5: 2003, 6: 2006, 9: 2007, 10: 2008 };
export const btp = (message: Buffer) => join(short(PORTS[message[1]] ?? 2004), "0000", message);

/** The common header, then that of a single-hop broadcast (50) or a broadcast to a circle (40). */
export const common = (message: Buffer, type = "50") =>
  join("20", type, "0080", short(message.length + 4), "0100", zeros(type === "50" ? 28 : 44), btp(message));
export const geonet = (message: Buffer, type = "50") => join("11001a01", common(message, type));

/** IEEE 1609.2 signed data: the payload, a header with the application, a certificate's digest and a signature. */
export const signedData = (content: Buffer) =>
  join(
    "03810040 0380",
    content.length < 128 ? Buffer.of(content.length) : `82${short(content.length)}`,
    content,
    "000124",
    "80",
    Buffer.alloc(8, 7),
    "8080",
    Buffer.alloc(64, 9),
  );
export const signed = (message: Buffer) => join("12001a01", signedData(common(message)));

/** TS 103 097 version 1.2: one header field with the time, the signed payload, and a trailer with the signature. */
export const olderSigned = (message: Buffer) =>
  join(
    "12001a01",
    "02 09 00",
    zeros(8),
    "01",
    short(0x8000 | common(message).length),
    common(message),
    "43 01 00 00",
    Buffer.alloc(64, 9),
  );

const MACS = "ffffffffffff 0a0000000001";
export const ethernet = (content: Buffer, type = "8947") => join(MACS, type, content);
export const wifi = (content: Buffer, type = "8947") =>
  join("8800 0000", MACS, "ffffffffffff 0000 0000", "aaaa03000000", type, content);
/** With the flag that says that the frame ends in its checksum. */
export const radiotap = (frame: Buffer) => join("0000 0c00 02000000 10000000", frame, "deadbeef");
export const udp = (content: Buffer, port = 47101) =>
  join(short(port), short(port), short(content.length + 8), "0000", content);
export const ipv4 = (content: Buffer, { protocol = "11", place = 0 } = {}) =>
  join("4500", short(content.length + 20), "0001", short(place), "40", protocol, "0000 7f000001 7f000001", content);
export const ipv6 = (content: Buffer) => join("60000000", short(content.length), "1140", zeros(32), content);
export const cooked = (content: Buffer) => join("0000 0001 0006", zeros(8), "8947", content);
export const cooked2 = (content: Buffer) => join("8947", zeros(18), content);

/** Each wrapping that tshark unwraps too, with its link type. */
export const WRAPPINGS: [name: string, linkType: number, wrap: (message: Buffer) => Buffer][] = [
  ["Ethernet", 1, (message) => ethernet(geonet(message))],
  ["a VLAN and an area broadcast", 1, (message) => ethernet(geonet(message, "40"), "8100 0005 8947")],
  ["a signature", 1, (message) => ethernet(signed(message))],
  ["the older signature", 1, (message) => ethernet(olderSigned(message))],
  ["802.11", 105, (message) => wifi(geonet(message))],
  ["radiotap with a checksum", 127, (message) => radiotap(wifi(signed(message)))],
  ["Linux's any interface", 113, (message) => cooked(geonet(message))],
  ["its second version", 276, (message) => cooked2(geonet(message))],
  ["Ethernet inside UDP", 1, (message) => ethernet(ipv4(udp(ethernet(geonet(message)))), "0800")],
  ["UDP over raw IPv6", 101, (message) => ipv6(udp(message, 47102))],
];

export const timeOfPacket = (index: number) => Date.UTC(2026, 2, 2, 8, 15) + index * 101;

function numbers(isBig: boolean) {
  return (size: number, ...values: number[]) =>
    join(
      ...values.map((value) => {
        const bytes = Buffer.alloc(size);
        bytes[isBig ? "writeUIntBE" : "writeUIntLE"](value, 0, size);
        return bytes;
      }),
    );
}

export function pcap(
  packets: Buffer[],
  { linkType = 1, isBig = false, nano = false, keeps = 65_535, timeOf = timeOfPacket } = {},
) {
  const n = numbers(isBig);
  const records = packets.map((packet, index) => {
    const [time, kept] = [timeOf(index), packet.subarray(0, keeps)];
    return join(
      n(4, Math.floor(time / 1000), (time % 1000) * (nano ? 1e6 : 1e3) + 999, kept.length, packet.length),
      kept,
    );
  });
  return Buffer.concat([n(4, nano ? 0xa1b23c4d : 0xa1b2c3d4), n(2, 2, 4), n(4, 0, 0, keeps, linkType), ...records]);
}

/** With times in nanoseconds, and a block of statistics that a reader must skip. */
export function pcapng(packets: Buffer[], { linkType = 1, isBig = false } = {}) {
  const n = numbers(isBig);
  const block = (type: number, ...parts: (Buffer | string)[]) => {
    const body = join(...parts);
    const size = 12 + Math.ceil(body.length / 4) * 4;
    return join(n(4, type, size), body, zeros(size - 12 - body.length), n(4, size));
  };
  const blocks = packets.map((packet, index) => {
    const ticks = BigInt(timeOfPacket(index)) * 1_000_000n + 999_999n;
    return block(6, n(4, 0, Number(ticks >> 32n), Number(ticks & 0xffffffffn), packet.length, packet.length), packet);
  });
  return join(
    block(0x0a0d0d0a, n(4, 0x1a2b3c4d), n(2, 1, 0), "ffffffffffffffff"),
    block(1, n(2, linkType, 0), n(4, 0), n(2, 9, 1), "09000000", zeros(4)),
    block(5, zeros(12)),
    ...blocks,
  );
}
