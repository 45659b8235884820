import { Analysis, PRESENT } from "../../analysis/analysis.js";
import { UsageError } from "../../kit/errors.js";
import { cut } from "../../kit/output/width.js";
import { sleep } from "../../kit/timers.js";
import { formatJson } from "../../kit/values/json.js";
import { formatCount } from "../../kit/values/text.js";
import { timeOf } from "../../records/batch.js";
import { analysisOptions } from "../check/flags.js";
import type { TlexContext } from "../context.js";
import { openSource } from "../source/open.js";
import { Pace } from "../source/pace.js";
import { Feed } from "./feed.js";
import { DEFAULT_INTERVAL_MS, type ScreenFlags } from "./flags.js";
import { playbackHints, pressPlaybackKey } from "./playback-keys.js";
import { Screen } from "./screen.js";
import type { View } from "./view.js";

const FRAME_MS = 100;
const NOTICE_MS = 6000;
const MOST_NOTICES = 20;
const PIPE_WIDTH = 120;

/** Joins a source to a view: full-screen on a terminal, and as snapshots anywhere else. */
export async function show(
  ctx: TlexContext,
  flags: ScreenFlags,
  viewOf: (analysis: Analysis) => View,
  { oneTlc = false } = {},
): Promise<void> {
  const isFullScreen = ctx.out.isTerminal && ctx.out.format === "table" && ctx.io.env.TERM !== "dumb";
  const analysis = new Analysis({
    ...(await analysisOptions(ctx, flags)),
    ...PRESENT,
  });
  // The feed paces a capture itself, so that keys can control it. A followed folder goes by the clock.
  const speed = flags.speed ?? (isFullScreen ? 1 : undefined);
  const source = await openSource(ctx, flags.follow ? flags : { ...flags, speed: undefined }, {
    oneTlc,
    forAnalysis: true,
  });
  if (oneTlc && source.tlcs.length > 1) {
    throw new UsageError(`This shows one TLC, and ${formatCount(source.tlcs.length)} are selected`, {
      hint: 'Name one with --tlc, or open them from "tlex stream top".',
    });
  }
  if (source.live) analysis.liveRun = { from: Date.now() };
  const feed = new Feed(source, analysis, source.live || speed === undefined ? undefined : new Pace(speed));
  const view = viewOf(analysis);
  const hasKeys = ctx.io.stdin.isTTY === true && ctx.io.stdin.readable && !flags.input?.includes("-");
  if (!isFullScreen) await printSnapshots(ctx, feed, view, flags.interval ?? DEFAULT_INTERVAL_MS);
  else if (await showFullScreen(ctx, feed, view, hasKeys)) return;
  // Leaving the alternate screen erases it, so a run that ends by itself prints its last frame again.
  if (analysis.now === undefined) ctx.log.note("Nothing came to show.");
  else await printSnapshot(ctx, feed, view, feed.now);
}

/** Resolves with whether the user ended it. */
async function showFullScreen(ctx: TlexContext, feed: Feed, view: View, hasKeys: boolean): Promise<boolean> {
  const { color } = ctx.out;
  const { pace } = feed;
  const notices: { line: string; until: number }[] = [];
  let hasQuit = false;
  const quit = (): void => {
    hasQuit = true;
    feed.source.stop();
  };
  const paint = (): void => {
    const { now } = feed;
    const playback = hasKeys && pace ? [playbackHints(pace, color)] : [];
    const height = Math.max(0, screen.height - 1 - playback.length);
    const lines = view.draw({ width: screen.width - 2, height, color, now, status: feed.status(color, now) });
    const notice = notices.findLast(({ until }) => until > performance.now())?.line.replaceAll("\n", " ");
    const footer = notice ?? (hasKeys ? view.footer(color) : color.dim("Ctrl-C quits"));
    const picture = Array.from({ length: height }, (_, row) => lines[row] ?? "");
    screen.paint([...picture, ...playback, footer].map((line) => ` ${line}`));
  };
  const screen = new Screen(ctx.io, hasKeys, {
    onInterrupt: quit,
    onDamage: paint,
    onKey(key) {
      for (const notice of notices) notice.until = 0;
      const isUsed = view.press(key) || (pace && pressPlaybackKey(key, pace));
      if (!isUsed && key === "q") quit();
      paint();
    },
  });
  const interrupted = ctx.runUntilInterrupted();
  const undivert = ctx.log.divert((line) => {
    if (notices.push({ line, until: performance.now() + NOTICE_MS }) > MOST_NOTICES) notices.shift();
  });
  const timer = setInterval(paint, FRAME_MS);
  try {
    ctx.log.stopSpinners();
    screen.open();
    await feed.run();
  } finally {
    clearInterval(timer);
    screen.close();
    undivert();
    // The footer showed each notice for a moment only, so they are printed again.
    for (const { line } of notices) ctx.io.stderr.write(`${line}\n`);
  }
  return hasQuit || interrupted.aborted;
}

/** Prints a snapshot at each interval, which goes by the clock when live and by the records' time for a capture. */
async function printSnapshots(ctx: TlexContext, feed: Feed, view: View, interval: number): Promise<void> {
  // CSV and a list of identifiers are one table, so they wait for the end.
  if (ctx.out.format === "csv" || ctx.out.format === "quiet") return feed.run();
  if (!feed.source.live) {
    let last: number | undefined;
    return feed.run((item) => {
      const time = timeOf(item);
      last ??= time;
      if (time === undefined || last === undefined || Math.abs(time - last) < interval) return undefined;
      last = time;
      return printSnapshot(ctx, feed, view, feed.analysis.now ?? time);
    });
  }
  const ended = new AbortController();
  const tick = async (): Promise<void> => {
    for (await sleep(interval, ended.signal); !ended.signal.aborted; await sleep(interval, ended.signal)) {
      await printSnapshot(ctx, feed, view, feed.now);
    }
  };
  await Promise.all([feed.run().finally(() => ended.abort()), tick().finally(() => feed.source.stop())]);
}

async function printSnapshot({ out }: TlexContext, feed: Feed, view: View, now: number): Promise<void> {
  if (out.format === "table") {
    const { color } = out;
    const width = out.isTerminal ? out.width - 1 : PIPE_WIDTH;
    const lines = view.draw({ width, height: Number.POSITIVE_INFINITY, color, now, status: feed.status(color, now) });
    return out.write(`${lines.map((line) => cut(line, out.width).trimEnd()).join("\n")}\n\n`);
  }
  const { document, rows } = view.snapshot(now);
  if (!out.format.endsWith("json")) return out.document(document, rows, { id: ({ tlc }) => tlc });
  const line = `${formatJson(document)}\n`;
  return out.write((await out.streamFilter())?.(line) ?? line);
}
