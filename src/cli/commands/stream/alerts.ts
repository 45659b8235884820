import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import type { Severity } from "../../../analysis/evidence.js";
import { command, oneOf, withOptions } from "../../../kit/program/define.js";
import { parseDuration } from "../../../kit/values/duration.js";
import { type RuleFlags, ruleOptions } from "../../check/flags.js";
import type { TlexContext } from "../../context.js";
import { type SourceFlags, sourceOptions } from "../../source/flags.js";

const WEBHOOK_FORMATS = ["json", "slack", "teams"] as const;

export interface AlertFlags extends SourceFlags, RuleFlags {
  for?: number;
  severity?: Severity;
  exec?: string;
  webhookFile?: string;
  webhookFormat?: (typeof WEBHOOK_FORMATS)[number];
}

export function alertsCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Tell Teams, Slack or a script when a fault starts or ends",
    details:
      "It applies the rules of check, and prints a line when a finding opens and when it closes. Many TLCs that fail together make one message.",
    examples: [
      "tlex stream alerts --input captures/",
      "tlex stream alerts --all --only silent --for 2m --webhook-file webhook.txt --webhook-format teams",
      "tlex stream alerts --all --severity error --exec 'cat >> alerts.ndjson'",
    ],
  };
  const options = [
    new Option("--for <duration>", "open an alert only when its fault has lasted this long").argParser((typed) =>
      /^0+[a-z]*$/.test(typed) ? 0 : parseDuration(typed),
    ),
    new Option("--severity <severity>", "error leaves the warnings out (default: warning)").argParser(
      oneOf(["error", "warning"]),
    ),
    new Option("--exec <command>", "run this shell command for each alert, with its JSON on stdin"),
    new Option("--webhook-file <file>", "post alerts to the URL in this file"),
    new Option("--webhook-format <format>", "json, slack or teams (default: by the URL's host, else json)").argParser(
      oneOf(WEBHOOK_FORMATS),
    ),
  ].map((option) => option.helpGroup("Alerts:"));
  return withOptions<AlertFlags>(command("alerts", text), [
    ...options,
    ...sourceOptions({ input: true }),
    ...ruleOptions(),
  ]).action(async (flags) => (await import("../../alerts/run.js")).runAlerts(ctx, flags));
}
