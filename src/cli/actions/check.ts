import { Analysis } from "../../analysis/analysis.js";
import { AppError, ExitCode } from "../../kit/errors.js";
import { onAbort } from "../../kit/timers.js";
import { listSome, plural, printable } from "../../kit/values/text.js";
import { checkDocument } from "../check/document.js";
import { reserveReport } from "../check/file.js";
import { analysisOptions, type RuleFlags } from "../check/flags.js";
import { tellOutOfRange } from "../check/out-of-range.js";
import { printCheck } from "../check/table.js";
import { type Verdict, verdictOn, worstFirst } from "../check/verdict.js";
import type { TlexContext } from "../context.js";
import type { SourceFlags } from "../source/flags.js";
import { openSource, type Source } from "../source/open.js";
import { readWithProgress } from "../source/progress.js";

export interface CheckFlags extends SourceFlags, RuleFlags {
  html?: string;
  strict?: boolean;
}

export async function runCheck(ctx: TlexContext, flags: CheckFlags): Promise<void> {
  const analysis = new Analysis({ ...(await analysisOptions(ctx, flags)), keepsScenes: flags.html !== undefined });
  const writeReport = flags.html === undefined ? undefined : await reserveReport(flags.html);
  const source = await openSource(ctx, flags, { forAnalysis: true });
  // What was seen before the connection was given up is still worth its verdict.
  const failure = await watch(ctx, source, analysis, flags.duration).catch((error: unknown) => error);
  analysis.finish(source.tlcs);

  const verdicts = [...analysis.tlcs.values()].map((tlc) => verdictOn(analysis, tlc)).sort(worstFirst);
  if (verdicts.length === 0) throw failure ?? nothingWatched(source);
  const fails = ({ status, findings }: Verdict): boolean => (flags.strict ? findings.length > 0 : status === "error");
  if (verdicts.some(fails)) ctx.exitCode = ExitCode.problemsFound;

  try {
    tellOmissions(ctx, analysis);
    await print(ctx, analysis, verdicts);
  } finally {
    if (writeReport) {
      await writeReport((await import("../html/page.js")).renderReport(analysis, verdicts));
      ctx.log.success(`Wrote the report to ${flags.html}`);
    }
  }
  if (failure) throw failure;
  if (verdicts.every(({ status }) => status === "unknown")) throw nothingWatched(source);
}

async function watch(ctx: TlexContext, source: Source, analysis: Analysis, duration?: number): Promise<void> {
  const run: Analysis["liveRun"] = { from: Date.now() };
  // Working off what was already received is no part of the run.
  const endRun = (): void => {
    run.until ??= Date.now();
  };
  onAbort(source.stopped, endRun);
  if (source.live) analysis.liveRun = run;
  analysis.mayLag = true;
  try {
    const doing = (): string => `Checking ${plural(analysis.tlcs.size, "TLC")}`;
    await readWithProgress(ctx, source, { add: (item) => analysis.add(item), doing, duration });
  } finally {
    endRun();
  }
}

async function print(ctx: TlexContext, analysis: Analysis, verdicts: readonly Verdict[]): Promise<void> {
  const { out } = ctx;
  if (out.format === "table") return printCheck(out, analysis, verdicts);
  // One line for each TLC with a finding is what `--quiet` can hand to `--tlc-file`.
  const rows = verdicts.flatMap(({ findings }) => (out.format === "quiet" ? findings.slice(0, 1) : findings));
  // The details and examples differ by rule, and would give each CSV other columns.
  const hasNames = (await ctx.names()).any;
  const flat = rows.map(({ details: _, examples: __, name, ...row }) => (hasNames ? { ...row, name } : row));
  const listed = out.format === "csv" ? flat : rows;
  return out.document(checkDocument(analysis, verdicts), listed, { id: ({ tlc }) => tlc });
}

function tellOmissions(ctx: TlexContext, analysis: Analysis): void {
  const { log } = ctx;
  const { blind, skipped } = analysis;
  const unmapped = [...analysis.tlcs.values()]
    .filter((tlc) => analysis.applies("conflicting-greens", tlc) && tlc.groups.length > 0)
    .filter(({ isMapCurrent, topology }) => !isMapCurrent && !topology)
    .map(({ id }) => printable(id));
  if (unmapped.length > 0)
    log.note(`Conflicts were not judged for ${listSome(unmapped)} while no current MAPEM was known.`);
  if (blind.length > 0) log.note(`Not applied, as the messages they need were left out: ${blind.join(", ")}.`);
  if (skipped > 0) log.warn(`Left out ${plural(skipped, "record")} with no usable time or TLC.`);
  tellOutOfRange(ctx, analysis);
}

function nothingWatched({ live }: Source): AppError {
  return new AppError("Nothing was watched for long enough to give a verdict", {
    code: "nothing_watched",
    hint: live ? "Let it run for longer." : "Check that the captures hold SPATEMs of these TLCs in this period.",
  });
}
