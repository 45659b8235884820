import { formatCount, plural } from "../../kit/values/text.js";
import type { TlexContext } from "../context.js";

const REDRAW_MS = 200;

/** Returns a function that shows how far work on a list of files is, as in "3/40 Reading: 12,000 lines". */
export function progressLine({
  log,
}: TlexContext): (position: number, total: number, doing: string, lines: number) => void {
  let drawnAt = -Infinity;
  return (position, total, doing, lines) => {
    if (performance.now() - drawnAt < REDRAW_MS) return;
    drawnAt = performance.now();
    log.progress(
      `${formatCount(position)}/${formatCount(total)} ${doing}${lines > 0 ? `: ${plural(lines, "line")}` : ""}`,
    );
  };
}
