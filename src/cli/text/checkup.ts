import wrap from "wrap-ansi";
import type { Output } from "../../kit/output/output.js";
import { printable } from "../../kit/values/text.js";
import type { Checkup } from "../actions/diagnose.js";

const STATUS_WIDTH = 9;
const NAME_WIDTH = 10;
const INDENT = " ".repeat(STATUS_WIDTH + NAME_WIDTH);

/** One result of `doctor`, with its remedy beneath it. */
export function checkupLines({ check, status, detail, remedy }: Checkup, { color, width }: Output): string {
  const style = { ok: color.green, warning: color.yellow, failed: color.red, skipped: color.dim }[status];
  const text = [detail, ...(remedy ? [`→ ${remedy}`] : [])].map(printable).join("\n");
  const body = Number.isFinite(width) ? wrap(text, Math.max(20, width - INDENT.length), { hard: true }) : text;
  return `${style(status.padEnd(STATUS_WIDTH))}${color.bold(check.padEnd(NAME_WIDTH))}${body.replaceAll("\n", `\n${INDENT}`)}\n`;
}
