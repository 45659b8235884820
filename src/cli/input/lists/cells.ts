// Tells what one cell of a list of TLCs holds: identifiers, a header, a date, or an identifier that Excel has mangled.
import { TYPICAL } from "./row.js";

/** The header of a column of identifiers, in English or Dutch. */
export const HEADER =
  /^((tlc|i?vri|udap|tlex)[ _-]?(identifier|identificatie|id|code|nummer|nr\.?)?|identifier|identificatie)'?s?$/i;
export const SCIENTIFIC = /^\d+([.,]\d+)?E[+-]\d+$/i;
/** A number that was probably an identifier before a spreadsheet reformatted it. */
export const MANGLED = /^\d{6,}$|^\d\d([.,\s]\d{3}){2}|E\+\d+$/i;
/** A date such as 20260325, which is also eight hex digits. */
export const COMPACT_DATE = /^20\d\d(0[1-9]|1[0-2])[0-3]\d$/;

export function wordsOf(cell: string): string[] {
  return cell.split(/\s+|[,;](?!\d{1,3}\b)/).filter(Boolean);
}

/** Recognises identifiers by their shape, and those of any other shape by the registry. */
export class Recogniser {
  readonly #registered: Set<string>;

  constructor(registered: readonly string[]) {
    this.#registered = new Set(registered.map((identifier) => identifier.toLowerCase()));
  }

  get hasRegistry(): boolean {
    return this.#registered.size > 0;
  }

  isRegistered(cell: string): boolean {
    return this.#registered.has(cell.toLowerCase());
  }

  isIdentifier(cell: string): boolean {
    return TYPICAL.test(cell) || this.isRegistered(cell);
  }

  isDate(cell: string): boolean {
    return COMPACT_DATE.test(cell) && !this.isRegistered(cell);
  }

  /** The identifiers in a cell that holds only identifiers, or one identifier followed by a remark. */
  identifiersIn(cell: string): string[] {
    const words = wordsOf(cell.replace(/\s#.*/s, ""));
    const found = words.filter((word) => this.isIdentifier(word));
    return found.length === words.length || (found.length === 1 && found[0] === words[0]) ? found : [];
  }

  namesTlc(cell: string): boolean {
    return (
      this.identifiersIn(cell).some((each) => !this.isDate(each)) ||
      wordsOf(cell).some((word) => this.isRegistered(word))
    );
  }
}
