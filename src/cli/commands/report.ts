import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { BIN_SIZES } from "../../analysis/reports/bins.js";
import { REPORTS } from "../../analysis/reports/index.js";
import type { Report, ReportFlag } from "../../analysis/reports/report.js";
import { command, listOf, oneOf, withOptions } from "../../kit/program/define.js";
import { formatDuration, parseDuration } from "../../kit/values/duration.js";
import type { TlexContext } from "../context.js";
import { groupOption } from "../input/groups.js";
import { sinceOption } from "../input/log-period.js";
import { topologyOption } from "../input/topology-flag.js";
import { DEFAULT_DURATION_MS, type ReportFlags } from "../report/flags.js";
import { sourceOptions } from "../source/flags.js";

export function members(ctx: TlexContext): CommandUnknownOpts[] {
  return REPORTS.map((report) => {
    const { name, summary, details, examples } = report;
    const watches = `It reads --input, or watches for --duration (default: ${formatDuration(DEFAULT_DURATION_MS)}).`;
    const text = { summary, examples, details: report.readsLogs ? details : `${details}\n\n${watches}` };
    const defined = command(name, { ...text, extraFormats: ["parquet"] });
    return withOptions<ReportFlags>(defined, optionsOf(report)).action(async (flags) => {
      await (await import("../report/run.js")).runReport(ctx, report, flags);
    });
  });
}

function optionsOf({ flags, hasGroups, readsLogs }: Report): Option[] {
  const parseBin = oneOf(BIN_SIZES, { "15min": "15m", "1h": "hour", "1d": "day", "1w": "week" });
  return [
    ...flags.map(ownOption),
    ...(hasGroups ? [groupOption("only these signal groups")] : []),
    new Option("--by <bin>", "a row for each 15m, hour, day or week of local time").argParser(parseBin),
    sinceOption(`the period up to now, such as 7d${readsLogs ? " (default for logs: 24h)" : ""}`),
    new Option("--out <file>", "write to a .csv, .json, .ndjson or .parquet file instead of printing"),
    new Option("--html <file>", "also write one page with drawings"),
    new Option("--max-silence <duration>", "longest time without a SPATEM that is normal (default: 10s)").argParser(
      parseDuration,
    ),
    topologyOption(),
    // Leaving out a type of message would make it look as if the TLC never sent it.
    ...sourceOptions({ input: true }).filter(({ long }) => long !== "--type"),
  ];
}

function ownOption({ usage, description, excludesBins }: ReportFlag): Option {
  const option: Option = new Option(usage, description);
  if (usage.includes("<")) option.argParser(listOf(String));
  return excludesBins ? option.conflicts("by") : option;
}
