import { Option } from "@commander-js/extra-typings";
import type { AnalysisOptions } from "../../analysis/analysis.js";
import type { Limit } from "../../analysis/rule.js";
import { canJudge, DEFAULT_LIMITS, LIMITS, type Limits, RULES, type Rule } from "../../analysis/rules/index.js";
import type { MessageType } from "../../its/message.js";
import { UsageError } from "../../kit/errors.js";
import { listOf, oneOf } from "../../kit/program/define.js";
import { formatDuration, parseDuration } from "../../kit/values/duration.js";
import type { TlexContext } from "../context.js";
import type { SourceFlags } from "../source/flags.js";

/** A TLC's own session hears the brokers, and nothing of the TLC. */
const HEARD_AS_TLC: readonly MessageType[] = ["SREM", "CAM", "DENM"];

/** Beside these there is one for each limit, such as `maxSilence`. */
export interface RuleFlags {
  skip?: Rule[];
  only?: Rule[];
}

export function ruleOptions(): Option[] {
  const rules = listOf(oneOf(RULES));
  return [
    ...LIMITS.map(([, limit]) => limitOption(limit)),
    new Option("--skip <rule>", `switch these rules off: ${RULES.join(", ")}`).argParser(rules),
    new Option("--only <rule>", "apply only these rules").argParser(rules),
  ].map((option) => option.helpGroup("Rules:"));
}

function limitOption({ flag, text, default: ms }: Limit): Option {
  return new Option(`--${flag} <duration>`, `${text} (default: ${formatDuration(ms)})`).argParser(parseDuration);
}

function limitsIn(flags: object): Partial<Limits> {
  const given = new Map<string, unknown>(Object.entries(flags));
  const values = LIMITS.map(([name, limit]) => [name, given.get(limitOption(limit).attributeName())]);
  return Object.fromEntries(values.filter(([, value]) => value !== undefined));
}

/** The limits and rules that the flags ask for, less the rules that would miss what we chose not to read. */
export async function analysisOptions(ctx: TlexContext, flags: RuleFlags & SourceFlags): Promise<AnalysisOptions> {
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
  const names = await ctx.names();
  return { limits: { ...DEFAULT_LIMITS, ...limitsIn(flags) }, rules, nameOf: (tlc) => names.of(tlc) };
}
