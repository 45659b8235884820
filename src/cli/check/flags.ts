import { Option } from "@commander-js/extra-typings";
import type { AnalysisOptions, Settings } from "../../analysis/analysis.js";
import type { Limit } from "../../analysis/rule.js";
import { canJudge, DEFAULT_LIMITS, LIMITS, type Limits, RULES, type Rule } from "../../analysis/rules/index.js";
import type { MessageType } from "../../its/message.js";
import { UsageError } from "../../kit/errors.js";
import { listOf, oneOf } from "../../kit/program/define.js";
import { formatDuration, parseDuration } from "../../kit/values/duration.js";
import type { TlexContext } from "../context.js";
import { type TopologyFlags, topologyOption } from "../input/topology-flag.js";
import type { SourceFlags } from "../source/flags.js";
import type { Section } from "./rules-file.js";

/** A TLC's own session hears the brokers, and nothing of the TLC. */
const HEARD_AS_TLC: readonly MessageType[] = ["SREM", "CAM", "DENM"];

/** There is also a flag for each limit, such as `maxSilence`. */
export interface RuleFlags extends TopologyFlags {
  skip?: Rule[];
  only?: Rule[];
  rules?: string;
}

export function ruleOptions(): Option[] {
  const rules = listOf(oneOf(RULES));
  return [
    new Option("--rules <file>", "YAML or JSON with limits and exemptions, for all TLCs or for those named"),
    ...LIMITS.map(([, limit]) => limitOption(limit)),
    new Option("--skip <rule>", `switch these rules off: ${RULES.join(", ")}`).argParser(rules),
    new Option("--only <rule>", "apply only these rules").argParser(rules),
    topologyOption(),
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

/** The rules that cannot be applied, because --type or --as leaves out the messages that they need. */
function blindRules(flags: SourceFlags): Rule[] {
  const types = flags.as === "TLC" ? HEARD_AS_TLC : flags.type;
  return RULES.filter((rule) => types && !canJudge(rule, types));
}

/** How each TLC is judged. Flags go before what a rules file says for all TLCs, and its entry for a TLC before both. */
export async function analysisOptions(ctx: TlexContext, flags: RuleFlags & SourceFlags): Promise<AnalysisOptions> {
  // Every command that judges TLCs starts here.
  (await import("./memory.js")).keepHeapSmall();
  const names = await ctx.names();
  const file =
    flags.rules === undefined ? undefined : await (await import("./rules-file.js")).readRulesFile(flags.rules, names);
  if (flags.only?.includes("topology-mismatch") && !flags.itf) {
    throw new UsageError("The rule topology-mismatch needs topology files", { hint: "Pass them with --itf." });
  }
  const topologyOf =
    flags.itf && (await (await import("../input/topologies.js")).readTopologies(ctx, flags.itf, flags));
  const rules = RULES.filter((rule) => rule !== "topology-mismatch" || topologyOf);
  const inFile = narrowed({ limits: DEFAULT_LIMITS, rules }, file?.all ?? {});
  const general = narrowed(inFile, { limits: limitsIn(flags), skip: flags.skip, only: flags.only });
  const blind = blindRules(flags);
  if (general.rules.every((rule) => blind.includes(rule))) {
    throw new UsageError("No rule is left to apply", { hint: "Loosen --only, --skip, --rules or --type." });
  }
  const settingsOf = (tlc: string): Settings =>
    (file?.named ?? []).reduce((sum, { matches, section }) => (matches(tlc) ? narrowed(sum, section) : sum), general);
  return {
    limits: general.limits,
    rules: general.rules,
    blind,
    settingsOf,
    nameOf: (tlc) => names.of(tlc),
    topologyOf,
  };
}

/** Limits replace earlier ones. Skipped rules and exemptions add up. */
function narrowed(
  settings: Settings,
  { limits, skip, only, exemptPairs = [], exemptGroups }: Partial<Section>,
): Settings {
  const exempt = RULES.flatMap((rule) => {
    const groups = [...(settings.exemptGroups?.[rule] ?? []), ...(exemptGroups?.[rule] ?? [])];
    return groups.length > 0 ? [[rule, groups]] : [];
  });
  return {
    ...settings,
    limits: { ...settings.limits, ...limits },
    rules: settings.rules.filter((rule) => !skip?.includes(rule) && (only?.includes(rule) ?? true)),
    exemptPairs: [...(settings.exemptPairs ?? []), ...exemptPairs],
    exemptGroups: Object.fromEntries(exempt),
  };
}
