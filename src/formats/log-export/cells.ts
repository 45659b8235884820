import { UsageError } from "../../kit/errors.js";
import { parseTime } from "../../kit/values/time.js";

export const DELIMITERS = [",", ";", "\t", "|"];

const [EARLIEST, LATEST] = [Date.UTC(2000, 0), Date.UTC(2100, 0)];
const ISO_WITH_ZONE = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

/**
 * The cells of one row, or `undefined` if a quote is still open at its end. Rows are split one by one, because a CSV
 * parser over the whole stream loses the rest of the file after a stray quote.
 */
export function splitRow(row: string, delimiter: string): string[] | undefined {
  if (!row.includes('"')) return row.split(delimiter);
  const cells: string[] = [];
  for (let at = 0; at <= row.length; ) {
    const start = at;
    while (row[at] === " " || row[at] === "=") at++;
    // A doubled quote closes the cell and opens it again.
    while (row[at] === '"') {
      at = row.indexOf('"', at + 1) + 1;
      if (at === 0) return undefined;
    }
    const next = row.indexOf(delimiter, at);
    at = next === -1 ? row.length : next;
    cells.push(row.slice(start, at++));
  }
  return cells;
}

/** A cell without the spaces, quotes and invisible characters that a spreadsheet or a person left around it. */
export function textOf(cell = ""): string {
  if (/^\w/.test(cell) && /[\w=+/]/.test(cell.slice(-1))) return cell;
  const isPadding = (at: number): boolean => /[\s\p{Cf}"'“”‘’]/u.test(cell.charAt(at));
  let [start, end] = [0, cell.length];
  while (isPadding(start) || cell[start] === "=") start++;
  while (end > start && isPadding(end - 1)) end--;
  return cell.slice(start, end);
}

/** The bytes of a cell in hex or base64. The base64 of a message starts with an A, and its hex with a zero. */
export function bytesOf(text: string): Buffer | undefined {
  const digits = text.startsWith("A") ? undefined : /^(?:0x|\\x)?([\da-f]+)$/i.exec(text)?.[1];
  if (digits !== undefined) return digits.length % 2 === 0 ? Buffer.from(digits, "hex") : undefined;
  return /^[\w+/-]{8,}={0,2}$/.test(text) ? Buffer.from(text, "base64") : undefined;
}

/** UTC milliseconds from an epoch number in any unit, or a date with a time. Otherwise, what is wrong with the text. */
export function timeOf(text: string): number | string {
  if (/^\d{13}$/.test(text)) return fromEpoch(Number(text));
  if (/^\d[.,]?\d{0,11}E\+?\d+$/i.test(text)) return "was rounded by a spreadsheet";
  const number = text.replace(/^\d{1,3}([\s.,'’_])\d{3}(\1\d{3}){2,}/, (grouped) => grouped.replace(/\D/g, ""));
  if (/^\+?\d+([.,]\d+)?(E\+?\d+)?$/i.test(number)) return fromEpoch(Number(number.replace(",", ".")));
  if (ISO_WITH_ZONE.test(text)) return Date.parse(text) || "is not a time";
  if (!/^\d.{7,}[T ]\d\d?:\d\d/.test(text)) return "is not a date with a time";
  if (!/[T ]\d\d?:\d\d:\d\d/.test(text)) return "has no seconds";
  try {
    return parseTime(text);
  } catch (error) {
    if (error instanceof UsageError) return error.message.replace(/^".*" /, "");
    throw error;
  }
}

function fromEpoch(value: number): number | string {
  const time = [value, value * 1e3, value / 1e3, value / 1e6].find((each) => each >= EARLIEST && each < LATEST);
  // The small addition keeps 0.123 s from becoming 122 ms.
  return time === undefined ? "is not a time in this century" : Math.floor(time + 0.0004);
}

/** Whether a time in this form depends on the time zone of the computer that reads it. */
export function isLocalTime(text: string): boolean {
  return /:\d\d([.,]\d+)?$/.test(text) && !/[+-]\d\d:\d\d$/.test(text);
}
