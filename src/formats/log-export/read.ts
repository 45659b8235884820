import { OVERLONG } from "../../kit/input/lines.js";
import type { PayloadRecord } from "../../records/record.js";
import { LONGEST_LINE } from "../capture/line.js";
import { brokenOff, DamageReports } from "../damage.js";
import type { OpenFile, Reader, ReaderOptions } from "../format.js";
import { Lines, type Piece } from "../pieces.js";
import { unknownFile } from "../seems.js";
import { findColumns } from "./columns.js";
import { oldestFirst } from "./order.js";
import { TableRecords } from "./records.js";

/** The columns are found from this many lines at the start. */
const SAMPLE_LINES = 40;

export const readLogExport: Reader = (file, options) => oldestFirst(readRows(file, options), file.name, options);

async function* readRows(file: OpenFile, options: ReaderOptions): AsyncGenerator<PayloadRecord[]> {
  const lines = new Lines(LONGEST_LINE);
  const damage = new DamageReports(file.name, options.onDamage);
  const sample: Piece[] = [];
  let table: TableRecords | undefined;
  /** Finds the columns from the sample, and reads its rows. `more` is looked at and not read. */
  const start = (more: Piece[] = []): PayloadRecord[] => {
    const texts = [...sample, ...more].slice(0, SAMPLE_LINES).map(({ text }) => (text === OVERLONG ? "" : text));
    const columns = findColumns(texts, file.name, options.columns);
    if (!columns && sample.length >= SAMPLE_LINES) throw unknownFile(file);
    table = columns && new TableRecords(file.name, columns, damage, options);
    return table?.read(sample.splice(0).slice(columns?.firstRow)) ?? [];
  };
  for await (const chunk of file.chunks) {
    if ("kind" in chunk) {
      lines.flush();
      damage.add(brokenOff(file.name, `line ${lines.line}`, chunk.kind));
    } else if (table) {
      yield table.read(lines.push(chunk));
    } else {
      for (const piece of lines.push(chunk)) if (piece.text === OVERLONG || piece.text.trim()) sample.push(piece);
      if (sample.length >= SAMPLE_LINES) yield start();
    }
  }
  const unended = lines.flush();
  if (!table) yield start(unended);
  if (table) yield table.end(unended[0]);
  else if (damage.count === 0) options.onNote?.(`${file.name} has a header and no rows.`, "no rows");
  damage.end();
}
