// The layers of ITS-G5: GeoNetworking (EN 302 636-4-1), its security envelope (TS 103 097) and BTP (EN 302 636-5-1).
import { startsAsMessage } from "../../its/message.js";
import { type Descent, J2735, MALFORMED, SIGNED } from "./layer.js";

/** The size of the header that follows the common one, by header type and subtype. */
const EXTENDED_HEADER_SIZES: Readonly<Record<number, number>> = {
  32: 48,
  48: 44,
  49: 44,
  50: 44,
  64: 44,
  65: 44,
  66: 44,
  80: 28,
  81: 28,
};
const WITHOUT_PAYLOAD: Readonly<Record<number, string>> = {
  1: "GeoNetworking beacon",
  6: "GeoNetworking location service",
};
const COMMON_HEADER_SIZE = 8;
const BTP_SIZE = 4;
const MOST_SIGNATURES = 4;

const J2735_MESSAGES: Readonly<Record<number, string>> = {
  18: "MAP",
  19: "SPaT",
  20: "BSM",
  28: "RTCM",
  29: "SRM",
  30: "SSM",
  31: "TIM",
  32: "PSM",
};

export function geoNetworking(bytes: Buffer, descent: Descent): Buffer | string {
  const [version, next] = [bytes.readUInt8(0) >> 4, bytes.readUInt8(0) & 0x0f];
  if (version > 1 || (next !== 1 && next !== 2)) return MALFORMED;
  descent.layers.push("GeoNetworking");
  return (next === 1 ? commonHeader : secured)(bytes.subarray(4), descent);
}

export function commonHeader(bytes: Buffer, descent: Descent): Buffer | string {
  if (!descent.layers.includes("GeoNetworking")) descent.layers.push("GeoNetworking");
  const [next, type] = [bytes.readUInt8(0) >> 4, bytes.readUInt8(1)];
  const extended = EXTENDED_HEADER_SIZES[type];
  if (extended === undefined) return WITHOUT_PAYLOAD[type >> 4] ?? MALFORMED;
  if (next !== 1 && next !== 2) return "GeoNetworking without BTP";
  // The stated length leaves out a checksum or padding at the end of the frame.
  const start = COMMON_HEADER_SIZE + extended;
  return btp(bytes.subarray(start, start + bytes.readUInt16BE(4)), descent);
}

export function btp(bytes: Buffer, descent: Descent): Buffer | string {
  descent.layers.push("BTP");
  const [port, content] = [bytes.readUInt16BE(0), bytes.subarray(BTP_SIZE)];
  // Ports from 2001 up are those of the ETSI messages, of which tlex decodes some and keeps the others as bytes.
  const isMessage = (port > 2000 && port < 2100) || startsAsMessage(content);
  return j2735Name(content) ?? (isMessage ? content : "BTP to another port");
}

/** Finds the content of a signed packet. The signature, which follows it, is not read. */
export function secured(bytes: Buffer, descent: Descent): Buffer | string {
  const content = bytes[0] === 2 ? olderEnvelope(bytes, descent) : envelope(bytes, descent);
  if (typeof content === "string") return content;
  return j2735Name(content) ?? (startsAsMessage(content) ? content : commonHeader(content, descent));
}

/** IEEE 1609.2 in octet encoding: version 3, then plain data, or signed data that holds another envelope. */
function envelope(bytes: Buffer, descent: Descent): Buffer | string {
  for (let at = 0; at <= 4 * MOST_SIGNATURES && bytes[at] === 3; at += 4) {
    const kind = bytes.readUInt8(at + 1);
    if (kind === 0x82) return "encrypted";
    if (kind === 0x80) {
      const first = bytes.readUInt8(at + 2);
      const lengthBytes = first < 0x80 ? 0 : first & 0x7f;
      const start = at + 3 + lengthBytes;
      return bytes.subarray(start, start + (lengthBytes ? bytes.readUIntBE(at + 3, lengthBytes) : first));
    }
    const hasData = (bytes.readUInt8(at + 3) & 0x40) !== 0;
    if (kind !== 0x81 || !hasData) break;
    if (at === 0) descent.layers.push(SIGNED);
  }
  return MALFORMED;
}

/** The envelope of TS 103 097 version 1.2: header fields, a type and the payload, the first and last behind a length. */
function olderEnvelope(bytes: Buffer, descent: Descent): Buffer | string {
  const vector = (at: number): [start: number, end: number] => {
    // The number of leading ones tells how many more bytes the length has.
    const size = Math.clz32(~(bytes.readUInt8(at) << 24)) + 1;
    return [at + size, at + size + (bytes.readUIntBE(at, size) % 2 ** (7 * size))];
  };
  const [, headersEnd] = vector(1);
  const type = bytes.readUInt8(headersEnd);
  if (type > 1) return type === 2 || type === 4 ? "encrypted" : MALFORMED;
  if (type === 1) descent.layers.push(SIGNED);
  return bytes.subarray(...vector(headersEnd + 1));
}

/** The name of an American message, which is a two-byte id and a length that covers exactly the rest. */
export function j2735Name(bytes: Buffer): string | undefined {
  const name = bytes.length > 4 && bytes[0] === 0 ? J2735_MESSAGES[bytes.readUInt8(1)] : undefined;
  if (!name) return undefined;
  const size = bytes.readUInt8(2) < 0x80 ? 3 + bytes.readUInt8(2) : 4 + (bytes.readUInt16BE(2) & 0x3fff);
  return size === bytes.length ? `${J2735} ${name}` : undefined;
}
