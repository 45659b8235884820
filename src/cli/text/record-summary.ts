import type { ChalkInstance } from "chalk";
import { plural, printable } from "../../kit/values/text.js";
import type { PayloadRecord } from "../../records/record.js";
import { summariseMessage } from "./message-summary.js";
import { summariseSignals } from "./signal-summary.js";

export interface Page {
  color: ChalkInstance;
  /** Infinite in a pipe. */
  width: number;
}

/** Summarises a record in one line. For a SPATEM, it names only the signal groups that `shows` accepts. */
export function summarise(record: PayloadRecord, { color, width }: Page, shows?: (group: string) => boolean): string {
  const { message, error } = record;
  if (error !== undefined) return color.red(`does not decode: ${printable(error)}`);
  if (!message) {
    const start = `${record.payload.toString("hex", 0, 8)}${record.size > 8 ? "…" : ""}`;
    return color.dim(`${plural(record.size, "byte")}, kept as hex: ${start}`);
  }
  const near = record.origin ?? record.received;
  return "spat" in message
    ? summariseSignals(message, near ?? Date.now(), color, Number.isFinite(width), shows)
    : printable(summariseMessage(message, near));
}
