import type { ChalkInstance } from "chalk";
import wrap from "wrap-ansi";
import { cellText } from "../values/json.js";
import { printable } from "../values/text.js";
import { cut, padTo, textWidth } from "./width.js";

export interface Column<T> {
  header: string;
  value(row: T): unknown;
  /** The colour of a cell. */
  style?(row: T, color: ChalkInstance): (text: string) => string;
  align?: "right";
  /**
   * What happens to the column on a narrow terminal:
   * - `never`: it is not cut, because people copy its values.
   * - `prefix`: it is the first to be cut.
   * - `drop`: it is the first to be left out.
   * - `below`: a cell that does not fit goes below its row. This is for the last column only.
   */
  narrow?: "never" | "prefix" | "drop" | "below";
}

type Cell = [text: string, style?: (text: string) => string];

const GAP = "  ";
const INDENT = 4;
const LEAST_WIDTH = 10;
// One long cell should not push every other row's columns off a pager's screen.
const MOST_PADDING = 64;

/** Renders a header and a line for each row. It does not use cli-table3, which takes 13 s for 10,000 rows. */
export function renderTable<T>(
  rows: readonly T[],
  columns: readonly Column<T>[],
  width: number,
  color: ChalkInstance,
): string {
  const measured = columns.map((column) => {
    const header = printable(column.header).toUpperCase();
    const cells = rows.map((row) => printable(cellText(column.value(row))) || "-");
    return {
      column,
      header,
      cells,
      width: cells.reduce((most, cell) => Math.max(most, textWidth(cell)), header.length),
    };
  });
  const shown = fitColumns(measured, width);
  const line = (cell: (column: (typeof shown)[number]) => Cell): string => {
    const parts = shown.map((each, index) => {
      const [whole, style = String] = cell(each);
      if (each.column.narrow === "below" && textWidth(whole) > each.width)
        return style(spill(whole, each.width, width));
      const text = Number.isFinite(width) ? cut(whole, each.width) : whole;
      if (each.column.align !== "right" && index === shown.length - 1) return style(text);
      const padded = Number.isFinite(width) ? each.width : Math.min(each.width, MOST_PADDING);
      return style(padTo(text, padded, each.column.align));
    });
    return parts.join(GAP);
  };
  const body = rows.map((row, index) => line(({ cells, column }) => [cells[index] ?? "", column.style?.(row, color)]));
  return `${[line(({ header }) => [header, color.bold]), ...body].join("\n")}\n`;
}

/** Wraps a last cell that is too long: within its column if that is wide, and otherwise on lines below the row. */
function spill(text: string, column: number, width: number): string {
  const indent = column >= width / 2 ? width - column : INDENT;
  const lines = wrap(text, width - indent, { hard: true });
  return (indent === INDENT ? `\n${lines}` : lines).replaceAll("\n", `\n${" ".repeat(indent)}`);
}

/** Drops and narrows columns until they fit. The first column always stays. */
function fitColumns<M extends { width: number; column: Pick<Column<never>, "narrow"> }>(all: M[], width: number): M[] {
  const columns = [...all];
  const total = (each: (column: M) => number): number =>
    columns.reduce((sum, column) => sum + each(column) + GAP.length, -GAP.length);
  const least = ({ column, width }: M): number => (column.narrow === "never" ? width : Math.min(width, LEAST_WIDTH));
  const comfortable = (each: M): number =>
    each.column.narrow === "drop" ? each.width : Math.max(least(each), Math.min(each.width, 2 * LEAST_WIDTH));

  if (total((column) => column.width) > width) {
    for (const each of columns) if (each.column.narrow === "prefix") each.width = least(each);
  }
  while (total(comfortable) > width) {
    const droppable = columns.findLastIndex(({ column }) => column.narrow === "drop");
    if (droppable === -1) break;
    columns.splice(droppable, 1);
  }
  while (columns.length > 1 && total(least) > width) columns.pop();
  for (const column of columns) column.width = Math.max(least(column), Math.min(column.width, width));
  while (total((column) => column.width) > width) {
    const [widest] = columns.filter((column) => column.width > least(column)).sort((a, b) => b.width - a.width);
    if (!widest) break;
    widest.width--;
  }
  return columns;
}
