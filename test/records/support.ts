import { PayloadRecord } from "../../src/records/record.js";

export const RECEIVED = Date.parse("2026-03-02T08:15:04.120Z");

/** A record whose payload lies inside a larger buffer, as it does off the wire. */
export function recordOf(payload: Uint8Array, fields: Partial<PayloadRecord> = {}): PayloadRecord {
  const { tlc, payloadType, received, origin, published, sent, publisher, fault } = {
    tlc: "NLZH0023",
    payloadType: 1,
    received: RECEIVED,
    origin: RECEIVED - 59,
    published: RECEIVED - 30,
    sent: RECEIVED - 28,
    publisher: "1Ahfqq",
    ...fields,
  };
  const bytes = Buffer.concat([Buffer.alloc(3, 0xff), payload, Buffer.alloc(5, 0xff)]);
  return new PayloadRecord(
    tlc,
    payloadType,
    bytes,
    3,
    3 + payload.length,
    received,
    origin,
    published,
    sent,
    publisher,
    fault,
  );
}
