import type { IntersectionReferenceId, IntersectionState, Mapem } from "../its/message.js";
import { groupName, intersectionKey } from "../its/signals.js";
import { combine, type Evidence, occurrence } from "./evidence.js";
import { type Lane, lanesOf } from "./lanes.js";

/** As many as one message can hold. */
export const MOST_INTERSECTIONS = 32;
/** A new MAPEM and the first SPATEM that goes with it do not arrive at the same instant. */
const CHANGEOVER_MS = 10_000;
/** "Not known" and "always green" are in no MAPEM. */
const RESERVED_GROUPS = [0, 255];

/** One intersection as its MAPEM has it. */
export interface IntersectionMap {
  id: IntersectionReferenceId;
  name: string | undefined;
  revision: number;
  lanes: Map<number, Lane>;
  groups: Set<number>;
}

export interface Mismatch {
  intersection: string;
  spatemRevision: number;
  /** Absent when no MAPEM has the intersection. */
  mapemRevision: number | undefined;
  missingGroups: string[];
}

interface Disagreement {
  evidence: Evidence;
  mismatch: Mismatch;
}

/** The region is optional, so one message may name it where another does not. */
export function isSameIntersection(a: IntersectionReferenceId, b: IntersectionReferenceId): boolean {
  return a.id === b.id && (a.region === b.region || a.region === undefined || b.region === undefined);
}

/** A TLC's MAPEMs, and whether its SPATEMs agree with them. */
export class Topology {
  readonly maps: IntersectionMap[] = [];
  #isCurrent = false;
  /** By intersection id: the disagreement that still lasts, and whether there was agreement before it. */
  readonly #comparisons = new Map<number, { open?: Disagreement; hasAgreed: boolean }>();
  #past: Disagreement | undefined;

  mapOf(id: IntersectionReferenceId): IntersectionMap | undefined {
    return this.maps.find((map) => isSameIntersection(map.id, id));
  }

  add({ intersections = [] }: Mapem["map"]): void {
    this.#isCurrent = true;
    for (const geometry of intersections) {
      const { id, name, revision } = geometry;
      const known = this.mapOf(id);
      // A large intersection comes in several MAPEMs of one revision, each with some of the lanes.
      const lanes = known?.revision === revision ? known.lanes : new Map<number, Lane>();
      for (const lane of lanesOf(geometry)) lanes.set(lane.id, lane);
      const groups = [...lanes.values()].flatMap(({ connections }) => connections.flatMap(({ group }) => group ?? []));
      const map = { id, name, revision, lanes, groups: new Set([...groups, ...RESERVED_GROUPS]) };
      if (known) Object.assign(known, map);
      else if (this.maps.length < MOST_INTERSECTIONS) this.maps.push(map);
    }
  }

  /** We may have missed a newer MAPEM, so nothing is compared until the next. */
  doubt(): void {
    this.#isCurrent = false;
  }

  /** Returns whether nothing speaks against the state. */
  compare(state: IntersectionState, time: number): boolean {
    if (!this.#isCurrent) return true;
    const { open, hasAgreed = false } = this.#comparisons.get(state.id.id) ?? {};
    const mismatch = mismatchOf(state, this.mapOf(state.id));
    if (mismatch) {
      const evidence = combine(open?.evidence, occurrence(time));
      this.#comparisons.set(state.id.id, { open: { evidence, mismatch }, hasAgreed });
    } else if (open || !hasAgreed) {
      if (open && outlastsChangeover(open)) this.#past = join(this.#past, open);
      this.#comparisons.set(state.id.id, { hasAgreed: true });
    }
    return !mismatch;
  }

  disagreement(): Disagreement | undefined {
    let all = this.#past;
    for (const { open, hasAgreed } of this.#comparisons.values()) {
      if (open && (!hasAgreed || outlastsChangeover(open))) all = join(all, open);
    }
    return all;
  }
}

function join(earlier: Disagreement | undefined, later: Disagreement): Disagreement {
  return { mismatch: later.mismatch, evidence: combine(earlier?.evidence, later.evidence) };
}

function outlastsChangeover({ evidence }: Disagreement): boolean {
  return evidence.last - evidence.first > CHANGEOVER_MS;
}

function mismatchOf(state: IntersectionState, map: IntersectionMap | undefined): Mismatch | undefined {
  const missing = map ? state.states.filter(({ signalGroup }) => !map.groups.has(signalGroup)) : [];
  if (map?.revision === state.revision && missing.length === 0) return undefined;
  return {
    intersection: intersectionKey(state.id),
    spatemRevision: state.revision,
    mapemRevision: map?.revision,
    missingGroups: missing.map(groupName),
  };
}
