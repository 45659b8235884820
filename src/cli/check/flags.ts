import { Option } from "@commander-js/extra-typings";
import type { AnalysisOptions } from "../../analysis/analysis.js";
import { canJudge, DEFAULT_LIMITS, type Limits, RULES, type Rule } from "../../analysis/rules.js";
import type { MessageType } from "../../its/message.js";
import { UsageError } from "../../kit/errors.js";
import { listOf, oneOf } from "../../kit/program/define.js";
import { formatDuration, parseDuration } from "../../kit/values/duration.js";
import type { SourceFlags } from "../source/flags.js";

/** A TLC's own session hears the brokers, and nothing of the TLC. */
const HEARD_AS_TLC: readonly MessageType[] = ["SREM", "CAM", "DENM"];

export interface RuleFlags {
  maxSilence?: number;
  maxLatency?: number;
  maxClockOffset?: number;
  maxAnswerTime?: number;
  maxPredictionError?: number;
  skip?: Rule[];
  only?: Rule[];
}

export function ruleOptions(): Option[] {
  const limit = (name: string, key: keyof Limits, text: string): Option =>
    new Option(`--max-${name} <duration>`, `${text} (default: ${formatDuration(DEFAULT_LIMITS[key])})`).argParser(
      parseDuration,
    );
  const rules = listOf(oneOf(RULES));
  return [
    limit("silence", "silence", "longest time without a SPATEM"),
    limit("latency", "latency", "highest 95th percentile of latency"),
    limit("clock-offset", "clockOffset", "furthest a message's own time may be from its publication"),
    limit("answer-time", "answerTime", "longest wait for the answer to a priority request"),
    limit("prediction-error", "predictionError", "furthest a state may end outside its announced times"),
    new Option("--skip <rule>", `switch these rules off: ${RULES.join(", ")}`).argParser(rules),
    new Option("--only <rule>", "apply only these rules").argParser(rules),
  ].map((option) => option.helpGroup("Rules:"));
}

/** The limits and rules that the flags ask for, less the rules that would miss what we chose not to read. */
export function analysisOptions(flags: RuleFlags & SourceFlags): AnalysisOptions {
  const types = flags.as === "TLC" ? HEARD_AS_TLC : flags.type;
  const rules = RULES.filter(
    (rule) =>
      (flags.only?.includes(rule) ?? true) &&
      !flags.skip?.includes(rule) &&
      (!types || canJudge(rule, types)) &&
      // The MAPEM comes once, at the start of a session, which may lie before the period.
      !(rule === "map-missing" && flags.from !== undefined),
  );
  if (rules.length === 0) {
    throw new UsageError("No rule is left to apply", { hint: "Loosen --only, --skip, --type or --from." });
  }
  const limits = {
    silence: flags.maxSilence ?? DEFAULT_LIMITS.silence,
    latency: flags.maxLatency ?? DEFAULT_LIMITS.latency,
    clockOffset: flags.maxClockOffset ?? DEFAULT_LIMITS.clockOffset,
    answerTime: flags.maxAnswerTime ?? DEFAULT_LIMITS.answerTime,
    predictionError: flags.maxPredictionError ?? DEFAULT_LIMITS.predictionError,
  };
  return { limits, rules };
}
