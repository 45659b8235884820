import type { BinSize, Period } from "../../analysis/reports/bins.js";
import type { FieldKind, Row, Shape, Sheet } from "../../analysis/reports/sheet.js";
import type { Column } from "../../kit/output/table.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatLocalTime } from "../../kit/values/time.js";
import type { Names } from "../input/names.js";
import { inWords } from "../text/vocabulary.js";

/** What a report found. The first sheet is the one to print. */
export interface Result {
  period: Period;
  source: "logs" | "captures" | "live";
  sheets: Sheet[];
  /** What cut the run short, if anything did. */
  failure?: unknown;
}

/** What a report was made of. */
export interface Scope extends Pick<Result, "period" | "source"> {
  by: BinSize | undefined;
  names: Names;
}

/** How the rows of one shape are shown to a person, in a terminal and on a page. */
export interface Look<R extends Row = Row> {
  shape: Shape<R>;
  title: string;
  /** What to say when there are no rows. */
  empty: string;
  /** Sorts the rows, or leaves out those that would only repeat others. */
  arrange?(rows: readonly R[], scope: Scope): readonly R[];
  /** Rows with the same heading make one table. This keeps the tables within 80 columns. */
  heading?(row: R, scope: Scope): string;
  columns(rows: readonly R[], scope: Scope): Column<R>[];
  /** A sentence about one row, shown below it. */
  note?(row: R): string | null;
  /** Lines below one table, for what its figures do not show. */
  remarks?(rows: readonly R[]): string[];
  /** Paragraphs that explain the columns. */
  legend(rows: readonly R[], scope: Scope): (string | false)[];
  /** What to try next, in a terminal. */
  tip?(rows: readonly R[]): string | false;
}

export interface Section<R extends Row = Row> {
  heading: string;
  rows: R[];
}

export function sectionsOf(look: Look, rows: readonly Row[], scope: Scope): Section[] {
  const sections = new Map<string, Section>();
  for (const row of look.arrange?.(rows, scope) ?? rows) {
    const heading = look.heading?.(row, scope) ?? "";
    const section = sections.get(heading) ?? { heading, rows: [] };
    sections.set(heading, section);
    section.rows.push(row);
  }
  return [...sections.values()];
}

/** The look of a shape that has none of its own: a column for each field. */
export function plainLook(shape: Shape): Look {
  const words: Partial<Record<FieldKind, (value: number) => string | null>> = {
    ms: formatDuration,
    share: percent,
    time: formatLocalTime,
  };
  const columns = Object.entries<FieldKind>(shape.fields).map(([field, kind]): Column<Row> => {
    const value = (row: Row): unknown => {
      const cell: unknown = Reflect.get(row, field);
      return typeof cell === "number" ? (words[kind]?.(cell) ?? cell) : cell;
    };
    return { header: inWords(field.replace(/Ms$/, "")), value };
  });
  return { shape, title: "Report", empty: "Nothing to report.", columns: () => columns, legend: () => [] };
}

/** A column of figures, which is never cut. */
export function figure<R>(header: string, value: (row: R) => string | number | null): Column<R> {
  return { header, value, align: "right", narrow: "never" };
}

/** The start of each row's bin, or no column when a row covers the whole period. */
export function binColumn<R extends { from: number }>({ by }: Scope): Column<R>[] {
  if (by === undefined) return [];
  const isDaily = by === "day" || by === "week";
  const value = ({ from }: R): string =>
    isDaily ? formatLocalTime(from).slice(0, 10) : formatLocalTime(from).slice(5, 16) + zoneIfRepeated(from);
  return [{ header: by === "day" ? "day" : "from", value, narrow: "never" }];
}

/** "2026-03-02 08:00:00 to 09:15:00", with the second date only if it differs. */
export function describePeriod({ from, until }: Period): string {
  const [start, end] = [moment(from), moment(until)];
  return `${start} to ${start.slice(0, 10) === end.slice(0, 10) ? end.slice(11) : end}`;
}

/** A local date and time that cannot be mistaken for another. */
export function moment(time: number): string {
  return formatLocalTime(time) + zoneIfRepeated(time);
}

/** The offset from UTC, such as "+02", in the hour that the end of daylight saving repeats. Otherwise nothing. */
export function zoneIfRepeated(time: number): string {
  const offset = -new Date(time).getTimezoneOffset();
  const isRepeated = [-60, 60].some(
    (minutes) => -new Date(time + minutes * 60_000).getTimezoneOffset() === offset - minutes,
  );
  return isRepeated ? `${offset < 0 ? "-" : "+"}${String(Math.abs(offset) / 60).padStart(2, "0")}` : "";
}

export function duration(ms: number | null): string | null {
  return ms === null ? null : ms === 0 ? "0s" : formatDuration(ms);
}

/** Signal times are compared in seconds, also when they pass a minute. */
export function seconds(ms: number | null, decimals = 0): string | null {
  return ms === null ? null : `${(ms / 1000).toFixed(ms < 99_950 ? decimals : 0)}s`;
}

/** Only all is 100%, and only none is 0%. */
export function percent(share: number | null, decimals = 0): string | null {
  if (share === null) return null;
  if (share === 0 || share === 1) return `${share * 100}%`;
  const least = 10 ** -decimals;
  return `${Math.min(100 - least, Math.max(least, share * 100)).toFixed(decimals)}%`;
}
