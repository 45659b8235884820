import { isUnicode } from "../../../kit/input/encoding.js";
import { readBytes } from "../../../kit/input/read.js";
import { Names } from "../names.js";
import { MOST_LIST_BYTES } from "./sheet.js";
import { readTlcList, type TlcList } from "./tlc-file.js";

// Headers of a column of names, best first. A road authority's file often has streets or a controller number, and
// either can serve as a name.
const NAME_HEADERS = [
  /^((tlc|i?vri|kruispunt|regelaar|controller|intersection)[ _-]?)?(name|naam)$/i,
  /^(kruispunt|kruising|locatie|location|intersection|omschrijving|description|straten|streets|label|title)$/i,
  /^(i?vri|regelaar|controller|kruispunt|automaat)[ _-]?(nummer|number|nr\.?|code)?$/i,
];

/** Reads the file of `--names`: a list with a row for each TLC. */
export async function readNames(path: string, warn: (text: string) => void): Promise<Names> {
  const bytes = await readBytes({ path, what: "the names file", mostBytes: MOST_LIST_BYTES });
  const columnHint = 'Put the header "tlc" above the right column';
  const list = await readTlcList(bytes, { name: path, registered: [], warn, columnHint, keepsCells: true });
  const column = nameColumn(list);
  if (column === undefined) warn(`${path} gives no names. Give the column that holds them the header "name".`);
  const rows = list.entries.map(({ tlc, cells }) => ({
    tlc,
    name: (column === undefined ? undefined : cells[column]?.replace(/\s+/g, " ")) || null,
    cells,
  }));
  // Excel's plain CSV is Windows-1252, so that encoding alone gets no warning. These characters suggest that the file
  // has another one.
  const garbled = !isUnicode(bytes) && rows.find(({ name }) => /Ã|¨|[¡-ÿ]{3}/.test(name ?? ""));
  if (garbled) warn(`${path} was read as Windows-1252, which gives the name "${garbled.name}". Save it as UTF-8.`);
  return new Names(rows, list.headers, path);
}

function nameColumn({ headers, column, entries }: TlcList): number | undefined {
  const count = entries.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const others = Array.from({ length: count }, (_, index) => index).filter(
    (index) => index !== column && entries.some(({ cells }) => cells[index]),
  );
  const [named] = NAME_HEADERS.flatMap((header) => others.filter((index) => header.test(headers[index] ?? "")));
  if (named !== undefined || (headers.length > 0 && headers.filter(Boolean).length > 2)) return named;
  return others.find((index) => index > column) ?? others[0];
}
