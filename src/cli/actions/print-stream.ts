import type { TlexContext } from "../context.js";
import type { SourceFlags } from "../source/flags.js";
import { openSource } from "../source/open.js";
import { type Layout, type PrintOptions, recordPrinter } from "../text/printer.js";
import { describeTotals } from "../text/totals.js";

/** Joins a source to stdout: the work of `tail` and `replay`. */
export async function printStream(ctx: TlexContext, flags: SourceFlags, options: PrintOptions): Promise<void> {
  const { out, log } = ctx;
  let legend: string | undefined;
  const table = async (): Promise<Layout> => {
    const { tableHeader, tableRow } = await import("../text/record-table.js");
    if (out.isTerminal && options.decode) legend = (await import("../text/signal-summary.js")).SIGNAL_LEGEND;
    return { header: tableHeader(out), render: (batch) => batch.map((item) => tableRow(item, options, out)).join("") };
  };
  const print = await recordPrinter(out, options, table);
  const source = await openSource(ctx, flags);
  const started = performance.now();
  if (legend && (flags.type?.includes("SPATEM") ?? true)) log.status(legend);
  await print([]);
  for await (const batch of source) await print(batch);
  const total = `${describeTotals(source.totals, performance.now() - started)}.`;
  if (ctx.runUntilInterrupted().aborted) log.note(total);
  else log.status(total);
}
