import { Option } from "@commander-js/extra-typings";
import { formatDuration, parseDuration } from "../../kit/values/duration.js";
import { type RuleFlags, ruleOptions } from "../check/flags.js";
import { type SourceFlags, sourceOptions } from "../source/flags.js";

export const DEFAULT_INTERVAL_MS = 5000;

export const PLAYBACK_HELP =
  "In a capture, space pauses, . steps one second, n steps to the next message, and < and > change the speed.";

export interface ScreenFlags extends SourceFlags, RuleFlags {
  interval?: number;
}

export function screenOptions(): Option[] {
  const text = `time between snapshots in a pipe or as JSON (default: ${formatDuration(DEFAULT_INTERVAL_MS)})`;
  const interval = new Option("--interval <duration>", text).argParser(parseDuration);
  return [interval, ...sourceOptions({ input: true }), ...ruleOptions()];
}
