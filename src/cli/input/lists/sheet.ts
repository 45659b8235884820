import { gunzipSync } from "node:zlib";
import { errorCode, UsageError } from "../../../kit/errors.js";
import { decodeText } from "../../../kit/input/encoding.js";
import { formatSize } from "../../../kit/values/numbers.js";
import { csvRows } from "./csv.js";
import { jsonRows } from "./json.js";
import type { Sheet } from "./row.js";

/** The size limit of a list, both as it is stored and after unpacking gzip. */
export const MOST_LIST_BYTES = 4 * 1024 * 1024;

/** Reads the sheets of a list, whose format is recognised by its content. Only a workbook has more than one. */
export async function readSheets(bytes: Buffer, name: string): Promise<Sheet[]> {
  const signature = bytes.toString("hex", 0, 4);
  if (signature === "504b0304") return (await import("./workbook.js")).workbookSheets(bytes, name);
  if (signature === "d0cf11e0") {
    throw new UsageError(`${name} is an Excel 97 workbook, or one with a password`, {
      hint: "Save it as .xlsx with no password, or as CSV.",
    });
  }
  const text = await decodeText(signature.startsWith("1f8b") ? unpacked(bytes, name) : bytes);
  // JSON below a comment or a Markdown fence is still read as JSON, so that the error points at that line.
  const start = text.slice(0, 1000).replace(/^\s*(\/\/|\/\*|```).*/, "");
  if (/^\s*(\{\s*("|\}|$)|\[\s*(["{[\]\d]|$))/.test(start)) return [{ rows: jsonRows(text, name), unit: "item" }];
  if (text.includes("\0") || /^\s*(<[?!a-z]|%PDF)/i.test(text)) {
    const kind = text.trimStart().startsWith("<") ? "XML or HTML" : "a binary file";
    throw new UsageError(`${name} seems to be ${kind}, not a list of TLCs`, {
      hint: "Give a text list, CSV, .xlsx, JSON or GeoJSON.",
    });
  }
  return [{ rows: csvRows(text, name), unit: "line" }];
}

function unpacked(bytes: Buffer, name: string): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MOST_LIST_BYTES });
  } catch (error) {
    const isTooLarge = errorCode(error) === "ERR_BUFFER_TOO_LARGE";
    const why = isTooLarge ? `it unpacks to more than ${formatSize(MOST_LIST_BYTES)}` : "its gzip data is damaged";
    throw new UsageError(`Cannot read ${name}: ${why}`);
  }
}
