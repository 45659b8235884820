import {
  IDENTIFIER_SIZE,
  identifierAt,
  readText,
  readTimestamp,
  TIMESTAMP_SIZE,
  writeIdentifier,
  writeTimestamp,
} from "./fields.js";
import { allocateFrame, HEADER_SIZE } from "./frame.js";

export const DatagramType = {
  keepAlive: 0x00,
  token: 0x01,
  bye: 0x02,
  reconnect: 0x03,
  payload: 0x04,
  payloadWithTlc: 0x05,
  timestampsRequest: 0x06,
  timestampsResponse: 0x07,
} as const;

export interface PayloadDatagram {
  type: "payload";
  /** `null` in a singleplex session (0x04), where the session itself names the TLC. */
  tlc: string | null;
  payloadType: number;
  origin: number;
  payload: Uint8Array;
}

export type Datagram =
  | { type: "keepAlive" }
  | { type: "token"; token: string }
  | { type: "bye"; reason: string }
  | { type: "reconnect" }
  | PayloadDatagram
  | { type: "timestampsRequest"; t0: number }
  | { type: "timestampsResponse"; t0: number; t1: number; t2: number };

/** A datagram of an unknown type, or one too short for its type. Its frame was valid, so reading can go on. */
export interface UnreadableDatagram {
  type: "unknown" | "malformed";
  reason: string;
}

/** The payload type byte and the origin timestamp. */
export const PAYLOAD_HEADER_SIZE = 1 + TIMESTAMP_SIZE;

const MINIMUM_SIZES: Readonly<Record<number, number>> = {
  [DatagramType.payload]: 1 + PAYLOAD_HEADER_SIZE,
  [DatagramType.payloadWithTlc]: 1 + IDENTIFIER_SIZE + PAYLOAD_HEADER_SIZE,
  [DatagramType.timestampsRequest]: 1 + TIMESTAMP_SIZE,
  [DatagramType.timestampsResponse]: 1 + 3 * TIMESTAMP_SIZE,
};

/** Reads the datagram in `bytes` from `start` to `end`. A payload is a view of those bytes, not a copy. */
export function decodeDatagram(bytes: Buffer, start: number, end: number): Datagram | UnreadableDatagram {
  const type = bytes.readUInt8(start);
  const body = start + 1;
  const minimum = MINIMUM_SIZES[type] ?? 1;
  if (end - start < minimum) {
    return { type: "malformed", reason: `datagram 0x0${type} has ${end - start} bytes, and needs at least ${minimum}` };
  }
  switch (type) {
    case DatagramType.keepAlive:
      return { type: "keepAlive" };
    case DatagramType.token:
      return { type: "token", token: bytes.toString("latin1", body, end) };
    case DatagramType.bye:
      return { type: "bye", reason: bytes.toString("latin1", body, end) };
    case DatagramType.reconnect:
      return { type: "reconnect" };
    case DatagramType.payload:
      return decodePayload(null, bytes, body, end);
    case DatagramType.payloadWithTlc:
      return decodePayload(readText(bytes, identifierAt(bytes, body)), bytes, body + IDENTIFIER_SIZE, end);
    case DatagramType.timestampsRequest:
      return { type: "timestampsRequest", t0: readTimestamp(bytes, body) };
    case DatagramType.timestampsResponse:
      return {
        type: "timestampsResponse",
        t0: readTimestamp(bytes, body),
        t1: readTimestamp(bytes, body + TIMESTAMP_SIZE),
        t2: readTimestamp(bytes, body + 2 * TIMESTAMP_SIZE),
      };
    default:
      return { type: "unknown", reason: `datagram type 0x${bytes.toString("hex", start, body)} is not specified` };
  }
}

function decodePayload(tlc: string | null, bytes: Buffer, start: number, end: number): PayloadDatagram {
  return {
    type: "payload",
    tlc,
    payloadType: bytes.readUInt8(start),
    origin: readTimestamp(bytes, start + 1),
    payload: bytes.subarray(start + PAYLOAD_HEADER_SIZE, end),
  };
}

/** Encodes a datagram in its frame, ready for the socket. Throws a `RangeError` if it is too large for a frame. */
export function encodeFrame(datagram: Datagram): Buffer {
  switch (datagram.type) {
    case "keepAlive":
    case "reconnect":
      return frameOf(DatagramType[datagram.type], 0);
    case "token":
      return textFrame(DatagramType.token, datagram.token);
    case "bye":
      return textFrame(DatagramType.bye, datagram.reason);
    case "payload":
      return payloadFrame(datagram);
    case "timestampsRequest":
      return timestampsFrame(DatagramType.timestampsRequest, [datagram.t0]);
    case "timestampsResponse":
      return timestampsFrame(DatagramType.timestampsResponse, [datagram.t0, datagram.t1, datagram.t2]);
  }
}

const BODY = HEADER_SIZE + 1;

function frameOf(type: number, bodySize: number): Buffer {
  const frame = allocateFrame(1 + bodySize);
  frame[HEADER_SIZE] = type;
  return frame;
}

function textFrame(type: number, text: string): Buffer {
  const frame = frameOf(type, text.length);
  frame.write(text.replace(/[^\x20-\x7e]/g, "?"), BODY, "latin1");
  return frame;
}

function timestampsFrame(type: number, times: readonly number[]): Buffer {
  const frame = frameOf(type, times.length * TIMESTAMP_SIZE);
  for (const [index, time] of times.entries()) writeTimestamp(frame, BODY + index * TIMESTAMP_SIZE, time);
  return frame;
}

function payloadFrame({ tlc, payloadType, origin, payload }: PayloadDatagram): Buffer {
  const identifierSize = tlc === null ? 0 : IDENTIFIER_SIZE;
  const type = tlc === null ? DatagramType.payload : DatagramType.payloadWithTlc;
  const frame = frameOf(type, identifierSize + PAYLOAD_HEADER_SIZE + payload.length);
  if (tlc !== null) writeIdentifier(frame, BODY, tlc);
  const header = BODY + identifierSize;
  frame[header] = payloadType;
  writeTimestamp(frame, header + 1, origin);
  frame.set(payload, header + PAYLOAD_HEADER_SIZE);
  return frame;
}
