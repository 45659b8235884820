import type { StreamEvent } from "./event.js";
import { PayloadRecord } from "./record.js";

export type Item = PayloadRecord | StreamEvent;

/** What a source yields at a time: all that one read of a socket or a file gave, in order. */
export type Batch = readonly Item[];

export function isRecord(item: Item): item is PayloadRecord {
  return item instanceof PayloadRecord;
}

/** UTC milliseconds, unless the item has no time that a date can hold. */
export function timeOf(item: Item): number | undefined {
  const time = isRecord(item) ? item.received : Date.parse(item.time);
  return time !== null && time >= 0 && time < 1e14 ? time : undefined;
}
