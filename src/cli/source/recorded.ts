import { captureFiles } from "../../archive/files.js";
import { excerpt } from "../../archive/playback.js";
import { readCaptures } from "../../formats/read.js";
import { onAbort } from "../../kit/timers.js";
import { isPattern, matcher } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import { checkPeriod } from "../input/period.js";
import { readSelection } from "../input/selection.js";
import type { SourceFlags } from "./flags.js";
import type { Origin } from "./origin.js";
import { Pace } from "./pace.js";

export async function openRecorded(
  ctx: TlexContext,
  flags: SourceFlags,
  { stop, forAnalysis }: { stop: AbortController; forAnalysis?: boolean },
): Promise<Origin> {
  const { from, until, duration, idleTimeout, speed = Number.POSITIVE_INFINITY } = checkPeriod(flags);
  const selection = await readSelection(ctx, flags);
  const files = await captureFiles(flags.input ?? []);
  const { signal } = stop;
  onAbort(ctx.runUntilInterrupted(), () => stop.abort());
  const all = readCaptures(files, {
    signal,
    marksFiles: forAnalysis,
    stdin: () => ctx.stdin("a capture"),
    onDamage: (text) => ctx.log.warn(text),
  });
  const isSelected = matcher(selection);
  const takesNameless = !selection.tlcs?.length && !selection.shard;
  const batches = excerpt(all, {
    from,
    until,
    durationMs: duration,
    idleMs: idleTimeout,
    isSelected,
    takesNameless,
    forAnalysis,
  });
  const named = selection.tlcs?.filter((tlc) => !isPattern(tlc) && isSelected(tlc)) ?? [];
  return { batches: Number.isFinite(speed) ? new Pace(speed).play(batches, signal) : batches, tlcs: () => named };
}
