import type { Collector, Report } from "../../analysis/reports/report.js";
import { TIMELINE_LIMITS } from "../../analysis/timeline/limits.js";
import { Timeline, type TimelineOptions } from "../../analysis/timeline/timeline.js";
import type { SessionType } from "../../api/types.js";
import type { MessageType } from "../../its/message-type.js";
import { UsageError } from "../../kit/errors.js";
import { plural } from "../../kit/values/text.js";
import { isRecord } from "../../records/batch.js";
import { tellOutOfRange } from "../check/out-of-range.js";
import type { TlexContext } from "../context.js";
import { openSource } from "../source/open.js";
import { readWithProgress } from "../source/progress.js";
import { DEFAULT_DURATION_MS, type ReportFlags } from "./flags.js";
import type { Result } from "./look.js";

/** A session does not hear what others of its own type send. */
const UNHEARD: Partial<Record<SessionType, readonly MessageType[]>> = { TLC: ["SPATEM", "SSEM"], Broker: ["SREM"] };

/** Runs a report on captures or on the live stream. If the stream fails midway, the result is what was seen so far. */
export async function reportOnStream(
  ctx: TlexContext,
  { name, needs }: Report,
  collector: Collector,
  flags: ReportFlags,
  topologyOf: TimelineOptions["topologyOf"],
): Promise<Result> {
  const unheard = needs.find((type) => UNHEARD[flags.as ?? "Monitor"]?.includes(type));
  if (unheard) {
    throw new UsageError(`A ${flags.as} session hears no ${unheard}, which the ${name} report needs`, {
      hint: "Leave out --as.",
    });
  }
  const duration = flags.duration ?? (flags.input ? undefined : DEFAULT_DURATION_MS);
  const from = flags.from ?? flags.since?.(flags.until ?? Date.now());
  const source = await openSource(ctx, { ...flags, duration, from }, { forAnalysis: true });
  const timeline = new Timeline({
    observe: (tlc) => collector.observe(tlc),
    topologyOf,
    limits: { ...TIMELINE_LIMITS, silence: flags.maxSilence ?? TIMELINE_LIMITS.silence },
  });

  timeline.mayLag = true;

  const unrecorded = new Set<MessageType>();
  let isUsable = true;
  const failure = await readWithProgress(ctx, source, {
    duration,
    doing: () => `Reading ${plural(timeline.tlcs.size, "TLC")}`,
    add(item) {
      // A capture that was recorded without these messages would show them as missing, so it counts as our own gap.
      if (!isRecord(item) && item.event === "capture") {
        const missing = needs.filter((type) => item.types && !item.types.includes(type));
        for (const type of missing) unrecorded.add(type);
        isUsable = missing.length === 0;
      }
      if (isUsable) timeline.add(item);
    },
  }).catch((error: unknown) => error);
  timeline.finish(source.tlcs);

  if (unrecorded.size > 0)
    ctx.log.warn(`Left out captures that were recorded without ${[...unrecorded].join(" or ")}.`);
  if (timeline.skipped > 0) ctx.log.warn(`Left out ${plural(timeline.skipped, "record")} with no usable time or TLC.`);
  tellOutOfRange(ctx, timeline);
  // A packet capture or a log export does not say which messages it was meant to hold.
  const tlcs = [...timeline.tlcs.values()];
  const lacking = timeline.listening.isForeign ? needs.filter((type) => !tlcs.some(({ counts }) => counts[type])) : [];
  if (tlcs.length > 0 && lacking.length > 0) {
    ctx.log.warn(`The input holds no ${lacking.join(" or ")}, so what depends on it is unknown.`);
  }
  if (failure && !timeline.span) throw failure;
  const period = timeline.span ?? { from: from ?? Date.now(), until: flags.until ?? Date.now() };
  return { period, source: source.live ? "live" : "captures", sheets: collector.sheets(period, lacking), failure };
}
