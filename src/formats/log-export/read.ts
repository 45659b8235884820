import { OVERLONG } from "../../kit/input/lines.js";
import type { Batch } from "../../records/batch.js";
import { LONGEST_LINE } from "../capture/line.js";
import { brokenOff, DamageReports } from "../damage.js";
import type { OpenFile, ReaderOptions } from "../format.js";
import { Lines, type Piece } from "../pieces.js";
import { unknownFile } from "../seems.js";
import { findColumns } from "./columns.js";
import { Rows } from "./rows.js";

/** The columns are found from this many lines at the start. */
const SAMPLE_LINES = 40;

export async function* readLogExport(file: OpenFile, options: ReaderOptions): AsyncGenerator<Batch> {
  const lines = new Lines(LONGEST_LINE);
  const damage = new DamageReports(file.name, options.onDamage);
  const sample: Piece[] = [];
  let rows: Rows | undefined;
  const read = (pieces: Piece[], isLast: boolean): Batch => {
    if (rows) return rows.read(pieces);
    for (const piece of pieces) if (piece.text === OVERLONG || piece.text.trim()) sample.push(piece);
    if (sample.length < SAMPLE_LINES && !isLast) return [];
    const texts = sample.slice(0, SAMPLE_LINES).map(({ text }) => (text === OVERLONG ? "" : text));
    const columns = findColumns(texts, file.name, options.columns);
    if (!columns && !isLast) throw unknownFile(file);
    if (!columns) return [];
    rows = new Rows(file.name, columns, damage, options);
    return rows.read(sample.slice(columns.firstRow));
  };
  for await (const chunk of file.chunks) {
    if ("kind" in chunk) {
      lines.flush();
      damage.add(brokenOff(file.name, `line ${lines.line}`, chunk.kind));
    } else {
      const batch = read(lines.push(chunk), false);
      if (batch.length > 0) yield batch;
    }
  }
  const unended = lines.flush().map((piece) => ({ ...piece, isUnended: true }));
  yield read(unended, true);
  rows?.end();
  if (!rows && damage.count === 0) options.onNote?.(`${file.name} has a header and no rows.`, "no rows");
  damage.end();
}
