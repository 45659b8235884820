import type { JsonObject } from "../../kit/values/json.js";
import type { TlexContext } from "../context.js";
import type { Source } from "../source/open.js";
import { describeTotals } from "./totals.js";

const REDRAW_MS = 500;

/**
 * Keeps a progress line on a terminal, for a command whose data goes elsewhere. Call the returned function at the end:
 * it prints that line as a notice, or `result` in a format for scripts.
 */
export function showProgress(
  ctx: TlexContext,
  source: Pick<Source, "totals">,
  line: (totals: string) => string,
): (result: JsonObject) => Promise<void> {
  const started = performance.now();
  const text = (): string => line(describeTotals(source.totals, performance.now() - started));
  const timer = setInterval(() => ctx.log.progress(text()), REDRAW_MS);
  const clear = (): void => {
    clearInterval(timer);
    ctx.log.progress("");
  };
  ctx.defer(clear);
  return async (result) => {
    clear();
    if (ctx.out.format === "table" || ctx.out.format === "quiet") ctx.log.note(`${text()}.`);
    else await ctx.out.item(result, { id: String });
  };
}
