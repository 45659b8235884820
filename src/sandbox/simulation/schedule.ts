import type { Plan, SignalGroup } from "./plan.js";

// All times here are in tenths of a second, the unit of a controller.

/** A green ends this long after its detectors fall quiet, so its last moments are certain. */
export const GAP_TIME = 15;
/** A green is decided, and announced as certain, at least this long before it starts. */
export const NOTICE = 30;
const GUARANTEED_RED = 20;

export interface Green {
  group: SignalGroup;
  start: number;
  end: number;
}

/**
 * Places one block of greens after another, keeping amber and clearance times. A longer green or an extra one never
 * makes anything earlier, so a schedule of the shortest greens and one of the longest enclose what will happen.
 */
export class Schedule {
  constructor(
    private readonly plan: Plan,
    /** When the next block can be chosen. */
    public decidesAt: number,
    /** The earliest next green, by group id. */
    private readonly free: number[] = Array(plan.groups.length + 1).fill(decidesAt),
  ) {}

  copy(): Schedule {
    return new Schedule(this.plan, this.decidesAt, this.free.slice());
  }

  /** When a group's green starts, if it is in the next block. */
  startOf({ id }: SignalGroup): number {
    return Math.max(this.decidesAt + NOTICE, this.free[id] ?? 0);
  }

  /** Adds a block. `lengthOf` says how long a group needs green for its own traffic. */
  add(block: readonly SignalGroup[], lengthOf: (group: SignalGroup, start: number) => number): Green[] {
    let lastEnd = Number.NEGATIVE_INFINITY;
    const greens = block.map((group) => {
      const start = this.startOf(group);
      const end = start + lengthOf(group, start);
      lastEnd = Math.max(lastEnd, end);
      return { group, start, end };
    });
    for (const green of greens) {
      const { group } = green;
      if (group.extendsAlong) green.end = lastEnd;
      const red = green.end + group.amber;
      this.#keepRed(group, red + GUARANTEED_RED);
      for (const other of this.plan.conflicts.get(group) ?? []) this.#keepRed(other, red + group.clearance);
    }
    this.decidesAt = Math.max(this.decidesAt, lastEnd - GAP_TIME);
    return greens;
  }

  #keepRed({ id }: SignalGroup, until: number): void {
    this.free[id] = Math.max(this.free[id] ?? until, until);
  }
}
