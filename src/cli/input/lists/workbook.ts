import { strFromU8, unzipSync } from "fflate";
import readWorkbook from "read-excel-file/universal";
import { AppError, UsageError } from "../../../kit/errors.js";
import { formatSize } from "../../../kit/values/numbers.js";
import { formatCount } from "../../../kit/values/text.js";
import { cleanCell, holdsData, type Sheet } from "./row.js";

const MOST_UNPACKED_BYTES = 32 * 1024 * 1024;
const MOST_CELLS = 5_000_000;

/** The sheets of an .xlsx workbook. A number becomes its digits, so that a mangled identifier can be recognised. */
export async function workbookSheets(bytes: Buffer, name: string): Promise<Sheet[]> {
  try {
    checkSize(bytes, name);
    const sheets = await readWorkbook(new Uint8Array(bytes).buffer);
    return sheets.map(({ data }) => ({
      unit: "row",
      rows: data
        .map((values, index) => ({ line: index + 1, cells: values.map((value) => cleanCell(textOf(value))) }))
        .filter(({ cells }) => holdsData(cells)),
    }));
  } catch (cause) {
    if (cause instanceof AppError) throw cause;
    throw new UsageError(`Cannot read ${name}: it is a damaged or cut-off workbook`, {
      hint: "Save it again, as .xlsx or as CSV.",
      cause,
    });
  }
}

function textOf(value: unknown): string {
  return value instanceof Date ? (value.toJSON()?.slice(0, 10) ?? "") : String(value ?? "");
}

/**
 * Checks the unpacked size and the number of cells first, because the library unpacks everything and fills in every
 * empty cell.
 */
function checkSize(bytes: Buffer, name: string): void {
  let unpacked = 0;
  let isWorkbook = false;
  const sheets = unzipSync(bytes, {
    filter: (file) => {
      unpacked += file.originalSize;
      isWorkbook ||= file.name === "xl/workbook.xml";
      if (unpacked <= MOST_UNPACKED_BYTES) return file.name.endsWith(".xml");
      throw new UsageError(`Cannot read ${name}: it unpacks to more than ${formatSize(MOST_UNPACKED_BYTES)}`);
    },
  });
  if (!isWorkbook) {
    throw new UsageError(`${name} is a zip file, but not an .xlsx workbook`, {
      hint: "Save the sheet as .xlsx or CSV.",
    });
  }
  const cells = Object.values(sheets).reduce((sum, xml) => sum + cellsSpanned(strFromU8(xml, true)), 0);
  if (cells > MOST_CELLS) {
    throw new UsageError(`Cannot read ${name}: its sheets span more than ${formatCount(MOST_CELLS)} cells`, {
      hint: "Copy the list to a new workbook, or save it as CSV.",
    });
  }
}

function cellsSpanned(xml: string): number {
  let [rows, columns] = [0, 1];
  for (const [, letters = "", row] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
    rows = Math.max(rows, Number(row));
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * columns;
}
