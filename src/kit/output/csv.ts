import { stringify } from "csv-stringify/sync";
import { cellText, flatten } from "../values/json.js";
import { printableLines } from "../values/text.js";

const FORMULA_START = /^\s*[=+\-@＝＋－＠]|^\t/;

function cell(value: unknown): string {
  const text = printableLines(cellText(value, " "));
  const isNumber = typeof value === "number" || typeof value === "bigint";
  // A spreadsheet shows a cell that starts with an apostrophe as text, instead of running it.
  return !isNumber && FORMULA_START.test(text) ? `'${text}` : text;
}

export function csvLines(rows: readonly (readonly unknown[])[]): string {
  // Dutch spreadsheets split on semicolons, so one left bare could start a new cell with a formula.
  return stringify(
    rows.map((row) => row.map(cell)),
    { quoted_match: /[;\t]/ },
  );
}

/** A header and a line for each value, with a column for every field that any of them has. */
export function renderCsv(values: readonly unknown[]): string {
  const rows = values.map((value) => flatten(value));
  const fields = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  return fields.length > 0 ? csvLines([fields, ...rows.map((row) => fields.map((field) => row.get(field)))]) : "";
}
