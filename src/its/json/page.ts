import { type Phrase, WORD_SIZE } from "./phrase.js";
import { safeJson } from "./safe-json.js";

/**
 * Room for the largest staged message at 32 characters for each bit. That is several times what any layout can produce,
 * so writers need not check for room. Only the part that is used takes up memory.
 */
const PAGE_SIZE = 4 * 1024 * 1024;

const QUOTE = 0x22;
const MINUS = 0x2d;
const BACKSLASH = 0x5c;
const HEX_DIGITS = "0123456789abcdef";

/**
 * The page is the one scratch buffer in which JSON is put together. Each method writes at an offset, and returns the
 * offset after what it wrote. Methods store whole words, so the bytes beyond that offset are garbage. Copy the result
 * out of `bytes` before any `await`, since the next writer overwrites it.
 */
interface Page {
  readonly bytes: Buffer;
  readonly view: DataView;
  /** For each number under 1000: its digits in the high bytes, and how many they are in the low byte. */
  readonly digits: Int32Array;
  phrase(offset: number, phrase: Phrase): number;
  /** Three digits, with leading zeros. */
  triple(offset: number, value: number): number;
  /** A whole number from 0 to 999,999. */
  small(offset: number, value: number): number;
  /** Any safe integer. */
  integer(offset: number, value: number): number;
  hex(offset: number, byte: number): number;
  /** One ASCII character inside a string. */
  character(offset: number, code: number): number;
  /** A range of Latin-1 bytes as a string, in its quotes. */
  text(offset: number, source: Buffer, start: number, end: number): number;
  /** Any value, the slow way. */
  value(offset: number, value: unknown): number;
}

// V8 compiles a `const` buffer's address and size into the code, which saves a fifth of the time. The bundler turns a
// module's top-level constants into `var`, so these are declared in a function.
function createPage(): Page {
  const bytes = Buffer.allocUnsafeSlow(PAGE_SIZE);
  const view = new DataView(bytes.buffer);
  const triples = new Int32Array(1000);
  const digits = new Int32Array(1000);
  const pairs = new Uint16Array(256);
  // The bytes that need no escape in a string.
  const plain = new Uint8Array(256)
    .fill(1, 0x20, 0x7f)
    .fill(0, QUOTE, QUOTE + 1)
    .fill(0, BACKSLASH, BACKSLASH + 1);

  for (let value = 0; value < 1000; value++) {
    const padded = ((value / 100) << 24) | (((value / 10) % 10) << 16) | ((value % 10) << 8) | 0x30303000;
    const count = value < 10 ? 1 : value < 100 ? 2 : 3;
    triples[value] = padded;
    digits[value] = (padded << (24 - 8 * count)) | count;
  }
  for (let byte = 0; byte < 256; byte++) {
    pairs[byte] = (HEX_DIGITS.charCodeAt(byte >>> 4) << 8) | HEX_DIGITS.charCodeAt(byte & 15);
  }

  const phrase = (offset: number, { words, size }: Phrase): number => {
    for (let at = 0; at < words.length; at++) view.setFloat64(offset + at * WORD_SIZE, words[at] ?? 0, true);
    return offset + size;
  };

  const triple = (offset: number, value: number): number => {
    view.setInt32(offset, triples[value] ?? 0);
    return offset + 3;
  };

  const small = (offset: number, value: number): number => {
    const thousands = (value / 1000) | 0;
    const leading = digits[thousands || value] ?? 0;
    view.setInt32(offset, leading);
    const next = offset + (leading & 3);
    return thousands === 0 ? next : triple(next, value - thousands * 1000);
  };

  const sextet = (offset: number, value: number): number => {
    const thousands = (value / 1000) | 0;
    return triple(triple(offset, thousands), value - thousands * 1000);
  };

  const integer = (offset: number, value: number): number => {
    let at = offset;
    if (value < 0) view.setUint8(at++, MINUS);
    const size = Math.abs(value);
    if (size < 1e6) return small(at, size | 0);
    const millions = Math.floor(size / 1e6);
    const trillions = (millions / 1e6) | 0;
    const middle = (millions - trillions * 1e6) | 0;
    at = small(at, trillions || middle);
    if (trillions > 0) at = sextet(at, middle);
    return sextet(at, (size - millions * 1e6) | 0);
  };

  const hex = (offset: number, byte: number): number => {
    view.setUint16(offset, pairs[byte] ?? 0);
    return offset + 2;
  };

  const escaped = (offset: number, code: number): number =>
    offset + bytes.write(safeJson(String.fromCharCode(code)).slice(1, -1), offset);

  const character = (offset: number, code: number): number => {
    if (plain[code] === 0) return escaped(offset, code);
    view.setUint8(offset, code);
    return offset + 1;
  };

  const value = (offset: number, json: unknown): number => offset + bytes.write(safeJson(json), offset);

  const text = (offset: number, source: Buffer, start: number, end: number): number => {
    let at = offset;
    view.setUint8(at++, QUOTE);
    for (let index = start; index < end; index++) {
      const code = source[index] ?? 0;
      if (plain[code] === 0) return value(offset, source.toString("latin1", start, end));
      view.setUint8(at++, code);
    }
    view.setUint8(at, QUOTE);
    return at + 1;
  };

  return { bytes, view, digits, phrase, triple, small, integer, hex, character, text, value };
}

export const page = createPage();
