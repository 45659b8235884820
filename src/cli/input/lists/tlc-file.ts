import { UsageError } from "../../../kit/errors.js";
import { listChoices, listSome, quote } from "../../../kit/values/text.js";
import { isTlcIdentifier } from "../../../protocol/fields.js";
import { MOST_COLUMNS, type Row, type Sheet, TYPICAL } from "./row.js";
import { readSheets } from "./sheet.js";

export interface TlcFileOptions {
  name: string;
  /** The column of identifiers, by its header or its number from 1. */
  column?: string;
  /** The registered identifiers. It is empty when the registry is not known. */
  registered: readonly string[];
  warn(text: string): void;
  /** The hint that tells the user how to choose the column of identifiers. */
  columnHint?: string;
  /** Set when the other cells of a row are needed. A single row is then not read as a list of identifiers. */
  keepsCells?: boolean;
}

export interface TlcList {
  /** Empty when the list has no header row. */
  headers: readonly string[];
  /** The column that holds the identifiers. */
  column: number;
  entries: { tlc: string; cells: readonly string[] }[];
}

const HEADER =
  /^((tlc|i?vri|udap|tlex)[ _-]?(identifier|identificatie|id|code|nummer|nr\.?)?|identifier|identificatie)'?s?$/i;
const SCIENTIFIC = /^\d+([.,]\d+)?E[+-]\d+$/i;
const ONCE_AN_IDENTIFIER = /^\d{6,}$|^\d\d([.,\s]\d{3}){2}|E\+\d+$/i;
const COMPACT_DATE = /^20\d\d(0[1-9]|1[0-2])[0-3]\d$/;
// Such as #N/A, #REF!, and the hashes of a column that was too narrow.
const SPREADSHEET_ERROR = /^#(N\/[AB]|[A-Z/0]+[!?]|#{4,})$/;
// Titles such as "TLCs 2026" and "25/03/2026", which look like identifiers once their separators are removed.
const TITLE = /^\D+ 20\d\d$|^\d+\/\d+\/\d+$/;
const TOTAL = /^(eind)?totaa?l\b/i;

const MANGLINGS: readonly (readonly [RegExp, string])[] = [
  [SCIENTIFIC, "wrote it in scientific notation"],
  [/^\d{1,3}([.,\s]\d{3})+([.,]0+)?$|^\d+[.,]0+$/, "wrote it with separators"],
  [/^\d{1,7}$/, "dropped a leading zero, or took an e in it for an exponent"],
  [/^\d{9,}$/, "took an e in it for an exponent"],
];

/** The identifiers in a list, each once. */
export async function parseTlcFile(bytes: Buffer, options: TlcFileOptions): Promise<string[]> {
  const listed = (await readTlcList(bytes, options)).entries.map(({ tlc }) => tlc);
  const seen = new Set<string>();
  return listed.filter((each) => !seen.has(each.toLowerCase()) && seen.add(each.toLowerCase()));
}

/** The TLCs in a list, with their rows. Of a workbook, the first sheet that has identifiers is read. */
export async function readTlcList(bytes: Buffer, options: TlcFileOptions): Promise<TlcList> {
  const tables = (await readSheets(bytes, options.name)).map((sheet) => new TlcTable(sheet, options));
  const [table = tables[0], ...others] = tables.filter((each) => each.hasIdentifiers());
  if (others.length > 0) options.warn(`${options.name} has TLCs on several sheets. Only the first of those is read.`);
  const list = table?.list();
  if (!list?.entries.length) throw new UsageError(`${options.name} lists no TLC`);
  return list;
}

function wordsOf(cell: string): string[] {
  return cell.split(/\s+|[,;](?!\d{1,3}\b)/).filter(Boolean);
}

class TlcTable {
  readonly #registered: Set<string>;
  private readonly rows: readonly Row[];
  readonly #unit: string;

  constructor(
    { rows, unit }: Sheet,
    private readonly options: TlcFileOptions,
  ) {
    this.rows = rows;
    this.#unit = unit;
    this.#registered = new Set(options.registered.map((identifier) => identifier.toLowerCase()));
  }

  hasIdentifiers(): boolean {
    return this.rows.some(({ cells }) => cells.some((cell) => HEADER.test(cell) || this.#namesTlc(cell)));
  }

  list(): TlcList {
    const words = this.rows.flatMap(({ cells }) => cells.flatMap(wordsOf));
    const isLooseList =
      (this.rows.length === 1 && !this.options.keepsCells) || this.rows.every(({ cells }) => cells.length === 1);
    if (this.options.column === undefined && isLooseList && words.every((word) => this.#isTypical(word))) {
      return { headers: [], column: 0, entries: words.map((tlc) => ({ tlc, cells: [tlc] })) };
    }

    const column = this.options.column === undefined ? this.#findColumn() : this.#namedColumn(this.options.column);
    const start = this.#firstDataRow(column);
    const headers = this.rows[start - 1]?.cells ?? [];
    const header = headers[column];
    this.#checkTitles(start, column);
    const data = this.rows
      .slice(start)
      .filter((row) => !this.#isRemark(row, column) && (!header || row.cells[column] !== header));
    const blank = data.filter(({ cells }) => !cells[column]).map(({ line }) => String(line));
    if (blank.length > 0)
      this.options.warn(`${this.options.name}: skipped rows with no identifier, at ${this.#unit} ${listSome(blank)}.`);
    const entries = data.flatMap(({ line, cells, cells: { [column]: cell } }) =>
      cell ? this.#checked(cell, line).map((tlc) => ({ tlc, cells })) : [],
    );
    return { headers, column, entries };
  }

  /** Refuses a mistyped identifier at the top of a list, which would otherwise be skipped as a title. */
  #checkTitles(start: number, column: number): void {
    const above = this.rows.slice(0, start);
    if (above.some(({ cells: { [column]: cell = "" } }) => HEADER.test(cell) || this.#isNamed(cell))) return;
    for (const {
      line,
      cells: { [column]: cell = "" },
    } of above) {
      const joined = cell.replace(/[\s:'"/\\]/g, "");
      if (this.#isRegistered(joined) || (TYPICAL.test(joined) && !COMPACT_DATE.test(joined) && !TITLE.test(cell))) {
        this.#checked(cell, line);
      }
    }
  }

  #namesTlc(cell: string): boolean {
    return (
      this.#identifiersIn(cell).some((each) => !this.#isDate(each)) ||
      wordsOf(cell).some((word) => this.#isRegistered(word))
    );
  }

  #isRegistered(cell: string): boolean {
    return this.#registered.has(cell.toLowerCase());
  }

  #isDate(cell: string): boolean {
    return COMPACT_DATE.test(cell) && !this.#isRegistered(cell);
  }

  #isTypical(cell: string): boolean {
    return TYPICAL.test(cell) || this.#isRegistered(cell);
  }

  /** The identifiers in a cell that holds only identifiers, or one identifier followed by a remark. */
  #identifiersIn(cell: string): string[] {
    const words = wordsOf(cell.replace(/\s#.*/s, ""));
    const typical = words.filter((word) => this.#isTypical(word));
    return typical.length === words.length || (typical.length === 1 && typical[0] === words[0]) ? typical : [];
  }

  /**
   * Whether the row is a comment or a total. A row that starts with # is still data if its column holds an identifier.
   */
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

  /** Finds the column of identifiers. Each kind of evidence narrows the candidates, unless it would leave none. */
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
    const values = (each: number): string =>
      this.#cells(each)
        .filter((cell) => this.#isTypical(cell))
        .join()
        .toLowerCase();
    // An export often has the same identifiers twice, as "id" and as "identifier".
    const isCopy = (each: number): boolean => values(each) !== "" && values(each) === values(column ?? 0);
    if (column !== undefined && others.every(isCopy)) return column;
    const names = [column ?? 0, ...others].slice(0, 8).map((each) => `${each + 1} (${quote(this.#label(each))})`);
    throw new UsageError(`Cannot tell which column of ${this.options.name} holds the identifiers`, {
      hint: `${this.#columnHint}: ${listChoices(names)}.`,
    });
  }

  get #columnHint(): string {
    return this.options.columnHint ?? "Pass --tlc-column with the header or number of the right column";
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

  /**
   * The index of the first row of data: the row below the header, or without a known header, the first row that seems
   * meant to hold an identifier.
   */
  #firstDataRow(column: number): number {
    const cells = this.#cells(column).map((cell) => (this.#isDate(cell) ? "0" : cell));
    const typical = cells.findIndex((cell) => this.#namesTlc(cell));
    const above = typical === -1 ? cells : cells.slice(0, typical);
    const header = above.findLastIndex((cell) => HEADER.test(cell) || this.#isNamed(cell));
    if (header !== -1) return header + 1;
    // Everything down to the last cell with words is a title, even a date or a number.
    const isTitle = (cell: string): boolean =>
      !/^[\w.,+*?-]*[\d*][\w.,+*?-]*$/.test(cell) || /^\d+-\d+-\d+$/.test(cell);
    const title = above.findLastIndex((cell) => cell !== "" && isTitle(cell));
    const mangled = above.findIndex((cell) => ONCE_AN_IDENTIFIER.test(cell));
    if (typical === -1 && title === cells.length - 1) return 0;
    return mangled === -1 ? title + 1 : Math.min(mangled, title + 1);
  }

  #checked(cell: string, line: number): string[] {
    const identifiers = this.#identifiersIn(cell);
    if (identifiers.length > 0) return identifiers;
    const place = `${this.options.name}, ${this.#unit} ${line}: ${quote(cell)}`;
    const [, cause] = MANGLINGS.find(([shape]) => shape.test(cell)) ?? [];
    if (cause) {
      throw new UsageError(`${place} is a mangled identifier: a spreadsheet read it as a number and ${cause}`, {
        hint: "Import the column as text, or type the identifier again with an apostrophe before it, and save again.",
      });
    }
    const isError = SPREADSHEET_ERROR.test(cell);
    if (isTlcIdentifier(cell) && !isError) return [cell];
    const why = isError ? "but a spreadsheet's error" : "which has at most 8 ASCII characters and no space";
    throw new UsageError(`${place} is not a TLC identifier, ${why}`, {
      hint: `Mend or remove that ${this.#unit}. Is this the wrong column? ${this.#columnHint}.`,
    });
  }
}
