import { startsAsMessage } from "../../its/message.js";
import { UsageError } from "../../kit/errors.js";
import { didYouMean, listSome, quote } from "../../kit/values/text.js";
import { type ExportColumns, UnknownFile } from "../format.js";
import { plainRecord } from "../record.js";
import { TlcFinder, tlcIn } from "../tlc.js";
import { bytesOf, DELIMITERS, splitRow, textOf, timeOf } from "./cells.js";

/** Titles in lower case and without punctuation, likeliest first. */
const TITLES = {
  payload: [/^asn1data$/, /^(payload|uper|asn1|data|message|hex|base64)/],
  time: [/^timestamp$/, /^(received|timestamp)/, /time|tijd|date|datum/],
  tlc: [/^(tlc|i?vri)(id|identifier)?$/, /^(identifier|subject)$/],
  source: [/^(source|bron|file|path|topic)/],
};

/** How a table is laid out. Columns are counted from 0. */
export interface Columns {
  delimiter: string;
  /** The place of the first row of data among the lines that were looked at. */
  firstRow: number;
  /** Empty if the table has no header. */
  titles: string[];
  /** The number of cells in a whole row. */
  width: number;
  payload: number;
  time: number;
  /** A cell of the time column. */
  sampleTime: string;
  /** `isExact` says that a cell is an identifier, whatever its shape, and not a text that may hold one. */
  tlc?: { column: number; isExact: boolean };
}

interface Table {
  name: string;
  titles: string[];
  rows: string[][];
}

const plainTitle = (title: string): string => title.toLowerCase().replace(/[^a-z0-9]/g, "");
const isPayloadTitle = (cell: string): boolean => plainTitle(cell) === "asn1data";

function isMessage(cell = ""): boolean {
  const bytes = bytesOf(cell);
  return bytes !== undefined && startsAsMessage(bytes);
}

export function describeColumn({ titles }: Pick<Columns, "titles">, column: number): string {
  return `column ${titles[column] ? quote(titles[column]) : column + 1}`;
}

/** Finds the columns by their titles and by what the first lines hold. Gives nothing for a header without rows. */
export function findColumns(lines: readonly string[], name: string, chosen: ExportColumns = {}): Columns | undefined {
  const { delimiter, cells } = bestSplit(lines);
  const firstMessage = cells.findIndex((row) => row.some(isMessage));
  const header = findHeader(
    firstMessage === -1 ? cells : cells.slice(0, firstMessage),
    cells[firstMessage]?.length ?? 2,
  );
  const firstRow = header === -1 ? Math.max(0, firstMessage) : header + 1;
  const rows = cells.slice(firstRow).filter((row) => row.filter(Boolean).length > 1);
  if (rows.length === 0) return undefined;
  const table = { name, titles: cells[header] ?? [], rows };
  const payload = pick(table, chosen.payload) ?? findPayload(table);
  const withPayload = { ...table, rows: rows.filter((row) => bytesOf(row[payload] ?? "")) };
  if (withPayload.rows.length === 0) {
    throw new UnknownFile(`${name} has no hex or base64 in ${describeColumn(table, payload)}`);
  }
  const time = findTime(withPayload, pick(table, chosen.time));
  const tlc = pick(table, chosen.tlc);
  return {
    delimiter,
    firstRow,
    titles: table.titles,
    width: withPayload.rows[0]?.length ?? 0,
    payload,
    time,
    sampleTime: withPayload.rows[0]?.[time] ?? "",
    tlc: tlc === undefined ? findTlc(withPayload, payload, time) : { column: tlc, isExact: true },
  };
}

/** Splits the lines by the delimiter that gives most messages a cell of their own. In a tie, the one on most lines wins. */
function bestSplit(lines: readonly string[]): { delimiter: string; cells: string[][] } {
  const splits = DELIMITERS.map((delimiter) => {
    const cells = lines.map(
      (line) => (splitRow(line, delimiter) ?? splitRow(`${line}"`, delimiter))?.map(textOf) ?? [],
    );
    const divided = cells.filter((row) => row.length > 1);
    return {
      delimiter,
      cells,
      score: divided.filter((row) => row.some(isMessage)).length * lines.length + divided.length,
    };
  });
  return splits.reduce((best, each) => (each.score > best.score ? each : best));
}

/** Among the rows above the first message, the one with the titles. Others may be a caption, units or rows of data. */
function findHeader(rows: readonly string[][], width: number): number {
  const byTitle = rows.findIndex((row) => row.some(isPayloadTitle));
  if (byTitle !== -1) return byTitle;
  const titleCounts = rows.map((row) =>
    row.some((cell) => typeof timeOf(cell) === "number") ? 0 : row.filter((cell) => /\p{L}/u.test(cell)).length,
  );
  return titleCounts.indexOf(Math.max(2, width / 2, ...titleCounts));
}

/** The column that the user named by title or number. */
function pick({ name, titles, rows }: Table, wanted: string | undefined): number | undefined {
  if (wanted === undefined) return undefined;
  const width = Math.max(titles.length, ...rows.map((row) => row.length));
  const column = /^\d+$/.test(wanted)
    ? Number(wanted) - 1
    : titles.findIndex((title) => plainTitle(title) === plainTitle(wanted));
  if (column >= 0 && column < width) return column;
  throw new UsageError(`${name} has no column ${quote(wanted)}`, {
    hint:
      titles.length > 0
        ? `${didYouMean(wanted, titles)}Its columns are ${listSome(titles, 12)}.`
        : `It has no header, so give a number from 1 to ${width}.`,
  });
}

function titled({ titles }: Table, patterns: readonly RegExp[]): number[] {
  const plain = titles.map(plainTitle);
  return patterns.flatMap((pattern) => plain.flatMap((title, column) => (pattern.test(title) ? column : [])));
}

function allColumns({ rows }: Table): number[] {
  return [...(rows[0] ?? []).keys()];
}

function holdsMostly({ rows }: Table, column: number, isSound: (cell: string) => boolean): boolean {
  return rows.filter((row) => isSound(row[column] ?? "")).length * 2 >= rows.length;
}

function findPayload(table: Table): number {
  const candidates = [...titled(table, TITLES.payload), ...allColumns(table)];
  const column =
    candidates.find((each) => table.rows.some((row) => isMessage(row[each]))) ?? table.titles.findIndex(isPayloadTitle);
  if (column !== -1) return column;
  throw new UnknownFile(`${table.name} is not a capture: it seems to be a table with no column of messages`, {
    hint: "In a log export, name the column with --column payload=TITLE.",
  });
}

function findTime(table: Table, chosen: number | undefined): number {
  const likely = chosen === undefined ? titled(table, TITLES.time) : [chosen];
  const isTime = (cell: string): boolean => typeof timeOf(cell) === "number";
  // An untitled column of ten digits may hold station ids and not seconds, so it is tried last.
  const isSure = (cell: string): boolean => !/^\d{9,10}$/.test(cell) && isTime(cell);
  const others = chosen === undefined ? allColumns(table) : [];
  const column =
    likely.find((each) => holdsMostly(table, each, isTime)) ??
    others.find((each) => holdsMostly(table, each, isSure)) ??
    others.find((each) => table.titles.length === 0 && holdsMostly(table, each, isTime));
  if (column !== undefined) return column;
  const causes = [...new Set(likely)].map((each) => {
    const cell = table.rows.map((row) => row[each] ?? "").find((text) => !isTime(text)) ?? "";
    return `${quote(cell)} in ${describeColumn(table, each)} ${timeOf(cell)}`;
  });
  throw new UnknownFile(
    `${table.name} has no usable column of times${causes.length > 0 ? `: ${causes.join("; ")}` : ""}`,
    {
      hint: "Use the file as it was downloaded, or name a column of epoch numbers or ISO times with --column time=TITLE.",
    },
  );
}

function findTlc(table: Table, payload: number, time: number): Columns["tlc"] {
  const [exact] = titled(table, TITLES.tlc);
  if (exact !== undefined) return { column: exact, isExact: true };
  const finder = new TlcFinder(true);
  const own = new Set(table.rows.map((row) => finder.of(plainRecord(bytesOf(row[payload] ?? "") ?? Buffer.of()))));
  // Without a title to go by, eight digits are an identifier only if a message agrees.
  const isKnown = (tlc = ""): boolean => own.has(tlc) || tlc.startsWith("NL");
  const column =
    titled(table, TITLES.source).find((each) => table.rows.some((row) => tlcIn(row[each] ?? ""))) ??
    allColumns(table).find(
      (each) => each !== payload && each !== time && holdsMostly(table, each, (cell) => isKnown(tlcIn(cell))),
    );
  return column === undefined ? undefined : { column, isExact: false };
}
