import { OVERLONG } from "../../kit/input/lines.js";
import { formatSize } from "../../kit/values/numbers.js";
import { quote } from "../../kit/values/text.js";
import type { Batch } from "../../records/batch.js";
import type { PayloadRecord } from "../../records/record.js";
import { LONGEST_LINE } from "../capture/line.js";
import { brokenOff, type DamageReports } from "../damage.js";
import type { ReaderOptions } from "../format.js";
import type { Piece } from "../pieces.js";
import { plainRecord } from "../record.js";
import { TlcFinder, tlcInPath } from "../tlc.js";
import { bytesOf, isLocalTime, splitRow, textOf, timeOf } from "./cells.js";
import { type Columns, describeColumn } from "./columns.js";

const MOST_REMEMBERED = 10_000;
/** Rows of one TLC that are further out of order than this were not merely overtaken on the way. */
const OUT_OF_ORDER_MS = 10_000;

/** A row whose quote is not closed yet. A cell in quotes may hold line breaks, as decoded JSON does. */
interface OpenRow {
  line: number;
  texts: string[];
  quotes: number;
  size: number;
}

/** Turns the rows of one table into records. */
export class Rows {
  readonly #finder = new TlcFinder(true);
  readonly #pathTlc: string | undefined;
  readonly #tlcByCell = new Map<string, string | undefined>();
  readonly #latest = new Map<string | null, number>();
  /** The rows at the present time, to tell a message that has several rows. */
  readonly #seen = new Set<string>();
  #time = 0;
  #isInOrder = true;
  #open: OpenRow | undefined;

  constructor(
    private readonly name: string,
    private readonly columns: Columns,
    private readonly damage: DamageReports,
    private readonly options: ReaderOptions,
  ) {
    this.#pathTlc = tlcInPath(name);
    const { payload, time, sampleTime, tlc } = columns;
    const whose = options.tlc
      ? "--assume-tlc"
      : tlc
        ? describeColumn(columns, tlc.column)
        : this.#pathTlc
          ? "the file's path"
          : "the message's station id";
    const assumed = `the message from ${describeColumn(columns, payload)}, the time of receipt from ${describeColumn(columns, time)}${isLocalTime(sampleTime) ? " (as local time)" : ""} and the TLC from ${whose}`;
    options.onNote?.(
      `${name}: read as a log export, taking ${assumed}. Overrule this with --column or --assume-tlc.`,
      assumed,
    );
  }

  read(pieces: readonly (Piece & { isUnended?: boolean })[]): Batch {
    const records: PayloadRecord[] = [];
    for (const { text, line, isUnended } of pieces) {
      const cells = text === OVERLONG ? [] : splitRow(text, this.columns.delimiter);
      const found = text === OVERLONG ? `it is longer than ${formatSize(LONGEST_LINE)}` : cells && this.#record(cells);
      if (this.#open && typeof found !== "object" && text !== OVERLONG) {
        this.#continue(this.#open, text, records);
        continue;
      }
      this.end();
      if (isUnended && this.#isCut(cells, found)) this.damage.add(brokenOff(this.name, `line ${line}`));
      else if (!cells) this.#open = { line, texts: [String(text)], quotes: 1, size: 0 };
      else this.#take(found, line, records);
    }
    return records;
  }

  /** Gives up on a row whose quote is still open. */
  end(): void {
    if (this.#open) this.damage.add(`${this.name}, line ${this.#open.line} is skipped: a quote is never closed`);
    this.#open = undefined;
  }

  #continue(open: OpenRow, text: string, records: PayloadRecord[]): void {
    open.texts.push(text);
    open.size += text.length + 1;
    open.quotes += text.split('"').length - 1;
    const cells = open.quotes % 2 === 0 ? splitRow(open.texts.join("\n"), this.columns.delimiter) : undefined;
    if (cells) {
      this.#open = undefined;
      this.#take(this.#record(cells), open.line, records);
    } else if (open.quotes % 2 === 0 || open.size > LONGEST_LINE) {
      this.end();
    }
  }

  /** A last line may lack its line break and be whole all the same. */
  #isCut(cells: string[] | undefined, found: PayloadRecord | string | undefined): boolean {
    if (typeof found !== "object")
      return cells === undefined || found !== undefined || (cells.length < this.columns.width && cells.some(Boolean));
    return (
      cells !== undefined &&
      (cells.length < this.columns.width || found.error !== undefined || found.type === "UNKNOWN")
    );
  }

  /** The record of a row, or what is wrong with it. An empty row, a comment and a repeated header give nothing. */
  #record(cells: readonly string[]): PayloadRecord | string | undefined {
    const { columns } = this;
    const [payload, timeText] = [textOf(cells[columns.payload]), textOf(cells[columns.time])];
    if (payload === columns.titles[columns.payload] || cells[0]?.startsWith("#")) return undefined;
    if (!/[^\s"-]/.test(payload || timeText || cells.join(""))) return undefined;
    const [bytes, time] = [bytesOf(payload), timeOf(timeText)];
    if (!bytes) return `it has no hex or base64 in ${describeColumn(columns, columns.payload)}`;
    if (typeof time === "string") return `its time ${quote(timeText)} ${time}`;
    const tlc = this.options.tlc ?? this.#tlcOf(cells) ?? this.#pathTlc ?? this.#finder.of(plainRecord(bytes));
    return plainRecord(bytes, tlc, time);
  }

  #tlcOf(cells: readonly string[]): string | undefined {
    if (!this.columns.tlc) return undefined;
    const cell = cells[this.columns.tlc.column] ?? "";
    if (!this.#tlcByCell.has(cell)) {
      if (this.#tlcByCell.size > MOST_REMEMBERED) this.#tlcByCell.clear();
      const text = textOf(cell);
      // A spreadsheet turns 791901e0 into a number, which is no identifier any more.
      const isName = this.columns.tlc.isExact && /^.{1,8}$/.test(text) && !/^[\d.,]+(E[+-]\d+)?$/.test(text);
      this.#tlcByCell.set(cell, tlcInPath(text) ?? (isName ? text : undefined));
    }
    return this.#tlcByCell.get(cell);
  }

  #take(found: PayloadRecord | string | undefined, line: number, records: PayloadRecord[]): void {
    if (typeof found === "string") this.damage.add(`${this.name}, line ${line} is skipped: ${found}`);
    if (typeof found !== "object" || this.#isRepeat(found)) return;
    records.push(found);
    const { tlc, received } = found;
    if (this.#isInOrder && (received ?? 0) < (this.#latest.get(tlc) ?? 0) - OUT_OF_ORDER_MS) {
      this.#isInOrder = false;
      this.options.onDamage(
        `${this.name}, line ${line} goes back in time; for checks and reports, sort the rows oldest first`,
      );
    }
    if (this.#latest.size < MOST_REMEMBERED) this.#latest.set(tlc, received ?? 0);
  }

  /** A message with several requests or answers has a row for each. */
  #isRepeat({ tlc, received, bytes }: PayloadRecord): boolean {
    if (received !== this.#time || this.#seen.size > MOST_REMEMBERED) this.#seen.clear();
    this.#time = received ?? 0;
    const { size } = this.#seen;
    return this.#seen.add(`${tlc} ${bytes.toString("latin1")}`).size === size;
  }
}
