import { parse } from "csv-parse/sync";
import { errorCode, errorMessage, UsageError } from "../../../kit/errors.js";
import { cleanCell, holdsData, type Row } from "./row.js";

const DELIMITERS = ["\t", ";", ",", "|"];

/** Reads the rows of a plain list or of CSV, whichever delimiter it was saved with. */
export function csvRows(content: string, name: string): Row[] {
  const decoded = content.replace(/\r\n?/g, "\n");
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
        if (holdsData(cells)) rows.push({ line: lines, cells });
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

/**
 * Finds the delimiter that is on most lines, outside quotes. The lower half of the file counts first, since a title may
 * hold commas of its own.
 */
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
