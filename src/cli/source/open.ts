import { UsageError } from "../../kit/errors.js";
import { after } from "../../kit/timers.js";
import { formatDuration } from "../../kit/values/duration.js";
import { type Batch, type Item, isRecord } from "../../records/batch.js";
import type { Metrics } from "../../stream/metrics.js";
import type { TlexContext } from "../context.js";
import type { SourceFlags } from "./flags.js";

/** Records and events from the service or from captures, as the flags ask. It ends quietly on Ctrl-C. */
export interface Source extends AsyncIterable<Batch> {
  /** Whether the records come as they happen: from the service, or from a folder that is being followed. */
  readonly live: boolean;
  readonly following: boolean;
  /** A few words for a status line while a followed recorder is not writing, such as "recorder stopped". */
  readonly trouble: string | undefined;
  /** The live selection; or for captures, the TLCs that were named. */
  readonly tlcs: readonly string[];
  /** What has been handed over so far. */
  readonly totals: Readonly<{ records: number; bytes: number; gaps: number }>;
  /** Aborts when no more is taken in: on Ctrl-C, or when a live run has reached its limit. */
  readonly stopped: AbortSignal;
  /** What `--metrics` serves. */
  readonly metrics?: Metrics;
  /** When the connection that carries a TLC last showed a sign of life. Only a direct connection knows. */
  aliveAt?(tlc: string): number | undefined;
  /** Ends the iteration, after what has already been received. */
  stop(): void;
}

export interface OpenOptions {
  /** Ask for one TLC and not several, when a person has to pick. */
  oneTlc?: boolean;
  /** Start each capture file with a `capture` event, and say what the analysis must know of the parts left out. */
  forAnalysis?: boolean;
}

export async function openSource(ctx: TlexContext, flags: SourceFlags, options: OpenOptions = {}): Promise<Source> {
  const isDirect = flags.input === undefined;
  const following = flags.follow === true;
  const live = isDirect || following;
  if (isDirect && following) {
    throw new UsageError("--follow reads a folder that a recorder is writing", { hint: "Name it with --input." });
  }
  if (isDirect && (flags.from ?? flags.until) !== undefined) {
    throw new UsageError("--from and --until pick a period from captures", {
      hint: "Pass --input, or use --duration.",
    });
  }
  const stop = new AbortController();
  const metrics = await serveMetrics(ctx, flags);
  const origin = isDirect
    ? await (await import("./live.js")).openLive(ctx, flags, { ...options, stop, metrics })
    : await (await import("./recorded.js")).openRecorded(ctx, flags, { ...options, stop });
  ctx.log.stopSpinners();
  const totals = { records: 0, bytes: 0, gaps: 0 };

  async function* filtered(): AsyncGenerator<Batch> {
    const types = flags.type && new Set(flags.type);
    const most = flags.count ?? Number.POSITIVE_INFINITY;
    const timers = live ? new LiveTimers(ctx, flags, stop) : undefined;
    try {
      for await (const batch of origin.batches) {
        const kept: Item[] = [];
        const before = totals.records;
        for (const item of batch) {
          if (isRecord(item)) {
            if (types && !types.has(item.type)) continue;
            totals.records++;
            totals.bytes += item.size;
          } else if (item.event === "gap") {
            totals.gaps++;
          }
          kept.push(item);
          if (totals.records === most) break;
        }
        // A live subscription tells the metrics of its events at once, ahead of its buffer.
        if (metrics && !isDirect) for (const item of kept) if (!isRecord(item)) metrics.countEvent(item);
        metrics?.countRecords(kept);
        if (live && totals.records === most) stop.abort();
        if (totals.records > before) timers?.holdIdle();
        if (kept.length > 0) yield kept;
        if (totals.records === most) return;
        timers?.watchIdle();
      }
    } finally {
      timers?.cancel();
    }
  }

  return {
    live,
    following,
    totals,
    metrics,
    aliveAt: origin.aliveAt,
    get trouble() {
      return origin.trouble?.();
    },
    get tlcs() {
      return origin.tlcs();
    },
    stopped: stop.signal,
    stop: () => stop.abort(),
    [Symbol.asyncIterator]: filtered,
  };
}

/** `--duration` and `--idle-timeout` by the clock. Time spent on a slow reader is not idle time. */
class LiveTimers {
  readonly #cancelDuration: (() => void) | undefined;
  #cancelIdle: (() => void) | undefined;

  constructor(
    private readonly ctx: TlexContext,
    private readonly flags: SourceFlags,
    private readonly stop: AbortController,
  ) {
    this.#cancelDuration = flags.duration === undefined ? undefined : after(flags.duration, () => stop.abort());
    this.watchIdle();
  }

  watchIdle(): void {
    const { idleTimeout } = this.flags;
    if (idleTimeout === undefined) return;
    this.#cancelIdle ??= after(idleTimeout, () => {
      this.ctx.log.note(`No payload came for ${formatDuration(idleTimeout)}.`);
      this.stop.abort();
    });
  }

  holdIdle(): void {
    this.#cancelIdle?.();
    this.#cancelIdle = undefined;
  }

  cancel(): void {
    this.holdIdle();
    this.#cancelDuration?.();
  }
}

async function serveMetrics(ctx: TlexContext, flags: SourceFlags): Promise<Metrics | undefined> {
  if (!flags.metrics) return undefined;
  const metrics = new (await import("../../stream/metrics.js")).Metrics(flags.type);
  const server = await metrics.serve(flags.metrics.host, flags.metrics.port);
  ctx.defer(server.close);
  ctx.log.note(`Serving metrics at ${server.url}`);
  return metrics;
}
