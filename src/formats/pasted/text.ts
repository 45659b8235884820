import { UsageError } from "../../kit/errors.js";
import { type Line, OVERLONG } from "../../kit/input/lines.js";
import { formatSize } from "../../kit/values/numbers.js";
import { quote } from "../../kit/values/text.js";
import { MAX_DATAGRAM_SIZE } from "../../protocol/frame.js";
import { isRecord } from "../../records/batch.js";
import type { PayloadRecord } from "../../records/record.js";
import { locateDamage } from "../capture/json-place.js";
import { DamagedLine, LONGEST_LINE, parseLine } from "../capture/line.js";
import { SIGNED } from "../packets/layer.js";
import { unwrapPacket } from "../packets/pasted.js";
import { plainRecord } from "../record.js";

/** A pasted message, or the error that says why the text is not one. */
export type Given = PayloadRecord | UsageError;

/** Names the place of a text for an error. `below` moves that place so many lines down. */
export type Place = (below?: number) => string;

const HINT = "Give one message a line, as hex, base64 or JSON.";
/** A message starts with its protocol version, which is far below any character of text. */
export const HIGHEST_VERSION = 8;
const SHORTEST_MESSAGE = 6;

/** The digits of hex as people paste it: with spaces, colons, commas, dashes, `0x` or `\x`. */
export function hexDigits(text: string): string {
  const groups = text
    .split(/[\s:,;-]+|\\x/i)
    .map((group) => group.replace(/^0x([0-9a-f])$/i, "0$1").replace(/0x/gi, ""));
  return groups.join("");
}

function parseBytes(text: string): Buffer {
  const inner = text.replace(/^["'“‘[]+|["'”’\],;]+$/g, "");
  const digits = hexDigits(inner);
  const stray = /[^0-9a-f]/i.exec(digits);
  if (!stray && digits.length % 2 === 1) throw new DamagedLine(`it has an odd number of hex digits (${digits.length})`);
  if (!stray && digits) return Buffer.from(digits, "hex");
  const letters = inner.replace(/\s/g, "");
  const bytes = /^[\w+/-]+={0,2}$/.test(letters) ? Buffer.from(letters, "base64") : Buffer.alloc(0);
  // Almost any word is base64, so it counts only if it could be a message or has one inside.
  if (bytes.length >= SHORTEST_MESSAGE && (bytes.readUInt8(0) <= HIGHEST_VERSION || unwrapPacket(bytes))) return bytes;
  throw new DamagedLine(
    `it is neither the base64 of a message nor hex${stray ? `, which has no ${quote(stray[0])}` : ""}`,
  );
}

/** Hex, base64, a message in its JSON form, or a line of a capture. An event, a comment or an empty line gives nothing. */
export function parseText(line: Line, place: Place): Given[] {
  const text = line === OVERLONG ? "" : line.trim();
  try {
    if (line === OVERLONG) throw new DamagedLine(`it is longer than ${formatSize(LONGEST_LINE)}`);
    if (/^($|#|```|\/\/ )/.test(text)) return [];
    if (/^(\{|\[\s*[[{])/.test(text)) return [parseLine(text) ?? []].flat().filter(isRecord);
    const bytes = parseBytes(text);
    if (bytes.length <= MAX_DATAGRAM_SIZE) return [plainRecord(bytes)];
    throw new DamagedLine(`it has ${bytes.length} bytes, and a frame holds ${MAX_DATAGRAM_SIZE}`);
  } catch (error) {
    if (!(error instanceof DamagedLine)) throw error;
    const { below, reason } = locateDamage(text.startsWith("{") ? text : "", error);
    return [new UsageError(`${place(below)} is not a message: ${reason}`, { hint: HINT })];
  }
}

/** The message inside bytes that were pasted with the packet around them. Any other record is given back as it is. */
export function unwrapped(record: PayloadRecord, note: (text: string) => void): PayloadRecord {
  const isPasted = record.received === null && record.tlc === null && record.fault === undefined;
  const found = isPasted && !record.message ? unwrapPacket(record.payload) : undefined;
  if (!found) return record;
  const { content, layers } = found;
  if (typeof content === "string") {
    // Like any message of a type that we have no layout for, it is kept as bytes and is no failure.
    note(`This is ${content}, the American standard. tlex decodes only ETSI messages, so it is kept as hex.`);
    return record;
  }
  const inner = plainRecord(content);
  const caveat = layers.includes(SIGNED) ? " Signatures are not verified." : "";
  note(`Took the ${inner.type} out of a packet with ${layers.join(", ")}.${caveat}`);
  return inner;
}
