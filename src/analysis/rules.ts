import type { MessageType } from "../its/message.js";

/** Each rule, gravest first, with the message types without which it cannot judge. */
const NEEDS = {
  silent: ["SPATEM"],
  "controller-fault": ["SPATEM"],
  "broken-prediction": ["SPATEM"],
  clock: [],
  latency: [],
  undecodable: [],
  "map-missing": ["SPATEM", "MAPEM"],
  "map-mismatch": ["SPATEM", "MAPEM"],
  "unanswered-request": ["SREM", "SSEM"],
  "no-prediction": ["SPATEM"],
} as const satisfies Record<string, readonly MessageType[]>;

export type Rule = keyof typeof NEEDS;

export const RULES = Object.keys(NEEDS) as readonly Rule[];

/** All in milliseconds. */
export interface Limits {
  silence: number;
  latency: number;
  clockOffset: number;
  answerTime: number;
  /** How far outside its announced window a state may end. */
  predictionError: number;
}

/** Our own choices, not those of any authority. */
export const DEFAULT_LIMITS: Limits = {
  silence: 10_000,
  latency: 1000,
  clockOffset: 3000,
  answerTime: 2000,
  predictionError: 500,
};

export function canJudge(rule: Rule, types: readonly MessageType[]): boolean {
  return NEEDS[rule].every((type) => types.includes(type));
}
