import { type Batch, isRecord } from "./batch.js";
import type { PayloadRecord } from "./record.js";

const SECTION_HEADER = 0x0a0d0d0a;
const INTERFACE_DESCRIPTION = 1;
const ENHANCED_PACKET = 6;

const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const OPTION_COMMENT = 1;
const OPTION_INTERFACE_NAME = 2;
const OPTION_APPLICATION = 4;
const OPTION_TIME_RESOLUTION = 9;
const MAX_OPTION_SIZE = 0xffff;
const MILLISECONDS = Buffer.of(3);

/** Wireshark's "exported PDU": each packet begins with tags, one of which names its dissector. */
const LINK_TYPE = 252;
const AS_ITS = dissectorTags("its\0");
const AS_DATA = dissectorTags("data");

/** The start of a pcapng file or stream, to be followed by any number of `pcapngPackets`. */
export function pcapngHeader(): Buffer {
  // Version 1.0, and a section length of -1 because a stream does not know it.
  const section = block(SECTION_HEADER, [
    words(BYTE_ORDER_MAGIC, 1, 0xffff_ffff, 0xffff_ffff),
    option(OPTION_APPLICATION, Buffer.from("tlex")),
  ]);
  const description = block(INTERFACE_DESCRIPTION, [
    words(LINK_TYPE, 0),
    option(OPTION_INTERFACE_NAME, Buffer.from("tlex")),
    option(OPTION_TIME_RESOLUTION, MILLISECONDS),
  ]);
  return Buffer.concat([section, description]);
}

/** A packet for each record, stamped with the time of receipt and with its TLC as the comment. Events are left out. */
export function pcapngPackets(batch: Batch): Buffer {
  return Buffer.concat(batch.filter(isRecord).map(packet));
}

function packet(record: PayloadRecord): Buffer {
  const data = Buffer.concat([record.type === "UNKNOWN" ? AS_DATA : AS_ITS, record.payload]);
  const time = Math.max(0, record.received ?? 0);
  const comments = [record.tlc, record.fault].filter((comment) => typeof comment === "string");
  return block(ENHANCED_PACKET, [
    words(0, time / 2 ** 32, time, data.length, data.length),
    padded(data),
    ...comments.map((comment) =>
      option(OPTION_COMMENT, Buffer.from(escapeControls(comment)).subarray(0, MAX_OPTION_SIZE)),
    ),
  ]);
}

/** tshark prints a comment to the terminal as it is, so control characters are written as visible escapes. */
function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A block around its parts, the last of which are options: a zero word ends them. */
function block(type: number, parts: Buffer[]): Buffer {
  const size = parts.reduce((sum, part) => sum + part.length, 16);
  return Buffer.concat([words(type, size), ...parts, words(0, size)]);
}

function option(code: number, value: Buffer): Buffer {
  return padded(Buffer.concat([words((value.length << 16) | code), value]));
}

/** Tag 12 with a name of four bytes, and the tag that ends the list. Tags are big-endian in any section. */
function dissectorTags(name: string): Buffer {
  return Buffer.concat([Buffer.of(0, 12, 0, 4), Buffer.from(name), Buffer.alloc(4)]);
}

function padded(bytes: Buffer): Buffer {
  return bytes.length % 4 === 0 ? bytes : Buffer.concat([bytes], (bytes.length + 3) & ~3);
}

/** Little-endian, because Wireshark reads a pipe only in the byte order of its own machine. */
function words(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(values.length * 4);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value >>> 0, index * 4);
  return bytes;
}
