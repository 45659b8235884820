/** What a field holds. `time` is epoch milliseconds, `ms` a duration, and `share` runs from 0 to 1. */
export type FieldKind = "text" | "count" | "ms" | "share" | "time" | "boolean";

export interface Row {
  tlc: string;
}

/** One kind of flat row. Its fields, in this order, are those of the JSON, the CSV and the Parquet file. */
export interface Shape<R extends Row = Row> {
  readonly fields: { readonly [Field in keyof R]-?: FieldKind };
}

/** Rows of one shape. */
export interface Sheet<R extends Row = Row> {
  readonly shape: Shape<R>;
  readonly rows: readonly R[];
}

export function defineShape<R extends Row>(fields: Shape<R>["fields"]): Shape<R> {
  return { fields };
}

export function sheetOf<R extends Row>(shape: Shape<R>, rows: readonly R[]): Sheet<R> {
  return { shape, rows };
}

/** The rows of this shape, among a report's sheets. */
export function rowsOf<R extends Row>(sheets: readonly Sheet[], shape: Shape<R>): readonly R[] {
  const isOfShape = (sheet: Sheet): sheet is Sheet<R> => sheet.shape === shape;
  return sheets.find(isOfShape)?.rows ?? [];
}

/** A part of a whole, or null when there is no whole. */
export function shareOf(part: number, whole: number): number | null {
  return whole > 0 ? part / whole : null;
}

export function byTlc(a: Row, b: Row): number {
  return Number(a.tlc > b.tlc) - Number(a.tlc < b.tlc);
}

/** The entries of a map in the order of their keys, so that rows do not depend on which TLC was heard first. */
export function inOrder<T>(map: ReadonlyMap<string, T>): [string, T][] {
  return [...map].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** The value under a key, made and stored if there is none yet. */
export function entry<K, T>(map: Map<K, T>, key: K, create: () => T): T {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}
