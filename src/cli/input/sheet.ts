import { parse } from "csv-parse/sync";
import { errorCode, errorMessage, UsageError } from "../../kit/errors.js";
import { decodeText } from "../../kit/input/encoding.js";

/** A row that holds something, with its cells trimmed. */
export interface Row {
  line: number;
  cells: string[];
}

const DELIMITERS = ["\t", ";", ",", "|"];
const WORKBOOK_SIGNATURES = ["504b0304", "d0cf11e0"];

/** The rows of a list or CSV file, in whichever encoding and with whichever delimiter it was saved. */
export async function readSheet(bytes: Buffer, name: string): Promise<Row[]> {
  if (WORKBOOK_SIGNATURES.includes(bytes.toString("hex", 0, 4))) {
    throw new UsageError(`${name} is a workbook, not text`, { hint: "Save the sheet as CSV." });
  }
  const decoded = (await decodeText(bytes)).replace(/\r\n?/g, "\n");
  const [declaration = "", declared] = /^"?sep=(.)"?$/im.exec(decoded.slice(0, 10)) ?? [];
  // With only one column, a spreadsheet that uses semicolons sees no need to quote a decimal comma.
  const text = decoded.slice(declaration.length).replace(/^ *(\d+,\d+E[+-]\d+|\d{7,8},0+) *$/gim, '"$1"');
  const rows: Row[] = [];
  try {
    parse(text, {
      delimiter: declared ?? detectDelimiter(text),
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      on_record: (record, { lines }) => {
        const cells = record.map(cleanCell);
        // Dashes alone are the rule under a header.
        if (/[^\s-]/.test(cells.join("")) && !cells[0]?.startsWith("# ")) rows.push({ line: lines, cells });
        return null;
      },
    });
  } catch (error) {
    const why =
      errorCode(error) === "CSV_QUOTE_NOT_CLOSED"
        ? `a quote after line ${rows.at(-1)?.line ?? 0} is never closed`
        : errorMessage(error);
    throw new UsageError(`Cannot read ${name}: ${why}`);
  }
  return rows;
}

/** The delimiter that is on most lines, outside quotes. The lower half decides, as a title has commas of its own. */
function detectDelimiter(text: string): string {
  const lines = text
    .replace(/"[^"]*"/g, "x")
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  const commonest = (among: string[], least: number): string | undefined => {
    const counts = DELIMITERS.map((delimiter) => among.filter((line) => line.includes(delimiter)).length);
    return DELIMITERS[counts.indexOf(Math.max(least, ...counts))];
  };
  return commonest(lines.slice(Math.floor(lines.length / 2)), 1) ?? commonest(lines, 2) ?? "\t";
}

/** Without stray spaces, invisible characters, and the ways of telling a spreadsheet that a cell is text. */
function cleanCell(cell: string): string {
  return cell
    .replace(/\p{Cf}/gu, "")
    .trim()
    .replace(/^=?["“'‘](.*)["”'’]$|^'(.+)$/, "$1$2")
    .trim();
}
