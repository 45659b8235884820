import { PayloadRecord } from "../records/record.js";

/** A record from a file that tells at most when a message was received and whose it is. All else stays unknown. */
export function plainRecord(
  bytes: Buffer,
  tlc: string | null = null,
  received: number | null = null,
  fault?: string,
): PayloadRecord {
  return new PayloadRecord(tlc, null, bytes, 0, bytes.length, received, null, null, null, null, fault);
}
