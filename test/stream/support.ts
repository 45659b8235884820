import { onTestFinished } from "vitest";
import { isRecord } from "../../src/records/batch.js";
import { subscribe } from "../../src/stream/subscription.js";
import { monitorFrame } from "../support/wire.js";

/** A payload that carries its number, padded to a size. */
export function numbered(number, size = 4) {
  const payload = Buffer.alloc(size);
  payload.writeUInt32BE(number);
  return monitorFrame("NLZH0023", payload);
}

export const upTo = (count) => Array.from({ length: count }, (_, number) => number);

/** Subscribes, and gathers what comes out from when `read` is called. */
export async function watching(client, options = {}) {
  const seen = { items: [], told: [], warnings: [] };
  const subscription = await subscribe(client, {
    ...(options.all ? {} : { tlcs: ["NLZH0023"] }),
    onEvent: (event) => seen.told.push(event),
    onWarning: (text) => seen.warnings.push(text),
    ...options,
  });
  onTestFinished(() => subscription.close());
  return {
    ...seen,
    subscription,
    /** Resolves with the error that ended it, if any. */
    read: async () => {
      try {
        for await (const batch of subscription) seen.items.push(...batch);
      } catch (error) {
        return error;
      }
    },
    records: () => seen.items.filter(isRecord),
    numbers: () => seen.items.filter(isRecord).map(({ payload }) => payload.readUInt32BE(0)),
    events: (name) => seen.items.filter((item) => !isRecord(item) && item.event === name),
  };
}
