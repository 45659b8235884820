import { extname } from "node:path";
import { PassThrough } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { FieldKind, Row, Sheet } from "../../analysis/reports/sheet.js";
import type { FieldType } from "../../archive/parquet/rows.js";
import { UsageError } from "../../kit/errors.js";
import { csvLines } from "../../kit/output/csv.js";
import { Output } from "../../kit/output/output.js";
import { paletteFor } from "../../kit/terminal/io.js";
import { formatJson } from "../../kit/values/json.js";
import { formatLocalTime } from "../../kit/values/time.js";
import { isoTime } from "../../records/event.js";
import type { TlexContext } from "../context.js";
import type { Names } from "../input/names.js";
import type { Scope } from "./look.js";
import { printTables } from "./table.js";

const FORMAT_OF_FILE: Readonly<Record<string, string>> = {
  ".parquet": "parquet",
  ".csv": "csv",
  ".json": "json",
  ".ndjson": "ndjson",
  ".jsonl": "ndjson",
  ".txt": "table",
};

const PARQUET_TYPES: Record<FieldKind, FieldType> = {
  text: "text",
  count: "integer",
  ms: "integer",
  share: "number",
  time: "time",
  boolean: "boolean",
};

const ROWS_PER_WRITE = 500;

type PlainRow = Row & Record<string, unknown>;

/** The format of the file of `--out`: the one that the flags ask for, or else the one that its name says. */
export function fileFormat({ out, flags }: TlexContext, path: string): string {
  const named = FORMAT_OF_FILE[extname(path).toLowerCase()];
  const asked = flags.format !== undefined || out.format === "json" ? out.format : undefined;
  const format = asked ?? named;
  if (format === undefined) {
    throw new UsageError(`The name ${path} does not say which format to write`, {
      hint: "End it in .csv, .json, .ndjson, .parquet or .txt, or pass --format. A page is written with --html.",
    });
  }
  if (named === "parquet" && format !== named) {
    throw new UsageError(`${path} is named as a Parquet file, but the flags ask for ${format}`);
  }
  return format;
}

export async function printSheet(out: Output, sheet: Sheet, scope: Scope): Promise<void> {
  if (out.format === "table") return printTables(out, sheet, scope);
  if (out.format === "quiet") {
    const tlcs = [...new Set(sheet.rows.map(({ tlc }) => tlc))];
    return out.document(tlcs, tlcs, { id: String });
  }
  if (await out.jq()) {
    const rows = plainRows(sheet, scope.names);
    return out.document(rows, rows, { id: ({ tlc }) => tlc, reveals: true });
  }
  for (const text of textOf(sheet, scope.names, out.format)) await out.write(text);
}

/** CSV, NDJSON or a JSON array, a few rows at a time, because a report on the whole country can have millions. */
function* textOf(sheet: Sheet, names: Names, format: string): Generator<string> {
  const fields = Object.keys(plainFields(sheet));
  if (format !== "ndjson") yield format === "csv" ? csvLines([fields]) : "[";
  for (let start = 0; start < sheet.rows.length; start += ROWS_PER_WRITE) {
    const rows = plainRows({ ...sheet, rows: sheet.rows.slice(start, start + ROWS_PER_WRITE) }, names);
    if (format === "csv") yield csvLines(rows.map((row) => fields.map((field) => row[field])));
    else if (format === "ndjson") yield rows.map((row) => `${formatJson(row)}\n`).join("");
    else yield `${start > 0 ? "," : ""}${formatJson(rows, 2).slice("[".length, -"\n]".length)}`;
  }
  if (format === "json") yield sheet.rows.length > 0 ? "\n]\n" : "]\n";
}

/** The content of the file of `--out`. */
export async function sheetFile(ctx: TlexContext, format: string, sheet: Sheet, scope: Scope): Promise<Uint8Array> {
  if (format === "parquet") {
    const { parquetOf } = await import("../../archive/parquet/rows.js");
    const types = Object.entries(plainFields(sheet)).map(([field, kind]) => [field, PARQUET_TYPES[kind]]);
    return parquetOf(plainRows(sheet, scope.names), Object.fromEntries(types));
  }
  const stream = new PassThrough();
  const content = buffer(stream);
  const color = paletteFor(ctx.io.stdout, ctx.io.env, "never");
  await printSheet(
    new Output(stream, color, { format, jq: ctx.flags.jq }, ctx.product.isSecret, ctx.log),
    sheet,
    scope,
  );
  stream.end();
  return content;
}

/** Every row has its TLC's name, and its first time once more by the local clock, in a form that spreadsheets read. */
function plainFields({ shape }: Sheet): Record<string, FieldKind> {
  const { tlc, ...others } = shape.fields;
  return { tlc, name: "text", ...others, localTime: "text" };
}

function plainRows({ shape, rows }: Sheet, names: Names): PlainRow[] {
  const fields = Object.entries<FieldKind>(shape.fields);
  return rows.map((row) => {
    const plain: PlainRow = { tlc: row.tlc, name: names.of(row.tlc) };
    let localTime: string | undefined;
    for (const [field, kind] of fields) {
      const value: unknown = Reflect.get(row, field);
      const isTime = kind === "time" && typeof value === "number";
      plain[field] = isTime ? isoTime(value) : value;
      if (isTime) localTime ??= formatLocalTime(value);
    }
    plain.localTime = localTime ?? null;
    return plain;
  });
}
