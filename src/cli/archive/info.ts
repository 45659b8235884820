import { type ArchiveInfo, archiveInfo } from "../../archive/info.js";
import type { Detail } from "../../kit/output/details.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatSize } from "../../kit/values/numbers.js";
import { formatCount, listSome } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";
import { isoTime } from "../../records/event.js";
import type { TlexContext } from "../context.js";
import { type FileFlags, readOptions } from "../input/file-flags.js";
import { progressLine } from "./progress.js";

const MOST_GAPS_SHOWN = 5;

export async function showInfo(ctx: TlexContext, paths: readonly string[], flags: FileFlags): Promise<void> {
  const { out, log } = ctx;
  const progress = progressLine(ctx);
  const onProgress = (position: number, total: number, lines: number): void =>
    progress(position, total, "Reading", lines);
  const info = await archiveInfo(paths, readOptions(ctx, flags), onProgress).finally(() => log.progress(""));
  const time = (value: number | null): string | null => (value === null ? null : isoTime(value));
  const gaps = info.gaps.map(({ from, until, reason }) => {
    return { from: time(from), until: time(until), durationMs: until - from, reason };
  });
  const document = { ...info, from: time(info.from), until: time(info.until), gaps };
  if (out.format === "quiet") return out.document(document, info.tlcs, { id: String });
  if (out.format === "csv") {
    return out.document(document, [{ ...document, tlcs: info.tlcs.length, gaps: gaps.length }], { id: String });
  }
  const names = await ctx.names();
  return out.item(document, { id: String, details: () => detailsOf(info, (tlc) => names.label(tlc)) });
}

function detailsOf(info: ArchiveInfo, label: (tlc: string) => string): Detail[] {
  const { from, until, tlcs, messages, gaps, files, compactedFiles, bytes, bytesPerDay } = info;
  const types = Object.entries(info.types).sort(([, one], [, other]) => other - one);
  const gapMs = gaps.reduce((sum, gap) => sum + gap.until - gap.from, 0);
  const longest = gaps.toSorted((one, other) => other.until - other.from - (one.until - one.from));
  const shown = longest.slice(0, MOST_GAPS_SHOWN).sort((one, other) => one.from - other.from);
  const which = gaps.length > shown.length ? `; the longest ${shown.length}:` : "";
  const each = messages > 0 ? `, ${(bytes / messages).toFixed(1)} bytes a message` : "";
  const basis = compactedFiles > 0 && compactedFiles < files ? ", once compacted" : "";
  const period =
    from !== null && until !== null
      ? `${formatLocalTime(from)} to ${formatLocalTime(until)} (${formatDuration(until - from)})`
      : null;
  return [
    ["Period", period],
    ["TLCs", tlcs.length > 0 ? `${formatCount(tlcs.length)}: ${listSome(tlcs.map((tlc) => label(tlc)))}` : "none"],
    ["Messages", formatCount(messages)],
    ...types.map(([type, count]): Detail => [`  ${type}`, formatCount(count)]),
    ["Gaps", gaps.length > 0 ? `${formatCount(gaps.length)}, ${formatDuration(gapMs)} in all${which}` : "none"],
    ...shown.map((gap): Detail => {
      return [`  ${formatDuration(gap.until - gap.from)}`, `from ${formatLocalTime(gap.from)}: ${gap.reason}`];
    }),
    ["Files", `${formatCount(files)}, of which ${formatCount(compactedFiles)} compacted`],
    ["Size", `${formatSize(bytes)}${each}`],
    ["Growth", bytesPerDay === null ? null : `${formatSize(bytesPerDay)} a day${basis}`],
  ];
}
