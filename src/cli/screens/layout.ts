import type { ChalkInstance } from "chalk";
import { cut, padTo, textWidth } from "../../kit/output/width.js";

/** From this width on there is room for more columns. */
export const WIDE = 110;

/** One line with text at both ends. If both do not fit, the left text is cut. */
export function spread(left: string, right: string, width: number): string {
  const room = Math.max(1, width - textWidth(right) - 2);
  return `${cell(left, room)}  ${right}`;
}

/** The text at exactly this width. */
export function cell(text: string, width: number, align?: "right"): string {
  return padTo(cut(text, width), width, align);
}

/** A rule across the screen, with a title in it. */
export function heading(title: string, width: number, color: ChalkInstance): string {
  const text = title && ` ${cut(title, width - 4)} `;
  return color.dim("─") + text + color.dim("─".repeat(Math.max(0, width - 1 - textWidth(text))));
}

export function keyHints(hints: Record<string, string | false>, color: ChalkInstance): string {
  return Object.entries(hints)
    .flatMap(([key, action]) => (action ? `${color.bold(key)} ${color.dim(action)}` : []))
    .join("   ");
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

/** How many rows a key moves in a list, if it is one that does. */
export function movement(key: string, page: number): number | undefined {
  const far = Number.MAX_SAFE_INTEGER;
  const moves = { up: -1, k: -1, down: 1, j: 1, pageup: -page, pagedown: page, home: -far, g: -far, end: far, G: far };
  return new Map(Object.entries(moves)).get(key);
}
