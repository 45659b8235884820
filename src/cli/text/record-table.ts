import type { ChalkInstance } from "chalk";
import wrap from "wrap-ansi";
import { textWidth } from "../../kit/output/width.js";
import { formatDuration } from "../../kit/values/duration.js";
import { plural, printable } from "../../kit/values/text.js";
import { formatClock } from "../../kit/values/time.js";
import { type Item, isRecord } from "../../records/batch.js";
import type { PayloadRecord, RecordOptions } from "../../records/record.js";
import { describeEvent } from "./event.js";
import { summariseMessage } from "./message-summary.js";
import { summariseSignals } from "./signal-summary.js";

const SLOW_MS = 1000;
const LEAST_SUMMARY_WIDTH = 30;

export interface Page {
  color: ChalkInstance;
  /** Infinite in a pipe. */
  width: number;
}

function columns(time: string, tlc: string, type: string, latency: string, size: string): string[] {
  return [time.padEnd(12), tlc.padEnd(8), type.padEnd(7), latency.padStart(7), size.padStart(4)];
}

const HEADER = `${columns("TIME", "TLC", "TYPE", "LATENCY", "SIZE").join(" ")}  `;

export function tableHeader({ color }: Page): string {
  return `${color.bold(`${HEADER}SUMMARY`)}\n`;
}

/** A row of the stream table. A terminal wraps its summary under itself, so that no signal group is cut off. */
export function tableRow(item: Item, options: RecordOptions, page: Page): string {
  const { color } = page;
  if (!isRecord(item)) {
    const style = item.event === "gap" || item.event === "behind" ? color.yellow : color.dim;
    return `${style(`${formatClock(Date.parse(item.time))} -- ${printable(describeEvent(item))}`)}\n`;
  }
  const { received, latencyMs } = item;
  const delay = item.resent ? "resent" : latencyMs === null ? "-" : formatDuration(latencyMs).replace(" ", "");
  const [time = "", tlc, type = "", latency = "", size] = columns(
    received === null ? "-" : formatClock(received),
    printable(item.tlc ?? "-"),
    item.type,
    delay,
    String(item.size),
  );
  const isSlow = latencyMs !== null && Math.abs(latencyMs) > SLOW_MS;
  const cells = [
    color.dim(time),
    tlc,
    item.type === "SPATEM" ? type : color.cyan(type),
    isSlow ? color.yellow(latency) : latency,
    size,
  ];
  const hex = options.raw || !options.decode ? item.payload.toString("hex") : "";
  const summary = [options.decode && summarise(item, page), hex].filter(Boolean).join(" ").trimEnd();
  return `${cells.join(" ")}  ${hanging(summary, page.width)}\n`;
}

/** One line on what a record holds. */
export function summarise(record: PayloadRecord, { color, width }: Page): string {
  const { message, error } = record;
  if (error !== undefined) return color.red(`does not decode: ${printable(error)}`);
  if (!message)
    return color.dim(
      `${plural(record.size, "byte")}, kept as hex: ${record.payload.toString("hex", 0, 8)}${record.size > 8 ? "…" : ""}`,
    );
  const near = record.origin ?? record.received ?? Date.now();
  return "spat" in message
    ? summariseSignals(message, near, color, Number.isFinite(width))
    : printable(summariseMessage(message, near));
}

function hanging(summary: string, width: number): string {
  const room = width - HEADER.length;
  if (textWidth(summary) <= room) return summary;
  const indent = room >= LEAST_SUMMARY_WIDTH ? HEADER.length : 2;
  const lineStart = `\n${" ".repeat(indent)}`;
  const lines = wrap(summary, Math.max(1, width - indent), { hard: true }).replaceAll("\n", lineStart);
  return indent === HEADER.length ? lines : lineStart + lines;
}
