import { formatDuration } from "../../kit/values/duration.js";
import { formatSize } from "../../kit/values/numbers.js";
import { plural } from "../../kit/values/text.js";
import type { Source } from "../source/open.js";

/** "1,200 messages (125 KiB) in 2m, with 1 gap". */
export function describeTotals({ records, bytes, gaps }: Source["totals"], elapsedMs: number): string {
  const gapNote = gaps > 0 ? `, with ${plural(gaps, "gap")}` : "";
  return `${plural(records, "message")} (${formatSize(bytes)}) in ${formatDuration(elapsedMs)}${gapNote}`;
}
