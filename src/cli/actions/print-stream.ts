import type { Changes } from "../../analysis/changes.js";
import { ExitCode } from "../../kit/errors.js";
import type { Output } from "../../kit/output/output.js";
import { type Batch, type Item, isRecord } from "../../records/batch.js";
import { type PrintFlags, printOptionsOf, type ViewFlags } from "../commands/stream/print-flags.js";
import type { TlexContext } from "../context.js";
import { groupMatcher } from "../input/groups.js";
import type { SourceFlags } from "../source/flags.js";
import { openSource } from "../source/open.js";
import { type Layout, recordPrinter } from "../text/printer.js";
import { describeTotals } from "../text/totals.js";

/** Prints a live stream or captures: the work of `tail` and `replay`. */
export async function printStream(ctx: TlexContext, flags: SourceFlags & PrintFlags & ViewFlags): Promise<void> {
  const { log } = ctx;
  const path = flags.out === "-" ? undefined : flags.out;
  const file = path === undefined ? undefined : await (await import("./output-file.js")).outputFile(ctx, path, flags);
  const out: Output = file?.out ?? ctx.out;
  const shows = flags.group && groupMatcher(flags.group);
  const changes = flags.changes
    ? new (await import("../../analysis/changes.js")).Changes(groupMatcher(flags.group))
    : undefined;
  if (shows && !changes && out.format !== "table" && out.format !== "csv") {
    log.warn("--group changes nothing here, because records stay whole. Add --changes to print fewer of them.");
  }
  const isForPeople = out.format === "table" || out.format === "csv";
  const options = { ...printOptionsOf(flags), shows, names: isForPeople ? await ctx.names() : undefined };
  const table = async (): Promise<Layout> => {
    const { RecordTable } = await import("../text/record-table.js");
    const marksFirstDay = out.isTerminal && flags.input !== undefined;
    return new RecordTable(out, { ...options, names: await ctx.names(), changes, marksFirstDay });
  };
  const onJqFailure = ({ message }: Error): void => {
    log.warn(`${message}. Records that it fails on are left out.`);
    ctx.exitCode = ExitCode.failure;
  };
  const isLive = flags.input === undefined || flags.follow;
  const print = await recordPrinter(out, isLive ? { ...options, onJqFailure } : options, table);
  const source = await openSource(ctx, changes ? { ...flags, count: undefined } : flags);
  const started = performance.now();
  if (out.format === "table" && out.isTerminal && options.decode && (flags.type?.includes("SPATEM") ?? true)) {
    log.status((await import("../text/signal-summary.js")).SIGNAL_LEGEND);
  }
  await file?.start();
  await print([]);
  for await (const batch of changes ? onlyChanges(source, changes, flags.count) : source) await print(batch);
  const total = `${describeTotals(source.totals, performance.now() - started)}.`;
  if (ctx.runUntilInterrupted().aborted) log.note(total);
  else log.status(total);
  if (file) log.success(`Wrote ${path}`);
}

/** Leaves out the SPATEMs that change nothing. `--count` then counts the records that remain. */
async function* onlyChanges(batches: AsyncIterable<Batch>, changes: Changes, most = Infinity): AsyncGenerator<Batch> {
  let count = 0;
  for await (const batch of batches) {
    const kept: Item[] = [];
    for (const item of batch) {
      if (!changes.passes(item)) continue;
      kept.push(item);
      if (isRecord(item) && ++count === most) return yield kept;
    }
    yield kept;
  }
}
