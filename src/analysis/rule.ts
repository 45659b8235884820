// What a rule is. To add one, write a file in rules/ and name it in rules/index.ts.
import type { MessageType } from "../its/message.js";
import type { Evidence, Occurrence, Severity } from "./evidence.js";
import type { Observer } from "./timeline/facts.js";
import type { Timeline } from "./timeline/timeline.js";
import type { Tlc } from "./timeline/tlc.js";

/** A number of milliseconds that the user can set, with a flag or in a rules file. */
export interface Limit {
  /** The flag without its dashes, which is also its key in a rules file. */
  readonly flag: string;
  readonly text: string;
  readonly default: number;
}

/** What holds for one TLC beside its limits. */
export interface Particulars {
  /** Pairs of signal groups, by name or number, that may have protected green together. */
  readonly exemptPairs?: readonly (readonly [string, string])[];
}

export interface RuleContext<LimitName extends string> extends Particulars {
  readonly tlc: Tlc;
  readonly timeline: Timeline;
  readonly limits: Readonly<Record<LimitName, number>>;
  /** Adds an occurrence that is over. One that still lasts is returned by `ongoing` instead. */
  report(occurrence: Occurrence | undefined): void;
}

export interface Description {
  /** One line with its gist first, because a narrow screen cuts the rest. */
  message: string;
  details?: object;
  /** By default the worst of the occurrences. */
  severity?: Severity;
}

/** A rule at work on one TLC. */
export interface Judge extends Observer {
  /** What is still wrong at `now`. It is asked at any time, also after the end, and must change nothing. */
  ongoing?(now: number): readonly (Occurrence | undefined)[];
  /** Puts all occurrences into words, or returns nothing if together they are no finding after all. */
  describe(evidence: Evidence): Description | undefined;
}

export interface RuleDefinition<Name extends string = string, LimitName extends string = string> {
  readonly name: Name;
  /** What it finds, for the help and the docs. */
  readonly summary: string;
  /** Its severity in words, for the docs. */
  readonly severity: string;
  /** The rule is switched off when one of these message types is not read. */
  readonly needs: readonly MessageType[];
  readonly limits?: Readonly<Record<LimitName, Limit>>;
  /**
   * Set if the rule finds conditions that last, such as a silence: the finding then closes as soon as nothing is
   * `ongoing`. The finding of any other rule stays open for some minutes after its last occurrence.
   */
  readonly closesAtOnce?: boolean;
  create(context: RuleContext<LimitName>): Judge;
}

export function defineRule<const Name extends string, LimitName extends string = never>(
  rule: RuleDefinition<Name, LimitName>,
): RuleDefinition<Name, LimitName> {
  return rule;
}
