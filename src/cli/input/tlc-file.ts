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

const HEADER =
  /^((tlc|i?vri|udap|tlex)[ _-]?(identifier|identificatie|id|code|nummer|nr\.?)?|identifier|identificatie)'?s?$/i;
// Real identifiers are eight hex digits; those of the specification are letters and then digits.
const TYPICAL = /^([0-9a-f]{8}|(?=.{8}$)[a-z_-]+\d+)$/i;
const SCIENTIFIC = /^\d+([.,]\d+)?E[+-]\d+$/i;
const ONCE_AN_IDENTIFIER = /^\d{6,}$|^\d\d([.,\s]\d{3}){2}|E\+\d+$/i;
const COMPACT_DATE = /^20\d\d(0[1-9]|1[0-2])[0-3]\d$/;
// Such as #N/A, #REF!, and the hashes of a column that was too narrow.
const SPREADSHEET_ERROR = /^#(N\/[AB]|[A-Z/0]+[!?]|#{4,})$/;
const TOTAL = /^(eind)?totaa?l\b/i;
const MOST_COLUMNS = 1000;

const MANGLINGS: readonly (readonly [RegExp, string])[] = [
  [SCIENTIFIC, "wrote it in scientific notation"],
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

function wordsOf(cell: string): string[] {
  return cell.split(/\s+|[,;](?!\d{1,3}\b)/).filter(Boolean);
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
    const words = this.rows.flatMap(({ cells }) => cells.flatMap(wordsOf));
    const isLooseList = this.rows.length === 1 || this.rows.every(({ cells }) => cells.length === 1);
    if (this.options.column === undefined && isLooseList && words.every((word) => this.#isTypical(word))) return words;

    const column = this.options.column === undefined ? this.#findColumn() : this.#namedColumn(this.options.column);
    const start = this.#firstDataRow(column);
    const header = this.rows[start - 1]?.cells[column];
    const data = this.rows
      .slice(start)
      .filter((row) => !this.#isRemark(row, column) && (!header || row.cells[column] !== header));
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

  /** The identifiers in a cell that has several, or one and then a remark. */
  #identifiersIn(cell: string): string[] {
    const words = wordsOf(cell.replace(/\s#.*/s, ""));
    const typical = words.filter((word) => this.#isTypical(word));
    return typical.length === words.length || (typical.length === 1 && typical[0] === words[0]) ? typical : [];
  }

  /** A comment or a total. In front of an identifier, a # is just a name or a number. */
  #isRemark({ cells }: Row, column: number): boolean {
    const { 0: first = "", [column]: cell = "" } = cells;
    const isComment = first.startsWith("#") && !SPREADSHEET_ERROR.test(first);
    return (isComment || TOTAL.test(first)) && !this.#isTypical(cell) && !ONCE_AN_IDENTIFIER.test(cell);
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
      has((cell) => this.#identifiersIn(cell).length > 0 || ONCE_AN_IDENTIFIER.test(cell)),
      has((cell) => this.#isRegistered(cell) || (this.#registered.size > 0 && SCIENTIFIC.test(cell))),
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
    const isDate = (cell: string): boolean => COMPACT_DATE.test(cell) && !this.#isRegistered(cell);
    const cells = this.#cells(column).map((cell) => (isDate(cell) ? "0" : cell));
    const namesOne = (cell: string): boolean =>
      this.#identifiersIn(cell).some((each) => !isDate(each)) || wordsOf(cell).some((word) => this.#isRegistered(word));
    const typical = cells.findIndex(namesOne);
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

  #checked(cell: string, line: number): string | string[] {
    const identifiers = this.#identifiersIn(cell);
    if (identifiers.length > 0) return identifiers;
    const place = `${this.options.name}, line ${line}: ${quote(cell)}`;
    const [, cause] = MANGLINGS.find(([shape]) => shape.test(cell)) ?? [];
    if (cause) {
      throw new UsageError(`${place} is a mangled identifier: a spreadsheet read it as a number and ${cause}`, {
        hint: "Import the column as text, or type the identifier again with an apostrophe before it, and save again.",
      });
    }
    const isError = SPREADSHEET_ERROR.test(cell);
    if (isTlcIdentifier(cell) && !isError) return cell;
    const why = isError ? "but a spreadsheet's error" : "which has at most 8 ASCII characters";
    throw new UsageError(`${place} is not a TLC identifier, ${why}`, {
      hint: "Mend or remove that row. If this is the wrong column, pass --tlc-column.",
    });
  }
}
