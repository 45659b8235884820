import { readTimestamp, type TextRange, TIMESTAMP_SIZE, writeTimestamp } from "./fields.js";

/** The payload type of the envelope in which a monitor session receives each payload. */
export const MONITOR_PAYLOAD_TYPE = 0xf0;

const LENGTH_SIZE = 4;
const FIXED_SIZE = LENGTH_SIZE + 2 * TIMESTAMP_SIZE + 1;

export interface EnvelopeHeader {
  /** The publishing session's token; empty when the exchange resent a payload that it had kept. */
  publisher: string;
  published: number;
  sent: number;
  payloadType: number;
}

export interface Envelope extends Omit<EnvelopeHeader, "publisher"> {
  publisher: TextRange;
  /** Where the original payload begins. It runs to the end of the datagram. */
  payloadStart: number;
}

/** The envelope that fills `bytes` from `start` to `end`, or the reason why it is malformed. */
export function decodeEnvelope(bytes: Buffer, start: number, end: number): Envelope | string {
  const room = end - start - FIXED_SIZE;
  if (room < 0) return `the monitor envelope has ${end - start} bytes, and needs at least ${FIXED_SIZE}`;
  const length = bytes.readUInt32BE(start);
  if (length > room) return `the monitor envelope announces a token of ${length} bytes, and has room for ${room}`;
  const times = start + LENGTH_SIZE + length;
  return {
    publisher: { start: start + LENGTH_SIZE, end: times },
    published: readTimestamp(bytes, times),
    sent: readTimestamp(bytes, times + TIMESTAMP_SIZE),
    payloadType: bytes.readUInt8(times + 2 * TIMESTAMP_SIZE),
    payloadStart: start + FIXED_SIZE + length,
  };
}

export function encodeEnvelope(header: EnvelopeHeader, payload: Uint8Array): Buffer {
  const { length } = header.publisher;
  const bytes = Buffer.allocUnsafe(FIXED_SIZE + length + payload.length);
  bytes.writeUInt32BE(length, 0);
  bytes.write(header.publisher, LENGTH_SIZE, "latin1");
  const times = LENGTH_SIZE + length;
  writeTimestamp(bytes, times, header.published);
  writeTimestamp(bytes, times + TIMESTAMP_SIZE, header.sent);
  bytes[times + 2 * TIMESTAMP_SIZE] = header.payloadType;
  bytes.set(payload, FIXED_SIZE + length);
  return bytes;
}
