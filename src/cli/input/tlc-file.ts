import { UsageError } from "../../kit/errors.js";
import { listChoices, listSome, quote } from "../../kit/values/text.js";
import { isTlcIdentifier } from "../../protocol/fields.js";
import { type Row, readSheet } from "./sheet.js";

export interface TlcFileOptions {
  name: string;
  /** A header, or a number from 1. */
  column?: string;
  /** Empty when the registry is not known. */
  registered: readonly string[];
  warn(text: string): void;
}

const HEADER = /^((tlc|i?vri)[ _-]?(identifier|identificatie|id|code|nummer|nr\.?)?|identifier|identificatie)'?s?$/i;
// Real identifiers are eight hex digits; those of the specification are letters and then digits.
const TYPICAL = /^([0-9a-f]{8}|(?=.{8}$)[a-z_-]+\d+)$/i;
const ONCE_AN_IDENTIFIER = /^\d{6,}$|E\+\d+$/i;
const MOST_COLUMNS = 1000;

const MANGLINGS: readonly (readonly [RegExp, string])[] = [
  [/^\d+([.,]\d+)?E[+-]\d+$/i, "wrote it in scientific notation"],
  [/^\d{1,3}([.,\s]\d{3})+([.,]0+)?$|^\d+[.,]0+$/, "wrote it with separators"],
  [/^\d{1,7}$/, "dropped a leading zero, or took an e in it for an exponent"],
  [/^\d{9,}$/, "took an e in it for an exponent"],
];

/** The identifiers in a plain list or a spreadsheet's CSV, each once. */
export async function parseTlcFile(bytes: Buffer, options: TlcFileOptions): Promise<string[]> {
  const listed = new TlcTable(await readSheet(bytes, options.name), options).identifiers();
  if (listed.length === 0) throw new UsageError(`${options.name} lists no TLC`);
  const seen = new Set<string>();
  return listed.filter((each) => !seen.has(each.toLowerCase()) && seen.add(each.toLowerCase()));
}

class TlcTable {
  readonly #registered: Set<string>;

  constructor(
    private readonly rows: readonly Row[],
    private readonly options: TlcFileOptions,
  ) {
    this.#registered = new Set(options.registered.map((identifier) => identifier.toLowerCase()));
  }

  identifiers(): string[] {
    const words = this.rows.flatMap(({ cells }) => cells.flatMap((cell) => cell.split(/\s+/))).filter(Boolean);
    const isLooseList = this.rows.length === 1 || this.rows.every(({ cells }) => cells.length === 1);
    if (this.options.column === undefined && isLooseList && words.every((word) => this.#isTypical(word))) return words;

    const column = this.options.column === undefined ? this.#findColumn() : this.#namedColumn(this.options.column);
    const start = this.#firstDataRow(column);
    const header = this.rows[start - 1]?.cells[column];
    const data = this.rows
      .slice(start)
      .filter(({ cells }) => !cells[0]?.startsWith("#") && (!header || cells[column] !== header));
    const blank = data.filter(({ cells }) => !cells[column]).map(({ line }) => String(line));
    if (blank.length > 0)
      this.options.warn(`${this.options.name}: skipped rows with no identifier, at line ${listSome(blank)}.`);
    return data.flatMap(({ line, cells: { [column]: cell } }) => (cell ? this.#checked(cell, line) : []));
  }

  #isRegistered(cell: string): boolean {
    return this.#registered.has(cell.toLowerCase());
  }

  #isTypical(cell: string): boolean {
    return TYPICAL.test(cell) || this.#isRegistered(cell);
  }

  #cells(column: number): string[] {
    return this.rows.map(({ cells }) => cells[column] ?? "");
  }

  #columns(): number[] {
    const count = this.rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    if (count > MOST_COLUMNS) throw new UsageError(`${this.options.name} has more than ${MOST_COLUMNS} columns`);
    return Array.from({ length: count }, (_, column) => column).filter((column) => this.#cells(column).some(Boolean));
  }

  /** Each kind of evidence narrows the candidates, unless it would leave none. */
  #findColumn(): number {
    const has =
      (test: (cell: string) => boolean) =>
      (column: number): boolean =>
        this.#cells(column).some(test);
    const all = this.#columns();
    const evidence = [
      has((cell) => this.#isTypical(cell) || ONCE_AN_IDENTIFIER.test(cell)),
      has((cell) => HEADER.test(cell)),
      has((cell) => this.#isRegistered(cell)),
      has((cell) => this.#isTypical(cell)),
    ];
    const [column, ...others] = evidence.reduce((left, test) => (left.some(test) ? left.filter(test) : left), all);
    if (column !== undefined && others.length === 0) return column;
    const names = [column ?? 0, ...others].slice(0, 8).map((each) => `${each + 1} (${quote(this.#label(each))})`);
    throw new UsageError(`Cannot tell which column of ${this.options.name} holds the identifiers`, {
      hint: `Pass --tlc-column with its header or number: ${listChoices(names)}.`,
    });
  }

  #label(column: number): string {
    const cells = this.#cells(column);
    return cells[this.#firstDataRow(column) - 1] || cells.find(Boolean) || "";
  }

  #namedColumn(name: string): number {
    const columns = this.#columns();
    const named = columns.find((column) => this.#cells(column).some((cell) => this.#isNamed(cell)));
    const column = /^\d+$/.test(name) ? Number(name) - 1 : named;
    if (column !== undefined && columns.includes(column)) return column;
    throw new UsageError(`${this.options.name} has no column ${quote(name)}`, {
      hint: `It has ${listSome(
        columns.map((each) => quote(this.#label(each))),
        8,
      )}.`,
    });
  }

  #isNamed(cell: string): boolean {
    return !/^\d+$/.test(cell) && cell.toLowerCase() === this.options.column?.trim().toLowerCase();
  }

  /** Below the header; or with none that we know, the first cell that is meant as an identifier, sound or not. */
  #firstDataRow(column: number): number {
    const cells = this.#cells(column);
    const typical = cells.findIndex((cell) => this.#isTypical(cell));
    const above = typical === -1 ? cells : cells.slice(0, typical);
    const header = above.findLastIndex((cell) => HEADER.test(cell) || this.#isNamed(cell));
    if (header !== -1) return header + 1;
    // Whatever stands above the last wordy cell is a title, even if it is a date or a number.
    const isTitle = (cell: string): boolean =>
      !/^[\w.,+*?-]*[\d*][\w.,+*?-]*$/.test(cell) || /^\d+-\d+-\d+$/.test(cell);
    const title = above.findLastIndex((cell) => cell !== "" && isTitle(cell));
    const mangled = above.findIndex((cell) => ONCE_AN_IDENTIFIER.test(cell));
    if (typical === -1 && title === cells.length - 1) return 0;
    return mangled === -1 ? title + 1 : Math.min(mangled, title + 1);
  }

  #checked(cell: string, line: number): string {
    const place = `${this.options.name}, line ${line}: ${quote(cell)}`;
    const [, cause] = (!this.#isRegistered(cell) && MANGLINGS.find(([shape]) => shape.test(cell))) || [];
    if (cause) {
      throw new UsageError(`${place} is a mangled identifier: a spreadsheet read it as a number and ${cause}`, {
        hint: "Import the column as text, or type the identifier again with an apostrophe before it, and save again.",
      });
    }
    if (isTlcIdentifier(cell)) return cell;
    throw new UsageError(`${place} is not a TLC identifier, which has at most 8 ASCII characters`, {
      hint: "Mend or remove that row. If this is the wrong column, pass --tlc-column.",
    });
  }
}
