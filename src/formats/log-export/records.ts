import { quote } from "../../kit/values/text.js";
import type { PayloadRecord } from "../../records/record.js";
import { brokenOff, type DamageReports } from "../damage.js";
import type { ReaderOptions } from "../format.js";
import type { Piece } from "../pieces.js";
import { plainRecord } from "../record.js";
import { TlcFinder, tlcInPath } from "../tlc.js";
import { bytesOf, isLocalTime, textOf, timeOf } from "./cells.js";
import { type Columns, describeColumn } from "./columns.js";
import { type Row, RowJoiner } from "./rows.js";

const MOST_REMEMBERED = 10_000;

/** Turns the rows of one table into records. */
export class TableRecords {
  readonly #finder = new TlcFinder(true);
  readonly #pathTlc: string | undefined;
  readonly #tlcByCell = new Map<string, string | undefined>();
  /** The rows at the present time, to tell a message that has several rows. */
  readonly #seen = new Set<string>();
  #time = 0;
  readonly #rows: RowJoiner;

  constructor(
    private readonly name: string,
    private readonly columns: Columns,
    private readonly damage: DamageReports,
    private readonly options: ReaderOptions,
  ) {
    this.#pathTlc = tlcInPath(name);
    this.#rows = new RowJoiner(columns.delimiter, (cells) => typeof this.#record(cells) === "object");
    const assumed = this.#assumptions();
    options.onNote?.(
      `${name}: read as a log export, with ${assumed}. Use --column or --assume-tlc to overrule this.`,
      assumed,
    );
  }

  read(pieces: readonly Piece[]): PayloadRecord[] {
    const records: PayloadRecord[] = [];
    for (const piece of pieces) for (const row of this.#rows.push(piece)) this.#take(row, records);
    return records;
  }

  /** Takes the last line if it has no line break. Such a line may be whole all the same. */
  end(unended: Piece | undefined): PayloadRecord[] {
    const records: PayloadRecord[] = [];
    for (const row of [...(unended ? this.#rows.push(unended) : []), ...this.#rows.flush()]) {
      if (unended && this.#isCut(row)) this.damage.add(brokenOff(this.name, `line ${row.line}`));
      else this.#take(row, records);
    }
    return records;
  }

  #assumptions(): string {
    const { columns } = this;
    const [payload, time] = [columns.payload, columns.time].map((column) => describeColumn(columns, column));
    const zone = isLocalTime(columns.sampleTime) ? " (as local time)" : "";
    const otherwise = this.#pathTlc ? "the file's path" : "the message's station id";
    const tlc = columns.tlc ? describeColumn(columns, columns.tlc.column) : otherwise;
    return `the message from ${payload}, the time of receipt from ${time}${zone} and the TLC from ${this.options.tlc ? "--assume-tlc" : tlc}`;
  }

  #isCut({ cells }: Row): boolean {
    if (typeof cells === "string") return true;
    const found = this.#record(cells);
    if (typeof found !== "object") return found !== undefined;
    return cells.length < this.columns.width || found.message === undefined;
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

  #take({ line, cells }: Row, records: PayloadRecord[]): void {
    const found = typeof cells === "string" ? cells : this.#record(cells);
    if (typeof found === "string") this.damage.add(`${this.name}, line ${line} is skipped: ${found}`);
    else if (found && !this.#isRepeat(found)) records.push(found);
  }

  /** A message with several requests or answers has a row for each. */
  #isRepeat({ tlc, received, bytes }: PayloadRecord): boolean {
    if (received !== this.#time || this.#seen.size > MOST_REMEMBERED) this.#seen.clear();
    this.#time = received ?? 0;
    const { size } = this.#seen;
    return this.#seen.add(`${tlc} ${bytes.toString("latin1")}`).size === size;
  }
}
