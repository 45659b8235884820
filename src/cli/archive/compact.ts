import { basename } from "node:path";
import { type CompactOptions, compact, type Outcome } from "../../archive/upkeep/compact.js";
import { CancelledError } from "../../kit/errors.js";
import { formatSize } from "../../kit/values/numbers.js";
import { formatCount, plural } from "../../kit/values/text.js";
import type { TlexContext } from "../context.js";
import { type FileFlags, readOptions } from "../input/file-flags.js";
import type { CodecFlags } from "./flags.js";
import { progressLine } from "./progress.js";

export async function runCompact(
  ctx: TlexContext,
  paths: readonly string[],
  flags: CodecFlags & FileFlags & { out?: string },
): Promise<void> {
  const { out, log } = ctx;
  const signal = ctx.runUntilInterrupted();
  const progress = progressLine(ctx);
  const onProgress: CompactOptions["onProgress"] = ({ step, items, path, position, total }) =>
    progress(position, total, `${step} ${basename(path)}`, items);
  const outcomes: Outcome[] = [];
  try {
    const options = { out: flags.out, codec: flags.codec, signal, onProgress };
    for await (const outcome of compact(paths, options, { ...readOptions(ctx, flags), signal })) {
      outcomes.push(outcome);
      tell(ctx, outcome);
    }
  } finally {
    log.progress("");
    summarise(ctx, outcomes);
  }
  if (out.format !== "table") {
    const listed = out.format === "quiet" ? outcomes.filter(({ block }) => block) : outcomes;
    await out.document(outcomes, listed, { id: ({ block }) => block ?? "" });
  }
  if (signal.aborted) throw new CancelledError("Stopped. Nothing is lost, and the next run goes on from here.");
  if (!outcomes.some(({ block }) => block)) log.note("Nothing to compact.");
}

function tell({ log }: TlexContext, { file, result, block, reason }: Outcome): void {
  if (block) log.trace(`Wrote ${block}`);
  else if (result === "open") log.note(`Left ${file}: ${reason}.`);
  else log.warn(reason?.startsWith(file) ? `${reason}. The file is left as it is.` : `Left ${file}: ${reason}.`);
}

function summarise({ log }: TlexContext, outcomes: readonly Outcome[]): void {
  const done = outcomes.filter(({ block }) => block);
  if (done.length === 0) return;
  const total = (field: "messages" | "bytes" | "blockBytes"): number =>
    done.reduce((sum, outcome) => sum + (outcome[field] ?? 0), 0);
  const sizes = `from ${formatSize(total("bytes"))} to ${formatSize(total("blockBytes"))}`;
  log.success(`Compacted ${plural(total("messages"), "message")} in ${plural(done.length, "file")}, ${sizes}`);
  const kept = done.filter(({ result }) => result === "converted").length;
  if (kept > 0) log.note(`${kept === 1 ? "1 source file is" : `${formatCount(kept)} source files are`} kept.`);
}
