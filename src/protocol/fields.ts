export const TIMESTAMP_SIZE = 8;
export const IDENTIFIER_SIZE = 8;

const TWO_TO_32 = 2 ** 32;

/** UTC milliseconds in eight bytes, as the signed integer that the service keeps them in. */
export function readTimestamp(bytes: Buffer, offset: number): number {
  return bytes.readInt32BE(offset) * TWO_TO_32 + bytes.readUInt32BE(offset + 4);
}

export function writeTimestamp(bytes: Buffer, offset: number, time: number): void {
  const high = Math.floor(time / TWO_TO_32);
  bytes.writeInt32BE(high, offset);
  bytes.writeUInt32BE(Math.floor(time) - high * TWO_TO_32, offset + 4);
}

/** Whether the text fits the identifier field. Any further rule is the service's to judge. */
export function isTlcIdentifier(text: string): boolean {
  return /^[\x21-\x7e]{1,8}$/.test(text);
}

/** A range of bytes as text. It should be ASCII; whatever else it is, each byte is kept. */
export function readText(bytes: Buffer, start: number, end: number): string {
  return bytes.toString("latin1", start, end);
}

export function readIdentifier(bytes: Buffer, offset: number, read = readText): string {
  let end = offset + IDENTIFIER_SIZE;
  while (end > offset && bytes[end - 1] === 0) end--;
  return read(bytes, offset, end);
}

export function writeIdentifier(bytes: Buffer, offset: number, identifier: string): void {
  if (!isTlcIdentifier(identifier)) {
    throw new RangeError(`${JSON.stringify(identifier)} is not a TLC identifier of 1 to 8 ASCII characters`);
  }
  bytes.fill(0, offset, offset + IDENTIFIER_SIZE).write(identifier, offset, "latin1");
}
