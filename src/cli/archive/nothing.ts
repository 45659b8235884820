import { inspect } from "../../archive/inspect.js";
import type { Part } from "../../archive/part.js";
import type { ReadOptions } from "../../formats/read.js";
import { didYouMean, listSome } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";

/** If a file's first and last line do not tell its period, it is read again to find that, up to this size. */
const LARGEST_REREAD = 16 * 1024 * 1024;

interface Asked {
  from?: number;
  until?: number;
  /** The TLCs and patterns that were asked for. */
  typed: readonly string[];
  /** The TLCs that the reader met, and whether each is selected. */
  met: ReadonlyMap<string, boolean>;
}

/** Says what the captures do hold, when none of their messages was in the selection. */
export async function whyNothing(parts: readonly Part[], asked: Asked, options: ReadOptions): Promise<string> {
  const { from = -Infinity, until = Infinity, typed, met } = asked;
  const tlcs = new Set(met.keys());
  let [first, last] = [Infinity, -Infinity];
  for (const part of parts) {
    const isReread = part.until === Infinity && part.source !== undefined && part.size <= LARGEST_REREAD;
    const found = isReread
      ? await inspect(part, { ...options, onDamage() {}, onNote() {}, skipsUnknown: true })
      : undefined;
    first = Math.min(first, found?.from ?? part.start);
    last = Math.max(last, found?.until ?? part.until);
    for (const tlc of found?.tlcs ?? part.tlcs) tlcs.add(tlc);
  }
  const period = [
    Number.isFinite(first) ? ` from ${formatLocalTime(first)}` : "",
    Number.isFinite(last) ? ` until ${formatLocalTime(last)}` : "",
  ].join("");
  if (last < from || first >= until) return `No message is in that period. The captures run${period}.`;
  if (met.size === 0 || [...met.values()].includes(true)) {
    return `No message matches.${period && ` The captures run${period}; "tlex archive info" shows their gaps.`}`;
  }
  const suggestion = typed.length === 1 ? didYouMean(typed[0] ?? "", tlcs) : "";
  const whose = typed.length > 0 ? listSome(typed) : "that shard";
  return `There are no messages from ${whose}. ${suggestion}The captures hold ${listSome([...tlcs].sort(), 5)}${period && `,${period}`}.`;
}
