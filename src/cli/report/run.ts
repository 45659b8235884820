import type { Report } from "../../analysis/reports/report.js";
import { UsageError } from "../../kit/errors.js";
import { plural } from "../../kit/values/text.js";
import { refuseInput } from "../actions/output-file.js";
import { reserveFile, reserveReport } from "../check/file.js";
import type { TlexContext } from "../context.js";
import { groupMatcher } from "../input/groups.js";
import { Names } from "../input/names.js";
import type { ReportFlags } from "./flags.js";
import type { Result } from "./look.js";
import { lookOf } from "./looks.js";
import { fileFormat, printSheet, sheetFile } from "./output.js";

export async function runReport(ctx: TlexContext, report: Report, flags: ReportFlags): Promise<void> {
  const names = await ctx.names();
  const { out, html, by } = flags;
  if (out === undefined && ctx.out.format === "parquet") {
    throw new UsageError("Parquet is written to a file", { hint: `Pass --out ${report.name}.parquet.` });
  }
  // A file that cannot be written must not cost a long watch.
  const file = out === undefined ? undefined : await reserveOut(ctx, out, flags);
  const writePage = html === undefined ? undefined : await reserveReport(html);

  const topologyOf =
    flags.itf && (await (await import("../input/topologies.js")).readTopologies(ctx, flags.itf, flags));
  const options = { ...flags, isGroup: flags.group && groupMatcher(flags.group), isDrawn: html !== undefined };
  const collector = report.create(options);
  const { input, follow, duration, count, idleTimeout, session } = flags;
  const readsStream = [input, follow, duration, count, idleTimeout, session].some((flag) => flag !== undefined);
  const { sheets, failure, ...result }: Result =
    report.readsLogs && !readsStream
      ? await (await import("./logs.js")).availabilityFromLogs(ctx, flags, options)
      : await (await import("./stream.js")).reportOnStream(ctx, report, collector, flags, topologyOf);
  const [sheet] = sheets;
  if (!sheet) return;
  const tlcs = new Set(sheets.flatMap(({ rows }) => rows.map(({ tlc }) => tlc)));
  const named = [...tlcs].map((tlc) => ({ tlc, name: names.of(tlc) ?? topologyOf?.(tlc)?.name ?? null, cells: [] }));
  const scope = { ...result, by, names: new Names(named) };

  if (sheet.rows.length === 0) ctx.log.note(`${lookOf(sheet.shape).empty} ${collector.hint?.() ?? ""}`.trimEnd());
  try {
    if (!file) await printSheet(ctx.out, sheet, scope);
    await file?.write(await sheetFile(ctx, file.format, sheet, scope));
    if (file) ctx.log.success(`Wrote ${plural(sheet.rows.length, "row")} to ${out}`);
  } finally {
    if (writePage) {
      await writePage((await import("./page.js")).renderPage(report, sheets, scope));
      ctx.log.success(`Wrote the page to ${html}`);
    }
  }
  if (failure) throw failure;
}

async function reserveOut(
  ctx: TlexContext,
  path: string,
  flags: ReportFlags,
): Promise<{ format: string; write(data: Uint8Array): Promise<void> }> {
  if (path === flags.html) throw new UsageError("--out and --html name the same file");
  const format = fileFormat(ctx, path);
  await refuseInput(ctx, path, flags);
  return { format, write: await reserveFile(path) };
}
