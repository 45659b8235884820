import { type ColumnSource, parquetWriteBuffer } from "hyparquet-writer";

export type FieldType = "text" | "integer" | "number" | "boolean" | "time";

const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/;

const COLUMNS: Record<FieldType, { type: ColumnSource["type"]; convert(value: unknown): unknown }> = {
  text: { type: "STRING", convert: (value) => (typeof value === "string" ? value : JSON.stringify(value)) },
  integer: { type: "INT64", convert: (value) => BigInt(Math.round(Number(value))) },
  number: { type: "DOUBLE", convert: Number },
  boolean: { type: "BOOLEAN", convert: Boolean },
  time: { type: "TIMESTAMP", convert: (value) => new Date(typeof value === "number" ? value : String(value)) },
};

/**
 * The bytes of a Parquet file with a column for each field of the rows. A field that `types` leaves out gets the type
 * of its values. Name a field there to keep its type the same in a file where it is always null, or that has no rows.
 */
export function parquetOf(rows: readonly object[], types: Readonly<Record<string, FieldType>> = {}): Uint8Array {
  const names = new Set<string>();
  for (const row of [...rows, types]) for (const name of Object.keys(row)) names.add(name);
  // Parquet readers refuse a file with no column.
  if (names.size === 0) names.add("tlc");
  const columnData = [...names].map((name): ColumnSource => {
    const values = rows.map((row): unknown => Reflect.get(row, name) ?? null);
    const { type, convert } = COLUMNS[types[name] ?? typeOf(values.filter((value) => value !== null))];
    return { name, type, nullable: true, data: values.map((value) => (value === null ? null : convert(value))) };
  });
  return new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 100_000, createdBy: "tlex" }));
}

function typeOf(values: readonly unknown[]): FieldType {
  if (values.length === 0) return "text";
  if (values.every((value) => typeof value === "number")) return "number";
  if (values.every((value) => typeof value === "boolean")) return "boolean";
  return values.every((value) => typeof value === "string" && ISO_TIME.test(value)) ? "time" : "text";
}
