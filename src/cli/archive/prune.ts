import { statSync } from "node:fs";
import { type Expired, planPrune, prune } from "../../archive/upkeep/prune.js";
import { UsageError } from "../../kit/errors.js";
import { formatSize } from "../../kit/values/numbers.js";
import { formatCount, plural } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";
import { isoTime } from "../../records/event.js";
import type { TlexContext } from "../context.js";
import { readOptions } from "../input/file-flags.js";
import { type KeepFlags, retentionOf } from "./flags.js";

/** Of a longer list, a terminal shows the first and the last few. */
const MOST_SHOWN = 20;

export async function runPrune(
  ctx: TlexContext,
  paths: readonly string[],
  flags: KeepFlags & { dryRun?: boolean },
): Promise<void> {
  const { log } = ctx;
  if ((flags.keep ?? flags.keepSize) === undefined) {
    throw new UsageError("Say how much to keep", { hint: "Pass --keep 30d, --keep-size 200GB, or both." });
  }
  const file = paths.find((path) => path === "-" || statSync(path, { throwIfNoEntry: false })?.isDirectory() === false);
  if (file !== undefined) throw new UsageError(`${file} is not a folder`, { hint: "Name the folder that it is in." });

  const plan = await log.spin("Looking for old files", planPrune(paths, retentionOf(flags), readOptions(ctx, {})));
  const { expired, remainingBytes } = plan;
  await show(ctx, expired);
  if (remainingBytes > (flags.keepSize ?? Infinity)) {
    log.warn(`Files that are still being written keep the archive at ${formatSize(remainingBytes)}.`);
  }
  const newest = expired.at(-1);
  if (!newest) return log.note(`Nothing to remove. The files that tlex wrote take ${formatSize(remainingBytes)}.`);
  const what = `${plural(expired.length, "file")} (${formatSize(expired.reduce((sum, { bytes }) => sum + bytes, 0))})`;
  const rest = remainingBytes > 0 ? formatSize(remainingBytes) : "none of the files that tlex wrote";
  if (flags.dryRun) return log.note(`Would remove ${what}, and leave ${rest}.`);
  await ctx.prompt.confirm(`Remove ${what}, up to ${formatLocalTime(newest.until)}, and leave ${rest}`);
  await log.spin("Removing", prune(plan));
  log.success(`Removed ${what}, and left ${rest}`);
}

async function show({ out, log }: TlexContext, expired: readonly Expired[]): Promise<void> {
  if (out.format !== "table") {
    const rows = expired.map((each) => ({ ...each, from: isoTime(each.from), until: isoTime(each.until) }));
    return out.document(rows, rows, { id: ({ file }) => file });
  }
  if (expired.length === 0) return;
  const isCut = out.isTerminal && expired.length > MOST_SHOWN;
  await out.table(isCut ? [...expired.slice(0, MOST_SHOWN / 2), ...expired.slice(-MOST_SHOWN / 2)] : expired, [
    { header: "FILE", value: ({ file }) => file, narrow: "never" },
    { header: "UNTIL", value: ({ until }) => formatLocalTime(until) },
    { header: "SIZE", value: ({ bytes }) => formatSize(bytes), align: "right" },
  ]);
  if (isCut) log.note(`${formatCount(expired.length - MOST_SHOWN)} files in between are not shown.`);
}
