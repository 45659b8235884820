import truncate from "cli-truncate";
import stringWidth from "string-width";

const PLAIN_ASCII = /^[ -~]*$/;

/** The terminal columns that the text takes. Colour codes take none, and some characters two. */
export function textWidth(text: string): number {
  return PLAIN_ASCII.test(text) ? text.length : stringWidth(text);
}

/** The text, ending in an ellipsis if it had to be cut to fit. Colours survive. */
export function cut(text: string, width: number): string {
  if (PLAIN_ASCII.test(text)) return text.length > width ? `${text.slice(0, Math.max(0, width - 1))}…` : text;
  return textWidth(text) > width ? truncate(text, width) : text;
}

export function padTo(text: string, width: number, align?: "right"): string {
  const padding = " ".repeat(Math.max(0, width - textWidth(text)));
  return align === "right" ? padding + text : text + padding;
}
