// The one list of rules, from which the flags, the help, the rules file and the table in the docs come.
import type { MessageType } from "../../its/message.js";
import type { Limit, RuleDefinition } from "../rule.js";
import { brokenPrediction } from "./broken-prediction.js";
import { clock } from "./clock.js";
import { conflictingGreens } from "./conflicting-greens.js";
import { controllerFault } from "./controller-fault.js";
import { latency } from "./latency.js";
import { longWait } from "./long-wait.js";
import { mapChanged } from "./map-changed.js";
import { mapInvalid } from "./map-invalid.js";
import { mapMismatch } from "./map-mismatch.js";
import { mapMissing } from "./map-missing.js";
import { noPrediction } from "./no-prediction.js";
import { noState } from "./no-state.js";
import { priorityNotServed } from "./priority-not-served.js";
import { silent } from "./silent.js";
import { stateLength } from "./state-length.js";
import { stateOrder } from "./state-order.js";
import { timingOrder } from "./timing-order.js";
import { topologyMismatch } from "./topology-mismatch.js";
import { unansweredRequest } from "./unanswered-request.js";
import { undecodable } from "./undecodable.js";

/** Gravest first. */
const LIST = [
  conflictingGreens,
  silent,
  controllerFault,
  noState,
  stateOrder,
  brokenPrediction,
  timingOrder,
  clock,
  latency,
  undecodable,
  mapMissing,
  mapMismatch,
  topologyMismatch,
  mapInvalid,
  mapChanged,
  unansweredRequest,
  stateLength,
  longWait,
  priorityNotServed,
  noPrediction,
] as const;

type LimitsOf<Each> = Each extends { limits?: Readonly<infer All> } ? keyof All : never;

export type Rule = (typeof LIST)[number]["name"];
export type LimitName = LimitsOf<(typeof LIST)[number]>;
/** In milliseconds. */
export type Limits = Record<LimitName, number>;

export const DEFINITIONS: readonly RuleDefinition<Rule>[] = LIST;

export const RULES: readonly Rule[] = LIST.map(({ name }) => name);

export const LIMITS = DEFINITIONS.flatMap(({ limits = {} }) => Object.entries(limits)) as [LimitName, Limit][];

/** Our own choices, not those of any authority. */
export const DEFAULT_LIMITS = Object.fromEntries(LIMITS.map(([name, limit]) => [name, limit.default])) as Limits;

export function canJudge(rule: Rule, types: readonly MessageType[]): boolean {
  return DEFINITIONS.some(({ name, needs }) => name === rule && needs.every((type) => types.includes(type)));
}
