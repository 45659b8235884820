import wrap from "wrap-ansi";
import type { Changes } from "../../analysis/changes.js";
import { cut, padTo, textWidth } from "../../kit/output/width.js";
import { formatDuration } from "../../kit/values/duration.js";
import { printable } from "../../kit/values/text.js";
import { formatClock, formatLocalTime } from "../../kit/values/time.js";
import { type Batch, type Item, isRecord, timeOf } from "../../records/batch.js";
import type { PayloadRecord, RecordOptions } from "../../records/record.js";
import type { Names } from "../input/names.js";
import { describeChange } from "./change-summary.js";
import { describeEvent } from "./event.js";
import { type Page, summarise } from "./record-summary.js";

const SLOW_MS = 1000;
const LEAST_SUMMARY_WIDTH = 30;
const WIDEST_NAME = 12;

export interface TableOptions extends RecordOptions {
  names: Names;
  /** The signal groups to show. */
  shows?(group: string): boolean;
  /** If this is set, a SPATEM's row says only what changed. */
  changes?: Changes;
  /** Marks the first day too, and not only each change of day. */
  marksFirstDay?: boolean;
}

/** The table of `tail` and `replay`: a row for each record or event, and a line where a new day starts. */
export class RecordTable {
  readonly header: string;
  readonly #indent: number;
  readonly #nameWidth: number;
  #day: string | undefined;
  #hasMarked = false;

  constructor(
    private readonly page: Page,
    private readonly options: TableOptions,
  ) {
    const { longest } = options.names;
    this.#nameWidth = longest && Math.max("NAME".length, Math.min(longest, WIDEST_NAME));
    const start = this.#cells("TIME".padEnd(12), "TLC", "NAME", "TYPE".padEnd(7), "LATENCY", "SIZE");
    this.#indent = start.length;
    this.header = `${page.color.bold(`${start}${options.changes ? "CHANGE" : "SUMMARY"}`)}\n`;
  }

  render(batch: Batch): string {
    return batch.map((item) => `${this.#dayMark(item)}${this.#row(item)}\n`).join("");
  }

  #dayMark(item: Item): string {
    const time = timeOf(item);
    const [before, day] = [this.#day, time === undefined ? this.#day : formatLocalTime(time).slice(0, -9)];
    this.#day = day;
    if (day === before || (before === undefined && !this.options.marksFirstDay)) return "";
    const above = before === undefined || this.#hasMarked ? "" : ` (the rows above are from ${before})`;
    this.#hasMarked = true;
    return `${this.page.color.bold(`-- ${day}${above}`)}\n`;
  }

  /** With `--changes`, the latency and the size are left out to make room for the text. */
  #cells(time: string, tlc: string, name: string, type: string, latency: string, size: string): string {
    const shownName = Number.isFinite(this.page.width) ? cut(name, this.#nameWidth) : name;
    const journey = this.options.changes ? [] : [padTo(latency, 7, "right"), size.padStart(4)];
    const cells = [
      time,
      tlc.padEnd(8),
      ...(this.#nameWidth ? [padTo(shownName, this.#nameWidth)] : []),
      type,
      ...journey,
    ];
    return `${cells.join(" ")}  `;
  }

  #row(item: Item): string {
    const { color } = this.page;
    if (!isRecord(item)) {
      const style = item.event === "gap" || item.event === "behind" ? color.yellow : color.dim;
      const words = describeEvent(item, (tlc) => this.options.names.label(tlc));
      return style(`${formatClock(Date.parse(item.time))} -- ${printable(words)}`);
    }
    const { received, latencyMs, tlc } = item;
    const delay = item.resent ? "resent" : latencyMs === null ? "-" : formatDuration(latencyMs).replace(" ", "");
    const type = item.type.padEnd(7);
    const cells = this.#cells(
      color.dim((received === null ? "-" : formatClock(received)).padEnd(12)),
      printable(tlc ?? "-"),
      printable(this.options.names.of(tlc) ?? "-"),
      item.type === "SPATEM" ? type : color.cyan(type),
      latencyMs !== null && Math.abs(latencyMs) > SLOW_MS ? color.yellow(delay) : delay,
      String(item.size),
    );
    return cells + this.#hanging(this.#summary(item));
  }

  #summary(record: PayloadRecord): string {
    const { raw, decode, changes, shows } = this.options;
    const change = changes?.of(record);
    const words =
      change && !change.isFirst
        ? describeChange(change, this.page.color).join(Number.isFinite(this.page.width) ? "\n" : ", ")
        : decode && summarise(record, this.page, shows);
    return [words, (raw || !decode) && record.payload.toString("hex")].filter(Boolean).join(" ").trimEnd();
  }

  /** Wraps a long summary within its column on a terminal, so that no signal group is cut off. */
  #hanging(summary: string): string {
    const { width } = this.page;
    const room = width - this.#indent;
    if (!summary.includes("\n") && textWidth(summary) <= room) return summary;
    const indent = room >= LEAST_SUMMARY_WIDTH ? this.#indent : 2;
    const lineStart = `\n${" ".repeat(indent)}`;
    const lines = wrap(summary, Math.max(1, width - indent), { hard: true }).replaceAll("\n", lineStart);
    return indent === this.#indent ? lines : lineStart + lines;
  }
}
