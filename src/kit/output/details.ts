import type { ChalkInstance } from "chalk";
import { cellText } from "../values/json.js";
import { printable } from "../values/text.js";
import { padTo, textWidth } from "./width.js";

export type Detail = readonly [label: string, value: unknown];

const BORDER_WIDTH = 7;
const PADDING_WIDTH = 2;

/** Shows one item with a row for each field: in a box on a terminal, and as plain lines in a pipe. */
export async function renderDetails(details: readonly Detail[], width: number, color: ChalkInstance): Promise<string> {
  const rows = details.map(([label, value]) => [printable(label), printable(cellText(value)) || "-"] as const);
  const labelWidth = rows.reduce((most, [label]) => Math.max(most, textWidth(label)), 0);
  const room = width - labelWidth - BORDER_WIDTH;
  if (!Number.isFinite(width) || room < 20 || rows.length > 200) {
    return rows.map(([label, value]) => `${color.bold(padTo(label, labelWidth))}  ${value}\n`).join("");
  }
  const [{ default: Table }, { default: wrap }] = await Promise.all([import("cli-table3"), import("wrap-ansi")]);
  const table = new Table({ colWidths: [labelWidth + PADDING_WIDTH], style: { compact: true, border: [], head: [] } });
  table.push(...rows.map(([label, value]) => [color.bold(label), wrap(value, room, { hard: true })]));
  return `${table.toString()}\n`;
}
