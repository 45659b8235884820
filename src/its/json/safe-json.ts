/**
 * Matches an escape that `JSON.stringify` wrote, or a character that it left unescaped although a terminal may act on
 * it.
 */
const UNSAFE = /\\.|[\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

const SHORT_ESCAPES: Record<string, string> = {
  "\\b": "\\u0008",
  "\\t": "\\u0009",
  "\\n": "\\u000a",
  "\\f": "\\u000c",
  "\\r": "\\u000d",
};

/** JSON that is safe on a terminal: C0, DEL, C1, line separators and bidi controls are `\u` escapes. */
export function safeJson(value: unknown): string {
  return JSON.stringify(value).replace(UNSAFE, (found) =>
    found.length === 1 ? `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}` : (SHORT_ESCAPES[found] ?? found),
  );
}
