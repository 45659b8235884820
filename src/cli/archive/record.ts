import { Recorder } from "../../archive/journal/recorder.js";
import type { Upkeep } from "../../archive/upkeep/background.js";
import { UsageError } from "../../kit/errors.js";
import { formatSize } from "../../kit/values/numbers.js";
import { plural } from "../../kit/values/text.js";
import type { TlexContext } from "../context.js";
import type { SourceFlags } from "../source/flags.js";
import { openSource } from "../source/open.js";
import { showProgress } from "../text/progress.js";
import { type CodecFlags, type KeepFlags, retentionOf } from "./flags.js";

const HOUR_MS = 3_600_000;
const GIB = 1024 ** 3;
/** With `--keep-size`, a file is at most this share of it, since files are removed whole and never while open. */
const LARGEST_SHARE = 1 / 4;
/** How long the last compaction may take after Ctrl-C, or a service manager's request to stop. */
const PATIENCE_MS = 10_000;

export interface RecordFlags extends SourceFlags, KeepFlags, CodecFlags {
  out: string;
  rotate?: number;
  rotateSize?: number;
  compact?: boolean;
}

export async function runRecord(ctx: TlexContext, flags: RecordFlags): Promise<void> {
  const { out: folder, rotate = HOUR_MS, rotateSize, keepSize = Infinity } = flags;
  if (flags.codec && !flags.compact) throw new UsageError("--codec is for Parquet files", { hint: "Add --compact." });
  await Recorder.prepare(folder);
  const source = await openSource(ctx, flags);
  const upkeep = await startUpkeep(ctx, flags, () => recorder.path);
  const recorder: Recorder = new Recorder({
    folder,
    rotateMs: rotate,
    rotateBytes: rotateSize ?? Math.min(GIB, keepSize * LARGEST_SHARE),
    types: flags.type,
    onFailure: source.stop,
    onClosed: (path) => upkeep?.request(path),
    makeRoom: upkeep && (() => upkeep.makeRoom()),
    onWarning: (text) => ctx.log.warn(text),
  });
  upkeep?.request();
  const finish = showProgress(ctx, source, (totals) => `Recorded ${totals}: ${describeFiles(recorder, upkeep)}`);
  let hasFailed = true;
  try {
    try {
      for await (const batch of source) await recorder.write(batch);
    } finally {
      await recorder.close();
    }
    hasFailed = false;
  } finally {
    if (upkeep) await endUpkeep(ctx, upkeep, hasFailed);
  }
  await finish({ folder, ...recorder.totals, gaps: source.totals.gaps, ...upkeep?.totals });
}

async function startUpkeep(
  { log }: TlexContext,
  flags: RecordFlags,
  openFile: () => string | undefined,
): Promise<Upkeep | undefined> {
  const { out: folder, compact, codec = "brotli", keep, keepSize } = flags;
  if (!compact && (keep ?? keepSize) === undefined) return undefined;
  const { Upkeep } = await import("../../archive/upkeep/background.js");
  return new Upkeep({
    folder,
    codec: compact ? codec : undefined,
    retention: retentionOf(flags),
    openFile,
    onWarning: (text) => log.warn(text),
    onTrace: (text) => log.trace(text),
  });
}

async function endUpkeep(ctx: TlexContext, upkeep: Upkeep, hasFailed: boolean): Promise<void> {
  const interrupted = ctx.runUntilInterrupted();
  const isWhole = await upkeep.finish(hasFailed ? AbortSignal.abort() : interrupted, PATIENCE_MS);
  if (!isWhole) ctx.log.note('Compaction was cut short. The next run or "tlex archive compact" finishes it.');
}

function describeFiles({ totals }: Recorder, upkeep: Upkeep | undefined): string {
  const { compactedFiles = 0, compactedBytes = 0, removedFiles = 0 } = upkeep?.totals ?? {};
  return [
    `${formatSize(totals.bytes)} in ${plural(totals.files, "file")}`,
    compactedFiles > 0 && `${compactedFiles} compacted to ${formatSize(compactedBytes)}`,
    removedFiles > 0 && `${removedFiles} removed`,
  ]
    .filter(Boolean)
    .join(", ");
}
