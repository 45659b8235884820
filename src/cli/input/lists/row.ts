export const MOST_COLUMNS = 1000;

/**
 * The usual shape of an identifier. Real ones are eight hex digits, and the specification's are letters followed by
 * digits.
 */
export const TYPICAL = /^([0-9a-f]{8}|(?=.{8}$)[a-z_-]+\d+)$/i;

/** A non-empty row of a list, with its cells trimmed. */
export interface Row {
  /** Its line in a text file, its row in a workbook, or its place in a JSON list. */
  line: number;
  cells: string[];
}

/** The rows of one sheet. `unit` is the word that messages use for a row. */
export interface Sheet {
  rows: Row[];
  unit: "line" | "row" | "item";
}

/**
 * Removes stray spaces, invisible characters, and the marks that tell a spreadsheet that a cell is text. The apostrophe
 * of a Dutch name such as 's-Hertogenbosch or 't Zand is kept.
 */
export function cleanCell(cell: string): string {
  return cell
    .normalize()
    .replace(/\p{Cf}/gu, "")
    .trim()
    .replace(/^=?["“'‘](.*)["”'’]$|^'(?![st][ -])(.+)$/, "$1$2")
    .trim();
}

/** False for an empty row, a comment, and the dashes that PowerShell draws under a header. */
export function holdsData(cells: readonly string[]): boolean {
  return /[^\s-]/.test(cells.join("")) && !cells[0]?.startsWith("# ");
}
