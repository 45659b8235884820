import type { StreamEvent } from "./event.js";
import { PayloadRecord } from "./record.js";

export type Item = PayloadRecord | StreamEvent;

/** What a source yields at a time: all that one read of a socket or a file gave, in order. */
export type Batch = readonly Item[];

export function isRecord(item: Item): item is PayloadRecord {
  return item instanceof PayloadRecord;
}
