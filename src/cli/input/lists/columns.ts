import { UsageError } from "../../../kit/errors.js";
import { listChoices, listSome, quote } from "../../../kit/values/text.js";
import { HEADER, MANGLED, type Recogniser, SCIENTIFIC } from "./cells.js";
import { MOST_COLUMNS, type Row } from "./row.js";

export interface ColumnOptions {
  /** What messages call the file. */
  name: string;
  /** The column of identifiers, by its header or its number from 1. */
  column?: string;
  /** The hint that tells the user how to choose the column of identifiers. */
  columnHint?: string;
}

/** Finds where the identifiers are in a sheet: in which column, and from which row on. */
export class Columns {
  constructor(
    private readonly rows: readonly Row[],
    private readonly known: Recogniser,
    private readonly options: ColumnOptions,
  ) {}

  /** The column that the user chose, or else the one that looks most like identifiers. */
  ofIdentifiers(): number {
    return this.options.column === undefined ? this.#findColumn() : this.#namedColumn(this.options.column);
  }

  #cells(column: number): string[] {
    return this.rows.map(({ cells }) => cells[column] ?? "");
  }

  #columns(): number[] {
    const count = this.rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    if (count > MOST_COLUMNS) throw new UsageError(`${this.options.name} has more than ${MOST_COLUMNS} columns`);
    return Array.from({ length: count }, (_, column) => column).filter((column) => this.#cells(column).some(Boolean));
  }

  /** Finds the column of identifiers. Each kind of evidence narrows the candidates, unless it would leave none. */
  #findColumn(): number {
    const has =
      (test: (cell: string) => boolean) =>
      (column: number): boolean =>
        this.#cells(column).some(test);
    const all = this.#columns();
    const evidence = [
      has((cell) => this.known.identifiersIn(cell).length > 0 || MANGLED.test(cell)),
      has((cell) => this.known.isRegistered(cell) || (this.known.hasRegistry && SCIENTIFIC.test(cell))),
      has((cell) => HEADER.test(cell)),
      has((cell) => this.known.isRegistered(cell)),
      has((cell) => this.known.isIdentifier(cell)),
    ];
    const [column, ...others] = evidence.reduce((left, test) => (left.some(test) ? left.filter(test) : left), all);
    const values = (each: number): string =>
      this.#cells(each)
        .filter((cell) => this.known.isIdentifier(cell))
        .join()
        .toLowerCase();
    // An export often has the same identifiers twice, as "id" and as "identifier".
    const isCopy = (each: number): boolean => values(each) !== "" && values(each) === values(column ?? 0);
    if (column !== undefined && others.every(isCopy)) return column;
    const names = [column ?? 0, ...others].slice(0, 8).map((each) => `${each + 1} (${quote(this.#label(each))})`);
    throw new UsageError(`Cannot tell which column of ${this.options.name} holds the identifiers`, {
      hint: `${this.hint}: ${listChoices(names)}.`,
    });
  }

  /** Tells the user how to choose another column. */
  get hint(): string {
    return this.options.columnHint ?? "Pass --tlc-column with the header or number of the right column";
  }

  #label(column: number): string {
    const cells = this.#cells(column);
    return cells[this.firstDataRow(column) - 1] || cells.find(Boolean) || "";
  }

  #namedColumn(name: string): number {
    const columns = this.#columns();
    const named = columns.find((column) => this.#cells(column).some((cell) => this.isChosenHeader(cell)));
    const column = /^\d+$/.test(name) ? Number(name) - 1 : named;
    if (column !== undefined && columns.includes(column)) return column;
    throw new UsageError(`${this.options.name} has no column ${quote(name)}`, {
      hint: `It has ${listSome(
        columns.map((each) => quote(this.#label(each))),
        8,
      )}.`,
    });
  }

  /** Whether the cell is the header that the user named. */
  isChosenHeader(cell: string): boolean {
    return !/^\d+$/.test(cell) && cell.toLowerCase() === this.options.column?.trim().toLowerCase();
  }

  /**
   * The index of the first row of data: the row below the header, or without a known header, the first row that seems
   * meant to hold an identifier.
   */
  firstDataRow(column: number): number {
    const cells = this.#cells(column).map((cell) => (this.known.isDate(cell) ? "0" : cell));
    const typical = cells.findIndex((cell) => this.known.namesTlc(cell));
    const above = typical === -1 ? cells : cells.slice(0, typical);
    const header = above.findLastIndex((cell) => HEADER.test(cell) || this.isChosenHeader(cell));
    if (header !== -1) return header + 1;
    // Everything down to the last cell with words is a title, even a date or a number.
    const isTitle = (cell: string): boolean =>
      !/^[\w.,+*?-]*[\d*][\w.,+*?-]*$/.test(cell) || /^\d+-\d+-\d+$/.test(cell);
    const title = above.findLastIndex((cell) => cell !== "" && isTitle(cell));
    const mangled = above.findIndex((cell) => MANGLED.test(cell));
    if (typical === -1 && title === cells.length - 1) return 0;
    return mangled === -1 ? title + 1 : Math.min(mangled, title + 1);
  }
}
