import { DatagramType, decodeDatagram, PAYLOAD_HEADER_SIZE } from "../protocol/datagram.js";
import { decodeEnvelope, MONITOR_PAYLOAD_TYPE } from "../protocol/envelope.js";
import { IDENTIFIER_SIZE, identifierAt, readTimestamp } from "../protocol/fields.js";
import { HEADER_SIZE } from "../protocol/frame.js";
import type { Item } from "../records/batch.js";
import { PayloadRecord } from "../records/record.js";

/**
 * Payload frames that follow each other in one read. They become records only when the reader is ready for them, so
 * a backlog costs its bytes and little more.
 */
export class PayloadRun {
  constructor(
    readonly bytes: Buffer,
    /** Where the first datagram begins, after its frame's header. */
    readonly start: number,
    public end: number,
    readonly received: number,
    readonly soleTlc: string | null,
  ) {}

  get size(): number {
    return this.end - this.start;
  }

  appendRecordsTo(items: Item[]): void {
    const { bytes } = this;
    for (let start = this.start; start < this.end; ) {
      const end = start + bytes.readUInt16BE(start - 2);
      items.push(this.#record(start, end));
      start = end + HEADER_SIZE;
    }
  }

  /** Reads the same fields as `decodeDatagram`, but makes no objects on the way, because this runs for every payload. */
  #record(start: number, end: number): PayloadRecord {
    const { bytes, received } = this;
    const namesTlc = bytes[start] === DatagramType.payloadWithTlc;
    const header = start + 1 + (namesTlc ? IDENTIFIER_SIZE : 0);
    const body = header + PAYLOAD_HEADER_SIZE;
    if (body > end) return this.#cutDatagram(start, end, namesTlc && header <= end);

    const tlc = namesTlc ? identifierAt(bytes, start + 1) : this.soleTlc;
    const type = bytes.readUInt8(header);
    const origin = readTimestamp(bytes, header + 1);
    const envelope = type === MONITOR_PAYLOAD_TYPE ? decodeEnvelope(bytes, body, end) : undefined;
    if (typeof envelope !== "object") {
      return new PayloadRecord(tlc, type, bytes, body, end, received, origin, null, null, null, envelope);
    }
    const { payloadType, payloadStart, published, sent, publisher } = envelope;
    return new PayloadRecord(tlc, payloadType, bytes, payloadStart, end, received, origin, published, sent, publisher);
  }

  #cutDatagram(start: number, end: number, hasIdentifier: boolean): PayloadRecord {
    const tlc = hasIdentifier ? identifierAt(this.bytes, start + 1) : this.soleTlc;
    const datagram = decodeDatagram(this.bytes, start, end);
    const fault = datagram.type === "malformed" ? datagram.reason : undefined;
    return new PayloadRecord(tlc, null, this.bytes, start, end, this.received, null, null, null, null, fault);
  }
}
