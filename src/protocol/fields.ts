export const TIMESTAMP_SIZE = 8;
export const IDENTIFIER_SIZE = 8;

const TWO_TO_32 = 2 ** 32;

/** Reads a timestamp: UTC milliseconds as a signed 64-bit integer. */
export function readTimestamp(bytes: Buffer, offset: number): number {
  return readWord(bytes, offset) * TWO_TO_32 + (readWord(bytes, offset + 4) >>> 0);
}

/** `readInt32BE` without its checks, which cost more than the reading. The caller has checked the length. */
function readWord(bytes: Buffer, offset: number): number {
  return (
    ((bytes[offset] ?? 0) << 24) |
    ((bytes[offset + 1] ?? 0) << 16) |
    ((bytes[offset + 2] ?? 0) << 8) |
    (bytes[offset + 3] ?? 0)
  );
}

export function writeTimestamp(bytes: Buffer, offset: number, time: number): void {
  const high = Math.floor(time / TWO_TO_32);
  bytes.writeInt32BE(high, offset);
  bytes.writeUInt32BE(Math.floor(time) - high * TWO_TO_32, offset + 4);
}

/** Whether the text fits the identifier field. Any stricter rule is left to the service. */
export function isTlcIdentifier(text: string): boolean {
  return /^[\x21-\x7e]{1,8}$/.test(text);
}

/**
 * The position of a text in a buffer. Making a string is the slowest part of reading a datagram, so it is done only on
 * demand.
 */
export interface TextRange {
  readonly start: number;
  readonly end: number;
}

/** Reads text that should be ASCII. It decodes as Latin-1, so that no other byte is lost. */
export function readText(bytes: Buffer, { start, end }: TextRange): string {
  return bytes.toString("latin1", start, end);
}

/** The identifier in the field at `start`, without its padding. */
export function identifierAt(bytes: Buffer, start: number): TextRange {
  let end = start + IDENTIFIER_SIZE;
  while (end > start && bytes[end - 1] === 0) end--;
  return { start, end };
}

export function writeIdentifier(bytes: Buffer, offset: number, identifier: string): void {
  if (!isTlcIdentifier(identifier)) {
    throw new RangeError(`${JSON.stringify(identifier)} is not a TLC identifier of 1 to 8 ASCII characters`);
  }
  bytes.fill(0, offset, offset + IDENTIFIER_SIZE).write(identifier, offset, "latin1");
}
