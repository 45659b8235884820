import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { command, withOptions } from "../../../kit/program/define.js";
import { formatDuration } from "../../../kit/values/duration.js";
import type { CheckFlags } from "../../actions/check.js";
import { ruleOptions } from "../../check/flags.js";
import type { TlexContext } from "../../context.js";
import { sourceOptions } from "../../source/flags.js";

/** Long enough for most signal groups to change. */
const DEFAULT_DURATION_MS = 60_000;

export function checkCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Judge whether TLCs are alive, on time and telling the truth",
    details: `Watches for --duration (default: ${formatDuration(DEFAULT_DURATION_MS)}), or reads captures to their end. Exits with 6 if it finds an error.`,
    examples: [
      "tlex stream check --all --duration 5m",
      "tlex stream check --input captures/ --html report.html",
      "tlex stream check --tlc NLZH0023 --max-latency 500ms --skip no-prediction --json",
    ],
  };
  const options = [
    new Option("--html <file>", "also write a report with drawings, as one page"),
    new Option("--strict", "exit with 6 on warnings too"),
    ...sourceOptions({ input: true }),
    ...ruleOptions(),
  ];
  return withOptions<CheckFlags>(command("check", text), options).action(async (flags) => {
    const { runCheck } = await import("../../actions/check.js");
    await runCheck(ctx, { ...flags, duration: flags.duration ?? (flags.input ? undefined : DEFAULT_DURATION_MS) });
  });
}
