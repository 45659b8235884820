import type { MovementPhaseState, Spatem } from "../its/message.js";
import { currentEvent, groupName, intersectionKey } from "../its/signals.js";
import { intersectionTime } from "../its/timing.js";
import { type Item, isRecord } from "../records/batch.js";
import type { PayloadRecord } from "../records/record.js";

/** A controller that sends on change repeats itself every 10 s. In a longer pause a state may have come and gone. */
const LONGEST_PAUSE_MS = 12_000;

export interface GroupChange {
  intersection: string;
  group: string;
  /** Absent for a group that was not seen before. */
  from?: MovementPhaseState;
  to: MovementPhaseState;
  /** How long `from` lasted, if both its start and its end were seen. */
  lastedMs?: number;
}

/** How a SPATEM differs from the TLC's earlier ones. */
export interface Change {
  isFirst: boolean;
  groups: GroupChange[];
  statuses: { intersection: string; from: string; to: string }[];
  /** Whether the TLC has several intersections, which then need naming. */
  hasSeveral: boolean;
}

interface LastSeen {
  state: MovementPhaseState;
  since: number | undefined;
  /** Absent when something may have been missed since. */
  heardAt: number | undefined;
}

interface Intersection {
  status: string;
  groups: Map<number, LastSeen>;
}

/** Finds the SPATEMs in which a signal group's state or the controller's status changes. */
export class Changes {
  readonly #tlcs = new Map<string | null, Map<string, Intersection>>();
  readonly #found = new WeakMap<PayloadRecord, Change>();

  constructor(private readonly counts: (group: string) => boolean) {}

  /** False for a SPATEM that changes nothing. It must be given every item, in order. */
  passes(item: Item): boolean {
    if (!isRecord(item)) {
      if (item.event === "gap" || item.event === "disconnected") for (const tlc of item.tlcs) this.#lostTrackOf(tlc);
      return true;
    }
    const message = item.type === "SPATEM" ? item.message : undefined;
    if (!message || !("spat" in message)) return true;
    const change = this.#compare(item, message);
    if (!change.isFirst && change.groups.length + change.statuses.length === 0) return false;
    this.#found.set(item, change);
    return true;
  }

  /** What a SPATEM that has passed changed. */
  of(record: PayloadRecord): Change | undefined {
    return this.#found.get(record);
  }

  #compare(record: PayloadRecord, { spat }: Spatem): Change {
    const known = this.#tlcs.get(record.tlc) ?? new Map<string, Intersection>();
    const change: Change = { isFirst: known.size === 0, groups: [], statuses: [], hasSeveral: false };
    this.#tlcs.set(record.tlc, known);
    const sent = record.origin ?? record.received ?? undefined;
    for (const each of spat.intersections) {
      const intersection = intersectionKey(each.id);
      const last = known.get(intersection) ?? { status: each.status, groups: new Map<number, LastSeen>() };
      if (last.status !== each.status) change.statuses.push({ intersection, from: last.status, to: each.status });
      known.set(intersection, { ...last, status: each.status });
      const stamped = sent === undefined ? undefined : (intersectionTime(spat, each, sent) ?? sent);
      const now = record.resent ? undefined : stamped;
      for (const group of each.states) {
        const name = groupName(group);
        if (!this.counts(name)) continue;
        const to = currentEvent(group, stamped).eventState;
        const before = last.groups.get(group.signalGroup);
        const followsOn = now !== undefined && Math.abs(now - (before?.heardAt ?? Infinity)) <= LONGEST_PAUSE_MS;
        const since = followsOn ? before?.since : undefined;
        const isSame = before?.state === to;
        last.groups.set(group.signalGroup, { state: to, since: isSame || !followsOn ? since : now, heardAt: now });
        if (isSame) continue;
        const lastedMs = since !== undefined && now !== undefined && now >= since ? now - since : undefined;
        change.groups.push({ intersection, group: name, from: before?.state, to, lastedMs });
      }
    }
    return { ...change, hasSeveral: known.size > 1 };
  }

  #lostTrackOf(tlc: string): void {
    for (const { groups } of this.#tlcs.get(tlc)?.values() ?? []) {
      for (const group of groups.values()) group.heardAt = undefined;
    }
  }
}
