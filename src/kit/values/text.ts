import { distance } from "fastest-levenshtein";

// Control characters can drive a terminal, and direction marks can disguise what a text says.
const UNSAFE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text that is safe on one line of a terminal: breaks become spaces, and other controls visible escapes. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => ("\n\r\t".includes(character) ? " " : unicodeEscape(character)));
}

/** Like `printable`, but line breaks and tabs are kept. */
export function printableLines(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(UNSAFE, (character) => ("\n\t".includes(character) ? character : unicodeEscape(character)));
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 token", "1,200 tokens". */
export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b, c and 4 more". */
export function listSome(items: readonly string[], most = 3): string {
  const rest = items.length - most;
  return rest > 0 ? `${items.slice(0, most).join(", ")} and ${formatCount(rest)} more` : items.join(", ");
}

/** "a, b or c". */
export function listChoices(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} or ${items.at(-1)}` : items.join("");
}

/** Text from a user, in quotes and short enough for an error message. */
export function quote(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}

/** "Did you mean …? " for the nearest candidate, or nothing when none is near enough to be a typo. */
export function didYouMean(typed: string, candidates: Iterable<string>): string {
  let best = "";
  let least = Math.min(3, Math.ceil(typed.length / 2)) + 1;
  for (const candidate of candidates) {
    const edits = distance(typed.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best && `Did you mean ${best}? `;
}

/** Turns a pattern into a test of a whole text, ignoring case. `*` matches any text, and `?` any one character. */
export function wildcard(pattern: string): RegExp {
  const source = pattern
    .normalize()
    .replace(/[^\w*?]/g, "\\$&")
    .replace(/\*+/g, ".*")
    .replaceAll("?", ".");
  return new RegExp(`^${source}$`, "i");
}
