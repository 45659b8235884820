import type { MessageType } from "../its/message-type.js";
import { type Item, isRecord, timeOf } from "../records/batch.js";

/** A stretch in which some TLCs were not recorded. */
export interface Gap {
  from: number;
  until: number;
  reason: string;
}

/** What a file holds. */
export interface Contents {
  /** Those that sent a record or were connected, sorted. */
  tlcs: string[];
  /** How many records there are of each type. */
  types: Partial<Record<MessageType, number>>;
  gaps: Gap[];
}

export function countRecords({ types }: Contents): number {
  return Object.values(types).reduce((sum, count) => sum + count, 0);
}

export function isSideline(item: Item): boolean {
  return isRecord(item) && item.type !== "SPATEM";
}

/** Counts the contents of a file as its items go by. */
export class Tally {
  start: number | null = null;
  from: number | null = null;
  until: number | null = null;
  hasUntimed = false;
  /** Whether there is neither a SPATEM nor an event, as in a log export's file of requests. */
  isSideline = true;
  readonly #tlcs = new Set<string>();
  readonly #types = new Map<MessageType, number>();
  readonly #gaps: Gap[] = [];

  add(item: Item): void {
    const time = timeOf(item);
    if (time === undefined) {
      this.hasUntimed = true;
    } else {
      this.start ??= time;
      this.from = Math.min(this.from ?? time, time);
      this.until = Math.max(this.until ?? time, time);
    }
    this.isSideline &&= isSideline(item);
    if (isRecord(item)) {
      const { tlc, type } = item;
      if (tlc !== null) this.#tlcs.add(tlc);
      this.#types.set(type, (this.#types.get(type) ?? 0) + 1);
    } else if (item.event === "gap") {
      this.#gaps.push({ from: item.from, until: item.until, reason: item.reason });
    } else if (item.event === "capture" || item.event === "connected" || item.event === "scope") {
      for (const tlc of item.event === "scope" ? item.added : item.tlcs) this.#tlcs.add(tlc);
    }
  }

  get contents(): Contents {
    return { tlcs: [...this.#tlcs].sort(), types: Object.fromEntries(this.#types), gaps: this.#gaps };
  }
}
