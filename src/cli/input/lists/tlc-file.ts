import { UsageError } from "../../../kit/errors.js";
import { listSome, quote } from "../../../kit/values/text.js";
import { isTlcIdentifier } from "../../../protocol/fields.js";
import { COMPACT_DATE, HEADER, MANGLED, Recogniser, SCIENTIFIC, wordsOf } from "./cells.js";
import { type ColumnOptions, Columns } from "./columns.js";
import { type Row, type Sheet, TYPICAL } from "./row.js";
import { readSheets } from "./sheet.js";

export interface TlcFileOptions extends ColumnOptions {
  /** The registered identifiers. It is empty when the registry is not known. */
  registered: readonly string[];
  warn(text: string): void;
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

/** Reads the TLCs of one sheet, and refuses a cell that should hold an identifier but does not. */
class TlcTable {
  readonly #rows: readonly Row[];
  readonly #known: Recogniser;
  readonly #columns: Columns;
  readonly #unit: string;

  constructor(
    { rows, unit }: Sheet,
    private readonly options: TlcFileOptions,
  ) {
    this.#rows = rows;
    this.#unit = unit;
    this.#known = new Recogniser(options.registered);
    this.#columns = new Columns(rows, this.#known, options);
  }

  hasIdentifiers(): boolean {
    return this.#rows.some(({ cells }) => cells.some((cell) => HEADER.test(cell) || this.#known.namesTlc(cell)));
  }

  list(): TlcList {
    const words = this.#rows.flatMap(({ cells }) => cells.flatMap(wordsOf));
    const isLooseList =
      (this.#rows.length === 1 && !this.options.keepsCells) || this.#rows.every(({ cells }) => cells.length === 1);
    if (this.options.column === undefined && isLooseList && words.every((word) => this.#known.isIdentifier(word))) {
      return { headers: [], column: 0, entries: words.map((tlc) => ({ tlc, cells: [tlc] })) };
    }

    const column = this.#columns.ofIdentifiers();
    const start = this.#columns.firstDataRow(column);
    const headers = this.#rows[start - 1]?.cells ?? [];
    const header = headers[column];
    this.#checkTitles(start, column);
    const data = this.#rows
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
    const above = this.#rows.slice(0, start);
    if (above.some(({ cells: { [column]: cell = "" } }) => HEADER.test(cell) || this.#columns.isChosenHeader(cell)))
      return;
    for (const {
      line,
      cells: { [column]: cell = "" },
    } of above) {
      const joined = cell.replace(/[\s:'"/\\]/g, "");
      if (
        this.#known.isRegistered(joined) ||
        (TYPICAL.test(joined) && !COMPACT_DATE.test(joined) && !TITLE.test(cell))
      ) {
        this.#checked(cell, line);
      }
    }
  }

  /**
   * Whether the row is a comment or a total. A row that starts with # is still data if its column holds an identifier.
   */
  #isRemark({ cells }: Row, column: number): boolean {
    const { 0: first = "", [column]: cell = "" } = cells;
    const isComment = first.startsWith("#") && !SPREADSHEET_ERROR.test(first);
    return (isComment || TOTAL.test(first)) && !this.#known.isIdentifier(cell) && !MANGLED.test(cell);
  }

  #checked(cell: string, line: number): string[] {
    const identifiers = this.#known.identifiersIn(cell);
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
      hint: `Mend or remove that ${this.#unit}. Is this the wrong column? ${this.#columns.hint}.`,
    });
  }
}
