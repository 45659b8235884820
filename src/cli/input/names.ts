import { NotFoundError, UsageError } from "../../kit/errors.js";
import { didYouMean, listSome, printable, quote, wildcard } from "../../kit/values/text.js";

/** One TLC's row in the file of `--names`. */
export interface NamedTlc {
  tlc: string;
  name: string | null;
  cells: readonly string[];
}

/** One `--where COLUMN=VALUE`. */
export interface Condition {
  column: string;
  value: string;
}

/** The names of TLCs from `--names`, and the other columns of that file. Without a file, no TLC has a name. */
export class Names {
  readonly #byTlc: Map<string, NamedTlc>;

  constructor(
    private readonly rows: readonly NamedTlc[] = [],
    private readonly headers: readonly string[] = [],
    /** The file's path, for messages. */
    readonly file?: string,
  ) {
    this.#byTlc = new Map(rows.toReversed().map((row) => [row.tlc.toLowerCase(), row]));
  }

  /** Whether any TLC has a name, so that a table needs a column for it. */
  get any(): boolean {
    return this.rows.some(({ name }) => name !== null);
  }

  /** The length of the longest name. */
  get longest(): number {
    return this.rows.reduce((most, { name }) => Math.max(most, name?.length ?? 0), 0);
  }

  of(tlc: string | null): string | null {
    return tlc === null || this.rows.length === 0 ? null : (this.#byTlc.get(tlc.toLowerCase())?.name ?? null);
  }

  /** "7919000a BOS201", or the identifier alone. It is safe to print. */
  label(tlc: string): string {
    const name = this.of(tlc);
    return printable(name === null ? tlc : `${tlc} ${name}`);
  }

  /**
   * The identifiers that a name, or a pattern of names, stands for. It is empty if the text matches an identifier or no
   * name.
   */
  resolve(typed: string, conditions: readonly Condition[] = []): string[] {
    const pattern = wildcard(unmarked(typed));
    if (this.rows.some(({ tlc }) => pattern.test(tlc))) return [];
    const all = identifiersOf(this.rows.filter(({ name }) => name !== null && pattern.test(unmarked(name))));
    if (all.length <= 1 || /[*?]/.test(typed)) return all;
    const chosen = this.where(conditions).filter((tlc) => all.includes(tlc));
    if (chosen.length === 1) return chosen;
    throw new UsageError(`Several TLCs are called ${quote(typed)}: ${listSome(all, 6)}`, {
      hint: "Give the identifier, or add --where.",
    });
  }

  /** "Did you mean …? " for a mistyped name. */
  suggest(typed: string): string {
    return didYouMean(
      typed,
      this.rows.flatMap(({ name }) => name ?? []),
    );
  }

  /** The TLCs that meet the conditions. Where several conditions name the same column, one of them is enough. */
  where(conditions: readonly Condition[]): string[] {
    const tests = conditions.map((condition) => this.#test(condition));
    const meets = (row: NamedTlc): boolean =>
      tests.every(({ column }) => tests.some((test) => test.column === column && test.holds(row)));
    return identifiersOf(this.rows.filter(meets));
  }

  #test({ column: header, value }: Condition): { column: number; holds(row: NamedTlc): boolean } {
    const column = this.headers.findIndex((each) => each.toLowerCase() === header.toLowerCase());
    if (column === -1) {
      const headers = this.headers.filter(Boolean);
      throw new UsageError(`${this.file} has no column ${quote(header)}`, {
        hint: `${didYouMean(header, headers)}${headers.length > 0 ? `It has ${listSome(headers, 24)}.` : "It has no header row."}`,
      });
    }
    // A list in JSON is one cell, with commas between its items.
    const valuesIn = ({ cells: { [column]: cell = "" } }: NamedTlc): string[] => [cell, ...cell.split(", ")];
    const pattern = wildcard(unmarked(value));
    const holds = (row: NamedTlc): boolean => valuesIn(row).some((each) => pattern.test(unmarked(each)));
    if (this.rows.some(holds)) return { column, holds };
    const values = [...new Set(this.rows.map(({ cells }) => cells[column] ?? ""))].filter(Boolean).sort();
    const longer = values.filter((each) => value !== "" && each.toLowerCase().includes(value.toLowerCase()));
    throw new NotFoundError(`No TLC in ${this.file} has ${quote(value)} in its column ${this.headers[column]}`, {
      hint: `${didYouMean(value, values)}That column has ${listSome(longer.length > 0 ? longer : values, 8) || "no values"}.`,
    });
  }
}

/** Lists and people write 's-Hertogenbosch both with and without its apostrophe, so that is ignored in a match. */
function unmarked(text: string): string {
  return text.replace(/^['‘’]/, "");
}

function identifiersOf(rows: readonly NamedTlc[]): string[] {
  return [...new Set(rows.map(({ tlc }) => tlc))];
}
