import type { ChalkInstance } from "chalk";
import type { Status } from "./verdict.js";

/** Each status has a sign of its own, so that nothing rests on colour alone. */
export const MARKS: Record<Status, string> = { error: "✗", warning: "!", unknown: "?", ok: "✓" };

export function statusStyle(status: Status, color: ChalkInstance): ChalkInstance {
  return { error: color.redBright, warning: color.yellow, unknown: color.dim, ok: color.green }[status];
}

/** The text behind its status's sign, in its colour. */
export function marked(status: Status, text: string, color: ChalkInstance): string {
  return statusStyle(status, color)(`${MARKS[status]} ${text}`);
}
