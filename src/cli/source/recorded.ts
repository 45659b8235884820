import { openArchive, type Reading } from "../../archive/archive.js";
import { UsageError } from "../../kit/errors.js";
import { onAbort } from "../../kit/timers.js";
import { listSome } from "../../kit/values/text.js";
import { type Batch, isRecord } from "../../records/batch.js";
import { isPattern, matcher } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import { readOptions } from "../input/file-flags.js";
import { isNatsUrl } from "../input/nats.js";
import { checkPeriod } from "../input/period.js";
import { readSelection } from "../input/selection.js";
import type { SourceFlags } from "./flags.js";
import type { Origin } from "./origin.js";
import { Pace } from "./pace.js";

const MOST_REMEMBERED = 100_000;

export async function openRecorded(
  ctx: TlexContext,
  flags: SourceFlags,
  { stop, forAnalysis }: { stop: AbortController; forAnalysis?: boolean },
): Promise<Origin> {
  const { input = [], from, until, follow, speed = Number.POSITIVE_INFINITY } = checkPeriod(flags);
  if (follow && input.includes("-")) {
    throw new UsageError("--follow reads a folder that a recorder is writing", {
      hint: "Name the folder. A pipe is read as it grows without --follow.",
    });
  }
  const selection = await readSelection(ctx, flags);
  const matches = matcher(selection);
  /** Every TLC that was met, and whether it is selected. */
  const met = new Map<string, boolean>();
  const isSelected = (tlc: string): boolean => {
    const known = met.get(tlc);
    if (known !== undefined) return known;
    if (met.size < MOST_REMEMBERED) met.set(tlc, matches(tlc));
    return matches(tlc);
  };
  const takesAll = !selection.tlcs?.length && !selection.shard;
  // While following, these two limits go by the clock, as they do for a live stream.
  const limits = follow ? {} : { durationMs: flags.duration, idleMs: flags.idleTimeout };
  const request = { from, until, ...limits, isSelected: takesAll ? undefined : isSelected, forAnalysis, follow };
  const { signal } = stop;
  const isNats = input.some(isNatsUrl);
  const reading = isNats
    ? await (await import("./forwarded.js")).openForwarded(ctx, flags, request, signal)
    : await openArchive(input, request, { ...readOptions(ctx, flags), signal });
  onAbort(ctx.runUntilInterrupted(), () => stop.abort());
  if (follow) ctx.log.status(`Following ${input.join(", ")}.`);
  const named = selection.tlcs?.filter((tlc) => !isPattern(tlc) && matches(tlc)) ?? [];

  async function* explained({ batches, parts }: Reading): AsyncGenerator<Batch> {
    let hasRecords = false;
    for await (const batch of batches) {
      hasRecords ||= batch.some(isRecord);
      yield batch;
    }
    if (hasRecords || signal.aborted || (takesAll && (from ?? until) === undefined)) return;
    if (isNats)
      return ctx.log.note(
        `No message in NATS matches.${met.size > 0 ? ` It has ${listSome([...met.keys()].sort(), 5)}.` : ""}`,
      );
    const { whyNothing } = await import("../archive/nothing.js");
    ctx.log.note(await whyNothing(parts, { from, until, typed: selection.tlcs ?? [], met }, readOptions(ctx, flags)));
  }

  const batches = explained(reading);
  // --speed does not apply to a reader that starts at the present.
  const isPaced = Number.isFinite(speed) && !(follow && from === undefined);
  return {
    batches: isPaced ? new Pace(speed).play(batches, signal) : batches,
    tlcs: () => named,
    trouble: reading.trouble,
  };
}
