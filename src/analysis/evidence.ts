// Sums up a rule's occurrences in bounded memory.
import type { IntersectionReferenceId } from "../its/message.js";
import type { Scene } from "./scenes.js";
import type { PriorityRequest } from "./timeline/request.js";

export const MOST_EXAMPLES = 5;

export type Severity = "error" | "warning";

/** A signal group, of the SPATEMs or only of a map. */
export interface NamedGroup {
  readonly intersection: { readonly id: IntersectionReferenceId };
  readonly id: number;
  readonly name: string;
}

/** One time that something was wrong. Its times are those of receipt. */
export interface Occurrence {
  severity: Severity;
  time: number;
  until?: number;
  /** Occurrences are summed up for each kind apart. A rule must have a bounded number of kinds. */
  kind?: string;
  /** How many it stands for, if not one. */
  count?: number;
  /** Its size, where the fault has one. */
  worstMs?: number;
  intersection?: IntersectionReferenceId;
  groups?: readonly NamedGroup[];
  request?: PriorityRequest;
  /** What the controller said would happen, or what should have. */
  announced?: string;
  happened: string;
  /** Anything else that the rule's `describe` needs. */
  details?: object;
  /** Filled in by the analysis if it `keepsScenes`. */
  scene?: Scene;
}

/** The sum of some occurrences. */
export class Tally {
  severity: Severity = "warning";
  first = Number.POSITIVE_INFINITY;
  last = Number.NEGATIVE_INFINITY;
  count = 0;
  /** The size that is furthest from zero. */
  worstMs: number | undefined;
  /** The names of the signal groups involved. */
  readonly groups = new Set<string>();
  /** The largest, or else the earliest. */
  readonly examples: Occurrence[] = [];

  constructor(public latest: Occurrence) {}

  get kind(): string | undefined {
    return this.latest.kind;
  }

  /** Returns whether it keeps the occurrence as an example. */
  add(occurrence: Occurrence): boolean {
    const { severity, time, until = time, count = 1, worstMs, groups = [] } = occurrence;
    this.#widen({ severity, first: time, last: until, count, worstMs, latest: occurrence });
    for (const { name } of groups) this.groups.add(name);
    return this.#offer(occurrence);
  }

  merge(other: Tally): void {
    this.#widen(other);
    for (const name of other.groups) this.groups.add(name);
    for (const example of other.examples) this.#offer(example);
  }

  #widen(other: Pick<Tally, "severity" | "first" | "last" | "count" | "worstMs" | "latest">): void {
    if (other.severity === "error") this.severity = "error";
    if (other.last >= this.last) this.latest = other.latest;
    if (this.worstMs === undefined || sizeOf(other) > sizeOf(this)) this.worstMs = other.worstMs;
    this.first = Math.min(this.first, other.first);
    this.last = Math.max(this.last, other.last);
    this.count += other.count;
  }

  #offer(occurrence: Occurrence): boolean {
    const place = this.examples.findLastIndex((kept) => sizeOf(kept) >= sizeOf(occurrence)) + 1;
    if (place >= MOST_EXAMPLES) return false;
    this.examples.splice(place, 0, occurrence);
    if (this.examples.length > MOST_EXAMPLES) this.examples.pop();
    return true;
  }
}

/** All that one rule has found in one TLC. */
export interface Evidence {
  readonly severity: Severity;
  readonly first: number;
  readonly last: number;
  readonly count: number;
  readonly worstMs: number | undefined;
  readonly groups: readonly string[];
  /** A sum for each kind and severity, errors first. */
  readonly kinds: readonly [Tally, ...Tally[]];
  /** Up to five, taken from each kind in turn, and in the order of time. */
  readonly examples: readonly Occurrence[];
}

/** The sums of one rule's occurrences in one TLC, by kind and severity. */
export class Ledger {
  readonly #tallies = new Map<string, Tally>();

  /** A sum that has not grown for `memoryMs` is forgotten. */
  constructor(private readonly memoryMs: number) {}

  /** Returns whether it keeps the occurrence as an example. */
  add(occurrence: Occurrence): boolean {
    const key = keyOf(occurrence);
    const known = this.#tallies.get(key);
    const tally = known && occurrence.time - known.last <= this.memoryMs ? known : new Tally(occurrence);
    this.#tallies.set(key, tally);
    return tally.add(occurrence);
  }

  /** What is remembered at `now`, together with what still lasts. */
  evidence(now: number, ongoing: readonly Occurrence[]): Evidence | undefined {
    if (this.#tallies.size + ongoing.length === 0) return undefined;
    const sums = new Map<string, Tally>();
    const sumFor = (occurrence: Occurrence): Tally => {
      const sum = sums.get(keyOf(occurrence)) ?? new Tally(occurrence);
      sums.set(keyOf(occurrence), sum);
      return sum;
    };
    for (const tally of this.#tallies.values())
      if (now - tally.last <= this.memoryMs) sumFor(tally.latest).merge(tally);
    for (const occurrence of ongoing) sumFor(occurrence).add(occurrence);
    const [gravest, ...others] = [...sums.values()].sort(
      (a, b) => Number(b.severity === "error") - Number(a.severity === "error"),
    );
    return gravest && evidenceOf([gravest, ...others]);
  }
}

function evidenceOf(kinds: Evidence["kinds"]): Evidence {
  const all = new Tally(kinds[0].latest);
  for (const kind of kinds) all.merge(kind);
  const turns = Array.from({ length: MOST_EXAMPLES }, (_, turn) => kinds.flatMap((kind) => kind.examples[turn] ?? []));
  const examples = turns.flat().slice(0, MOST_EXAMPLES);
  const { severity, first, last, count, worstMs } = all;
  const groups = [...all.groups].sort(byNumber);
  return { severity, first, last, count, worstMs, groups, kinds, examples: examples.sort((a, b) => a.time - b.time) };
}

/** Puts `#2` before `#10`. */
export function byNumber(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : 1);
}

function keyOf({ severity, kind }: Occurrence): string {
  return kind === undefined ? severity : `${severity} ${kind}`;
}

function sizeOf({ worstMs = 0 }: { worstMs?: number | undefined }): number {
  return Math.abs(worstMs);
}
