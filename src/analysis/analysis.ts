import { MESSAGE_TYPES, type MessageType } from "../its/message-type.js";
import { type Item, isRecord } from "../records/batch.js";
import { type Evidence, Ledger, type NamedGroup, type Occurrence, type Severity } from "./evidence.js";
import type { Judge, Particulars, RuleDefinition } from "./rule.js";
import { canJudge, DEFAULT_LIMITS, DEFINITIONS, type Limits, RULES, type Rule } from "./rules/index.js";
import { Scenes } from "./scenes.js";
import { Timeline, type TimelineOptions } from "./timeline/timeline.js";
import type { Tlc } from "./timeline/tlc.js";
import { isNamed } from "./words.js";

/** A fault that comes and goes, such as a broken prediction, stays open for this long after its last occurrence. */
const OPEN_MS = 5 * 60_000;

/** The options for screens and alerts, which run for weeks and should forget the faults and latency of an hour ago. */
export const PRESENT = { memoryMs: OPEN_MS, latencyHalfLife: 30_000 } as const;

/** How one TLC is judged. */
export interface Settings extends Particulars {
  readonly limits: Limits;
  readonly rules: readonly Rule[];
  /** By rule, the signal groups that it must pass over. */
  readonly exemptGroups?: Readonly<Partial<Record<Rule, readonly string[]>>>;
}

export interface AnalysisOptions extends Pick<TimelineOptions, "nameOf" | "topologyOf" | "latencyHalfLife"> {
  limits?: Limits;
  rules?: readonly Rule[];
  /** Rules that cannot be applied, because the messages that they need are not read. */
  blind?: readonly Rule[];
  /** Gives a TLC's own settings, in the place of `limits` and `rules`. */
  settingsOf?(tlc: string): Settings;
  /** Forgets a fault this long after its last occurrence. By default nothing is forgotten. */
  memoryMs?: number;
  /** Gives each example the phases around it. */
  keepsScenes?: boolean;
}

/** What one rule has to say about one TLC. */
export interface Finding {
  rule: Rule;
  severity: Severity;
  message: string;
  details: object | undefined;
  evidence: Evidence;
  /** Whether it is still the case. While we are not listening, this stays as it was. */
  isOpen: boolean;
}

interface Case {
  definition: RuleDefinition<Rule>;
  judge: Judge;
  ledger: Ledger;
  counts(occurrence: Occurrence | undefined): occurrence is Occurrence;
}

/** A timeline with the rules at work on each of its TLCs. */
export class Analysis extends Timeline {
  /** The limits for a TLC with no settings of its own. */
  readonly limits: Limits;
  /** The rules that were asked for and are applied, and those that are not because their messages are left out. */
  rules: readonly Rule[];
  blind: readonly Rule[] = [];
  /** When a live run began, and when it ended if it has. */
  liveRun: { from: number; until?: number } | undefined;
  /** Whether a packet capture or a log export turned out to hold no SPATEM, without which no TLC is known to be healthy. */
  #lacksSpatems = false;
  readonly #judged = new Map<Tlc, { settings: Settings; cases: Case[]; scenes: Scenes | undefined }>();

  constructor(private readonly options: AnalysisOptions = {}) {
    const { limits = DEFAULT_LIMITS, rules = RULES, nameOf, topologyOf, latencyHalfLife } = options;
    const settingsOf = options.settingsOf ?? ((): Settings => ({ limits, rules }));
    super({
      limits,
      nameOf,
      topologyOf,
      latencyHalfLife,
      limitsOf: (tlc) => settingsOf(tlc).limits,
      observe: (tlc) => this.#take(tlc, settingsOf(tlc.id)),
    });
    this.limits = limits;
    this.rules = rules;
    this.#leaveOut(options.blind ?? []);
  }

  override add(item: Item): void {
    const types = !isRecord(item) && item.event === "capture" && item.types;
    if (types) this.#leaveOut(RULES.filter((rule) => !canJudge(rule, types)));
    super.add(item);
  }

  /** A log export may hold only some types of message. Without SPATEMs nobody is silent, and without SSEMs nobody fails to answer. */
  override finish(expected?: readonly string[]): void {
    super.finish(expected);
    const has = (type: MessageType): boolean => [...this.tlcs.values()].some(({ counts }) => counts[type]);
    const isThere = (type: MessageType): boolean => has(type) || (type === "SSEM" ? !has("SREM") : type !== "SPATEM");
    if (!this.listening.isForeign || !MESSAGE_TYPES.some(has)) return;
    // Someone who switched `silent` off has not asked whether SPATEMs come.
    this.#lacksSpatems ||= !has("SPATEM") && this.rules.includes("silent");
    this.#leaveOut(RULES.filter((rule) => !canJudge(rule, MESSAGE_TYPES.filter(isThere))));
  }

  applies(rule: Rule, tlc: Tlc): boolean {
    return this.rules.includes(rule) && (this.#judged.get(tlc)?.settings.rules.includes(rule) ?? false);
  }

  limitsOf(tlc: Tlc): Limits {
    return this.#judged.get(tlc)?.settings.limits ?? this.limits;
  }

  /** Whether we watched a TLC for less than half of a live run. */
  hasMissedMost(tlc: Tlc, now = this.now ?? 0): boolean {
    const { liveRun } = this;
    return liveRun !== undefined && tlc.watch.duration(now) < ((liveRun.until ?? now) - liveRun.from) / 2;
  }

  /** Whether we saw enough of a TLC for the lack of findings to mean that it is healthy. */
  hasSeenEnough(tlc: Tlc, now = this.now ?? 0): boolean {
    if (this.#lacksSpatems || (tlc.watch.wasOutOfRange && this.applies("silent", tlc))) return false;
    const watched = tlc.watch.duration(now);
    const { liveRun, span } = this;
    if (this.hasMissedMost(tlc, now)) return false;
    // A capture may span separate recordings, so there only a glimpse is too little.
    if (!liveRun && span && watched < Math.min(tlc.staleAfter, (span.until - span.from) / 2)) return false;
    if (this.applies("no-state", tlc) && tlc.intersections.some(({ hasShownNothing }) => hasShownNothing)) return false;
    if (this.applies("silent", tlc)) return tlc.silence.lastHeard !== undefined;
    // With `silent` switched off, hearing nothing for long enough is no fault.
    return tlc.heardAt !== undefined || watched > tlc.staleAfter;
  }

  /** At most one for each rule, in the order of the rules. `now` lets a silence or a wait grow while nothing comes in. */
  findings(tlc: Tlc, now = this.now ?? 0): Finding[] {
    const { cases = [], scenes } = this.#judged.get(tlc) ?? {};
    const watched = tlc.watch.latest(now);
    const findings: Finding[] = [];
    for (const { definition, judge, ledger, counts } of cases) {
      const ongoing = judge.ongoing?.(watched).filter(counts) ?? [];
      const evidence = ledger.evidence(now, ongoing);
      const description = evidence && this.rules.includes(definition.name) && judge.describe(evidence);
      if (!description) continue;
      const { message, details, severity = evidence.severity } = description;
      const isOpen = ongoing.length > 0 || (!definition.closesAtOnce && watched - evidence.last <= OPEN_MS);
      const examples = evidence.examples.map((each) => (scenes ? { scene: scenes.around(each), ...each } : each));
      findings.push({ rule: definition.name, severity, message, details, evidence: { ...evidence, examples }, isOpen });
    }
    return findings;
  }

  #leaveOut(rules: readonly Rule[]): void {
    this.blind = [...this.blind, ...this.rules.filter((rule) => rules.includes(rule))];
    this.rules = this.rules.filter((rule) => !rules.includes(rule));
  }

  #take(tlc: Tlc, settings: Settings): Scenes | undefined {
    const { keepsScenes, memoryMs = Number.POSITIVE_INFINITY } = this.options;
    const scenes = keepsScenes ? new Scenes(tlc) : undefined;
    const cases = DEFINITIONS.filter(({ name }) => settings.rules.includes(name)).map((definition): Case => {
      const exempt = settings.exemptGroups?.[definition.name];
      const isExempt = (group: NamedGroup): boolean => exempt?.some((name) => isNamed(group, name)) ?? false;
      const counts = (occurrence: Occurrence | undefined): occurrence is Occurrence =>
        occurrence !== undefined && !(exempt && occurrence.groups?.length && occurrence.groups.every(isExempt));
      const ledger = new Ledger(memoryMs);
      const report = (occurrence: Occurrence | undefined): void => {
        if (counts(occurrence) && ledger.add(occurrence)) scenes?.want(occurrence);
      };
      const judge = definition.create({ ...settings, tlc, timeline: this, report });
      tlc.observe(judge);
      return { definition, judge, ledger, counts };
    });
    this.#judged.set(tlc, { settings, cases, scenes });
    return scenes;
  }
}
