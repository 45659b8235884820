import type { Random } from "../random.js";
import { conflict, type Plan, type SignalGroup } from "./plan.js";

// All times here are in tenths of a second, the unit of a controller.

/** A green ends this long after its detectors fall quiet, so its last moments are certain. */
const GAP_TIME = 20;
const GUARANTEED_RED = 20;
/** Shorter than the gap time, so that no announced earliest end comes to lie in the past. */
const FORECAST_INTERVAL = 10;
/** After a longer absence it is cheaper to begin afresh than to catch up, and every announcement has run out. */
const MAX_CATCH_UP = 3000;
/** After cutting greens short for one vehicle, the other roads get this long to work off their queues. */
const RECOVERY = 3000;

export type Colour = "red" | "green" | "amber";

export interface Signal {
  group: SignalGroup;
  colour: Colour;
  /** When the colour ends. */
  earliest: number;
  likely: number;
  latest: number;
}

/** What will happen, and the three outlooks that can be announced without knowing that. */
type Times = [actual: number, earliest: number, likely: number, latest: number];
const [ACTUAL, EARLIEST, LIKELY, LATEST] = [0, 1, 2, 3] as const;
type Outlook = 0 | 1 | 2 | 3;

/** One green of one group. */
interface Realisation {
  group: SignalGroup;
  /** How long its traffic will need, which the controller only finds out as the green goes on. */
  demand: number;
  start: Times;
  end: Times;
}

/**
 * A vehicle-actuated controller with a block structure: each group gets green once its conflicts have cleared.
 *
 * The announcements come from the same scheduling as the signals, run with the shortest, the expected and the longest
 * greens that are still possible. A longer green never makes anything earlier, so the truth lies between them.
 */
export class Controller {
  readonly #plan: Plan;
  readonly #random: Random;
  readonly #conflicts: Map<SignalGroup, SignalGroup[]>;
  /** The blocks that have not finished: two cycles, so that every group has a next green. */
  #queue: Realisation[][] = [];
  /** What the finished blocks leave behind: the earliest next green, by group id, and the start of the last one. */
  #free: number[] = [];
  #lastStart = 0;
  #nextBlock = 0;
  #now = Number.NEGATIVE_INFINITY;
  #forecastDue = 0;
  #recoveredAt = 0;
  #signals: Signal[] = [];

  constructor(plan: Plan, random: Random) {
    this.#plan = plan;
    this.#random = random;
    this.#conflicts = new Map(plan.groups.map((a) => [a, plan.groups.filter((b) => conflict(a, b))]));
  }

  /** The same array for as long as nothing in it changes. */
  signalsAt(now: number): readonly Signal[] {
    if (now < this.#now || now - this.#now > MAX_CATCH_UP) this.#restart(now);
    this.#now = now;
    if (now >= this.#forecastDue) this.#forecast();
    return this.#signals;
  }

  /** Priority within what was announced: the vehicle's green is held for it, and those before it may be cut short. */
  prioritise(group: SignalGroup, arrival: number): void {
    const open = this.#queue.flat().filter((realisation) => !this.#isSettled(realisation));
    const target = open.find((r) => r.group === group && r.start[ACTUAL] + group.maxGreen >= arrival);
    if (!target) return;
    if (target.start[ACTUAL] > arrival && this.#now >= this.#recoveredAt) {
      for (const earlier of open.slice(0, open.indexOf(target))) earlier.demand = this.#shortestGreen(earlier);
      this.#schedule(ACTUAL);
      this.#recoveredAt = this.#now + RECOVERY;
    }
    target.demand = Math.min(group.maxGreen, Math.max(target.demand, arrival + GAP_TIME - target.start[ACTUAL]));
    this.#schedule(ACTUAL);
    this.#forecast();
  }

  /** Begins somewhere in the past, so that intersections do not run in step. */
  #restart(now: number): void {
    this.#queue = Array.from({ length: 2 * this.#plan.blocks.length }, () => this.#drawBlock());
    this.#lastStart = now - this.#random.int(0, 1200);
    this.#free = Array(this.#plan.groups.length + 1).fill(this.#lastStart);
    this.#forecastDue = now;
    this.#recoveredAt = now;
    this.#schedule(ACTUAL);
  }

  #forecast(): void {
    this.#retireBlocks();
    const current: Realisation[] = [];
    let depth = 0;
    for (const [index, block] of this.#queue.entries()) {
      for (const realisation of block) {
        if (current[realisation.group.id - 1] || this.#isOver(realisation)) continue;
        current[realisation.group.id - 1] = realisation;
        depth = index + 1;
      }
    }
    for (const outlook of [EARLIEST, LIKELY, LATEST]) this.#schedule(outlook, this.#queue.slice(0, depth));
    this.#forecastDue = this.#now + FORECAST_INTERVAL;
    this.#signals = current.map((realisation) => this.#announce(realisation));
  }

  /** Also brings the next forecast forward to the moment that this colour ends. */
  #announce({ group, start, end }: Realisation): Signal {
    const colour = this.#now < start[ACTUAL] ? "red" : this.#now < end[ACTUAL] ? "green" : "amber";
    const [actual, earliest, likely, latest] = colour === "red" ? start : end;
    const amber = colour === "amber" ? group.amber : 0;
    this.#forecastDue = Math.min(this.#forecastDue, actual + amber);
    return { group, colour, earliest: earliest + amber, likely: likely + amber, latest: latest + amber };
  }

  #retireBlocks(): void {
    for (let [first] = this.#queue; first?.every((realisation) => this.#isOver(realisation)); [first] = this.#queue) {
      this.#lastStart = this.#scheduleBlock(first, ACTUAL, this.#free, this.#lastStart);
      this.#queue = [...this.#queue.slice(1), this.#drawBlock()];
      this.#schedule(ACTUAL);
    }
  }

  #drawBlock(): Realisation[] {
    const { blocks } = this.#plan;
    return (blocks[this.#nextBlock++ % blocks.length] ?? []).map((group) => {
      return {
        group,
        demand: this.#random.int(group.minGreen, group.maxGreen),
        start: [0, 0, 0, 0],
        end: [0, 0, 0, 0],
      };
    });
  }

  #schedule(outlook: Outlook, blocks = this.#queue): void {
    const free = this.#free.slice();
    let lastStart = this.#lastStart;
    for (const block of blocks) lastStart = this.#scheduleBlock(block, outlook, free, lastStart);
  }

  /** Places a block's greens, none before `notBefore`, and books their clearance in `free`. Returns the last start. */
  #scheduleBlock(block: readonly Realisation[], outlook: Outlook, free: number[], notBefore: number): number {
    let lastStart = notBefore;
    let lastEnd = notBefore;
    for (const realisation of block) {
      const start = Math.max(notBefore, free[realisation.group.id] ?? notBefore);
      const end = start + this.#green(realisation, outlook);
      realisation.start[outlook] = start;
      realisation.end[outlook] = end;
      lastStart = Math.max(lastStart, start);
      lastEnd = Math.max(lastEnd, end);
    }
    for (const { group, end } of block) {
      if (group.extendsAlong) end[outlook] = lastEnd;
      const red = end[outlook] + group.amber;
      free[group.id] = red + GUARANTEED_RED;
      for (const { id } of this.#conflicts.get(group) ?? [])
        free[id] = Math.max(free[id] ?? red, red + group.clearance);
    }
    return lastStart;
  }

  #green(realisation: Realisation, outlook: Outlook): number {
    if (outlook === ACTUAL || this.#isSettled(realisation)) return realisation.demand;
    const shortest = this.#shortestGreen(realisation);
    const longest = realisation.group.maxGreen;
    if (outlook === LIKELY) return Math.round((shortest + longest) / 2);
    return outlook === EARLIEST ? shortest : longest;
  }

  #shortestGreen({ group, start }: Realisation): number {
    return Math.max(group.minGreen, this.#now + GAP_TIME - start[ACTUAL]);
  }

  #isSettled({ demand, start }: Realisation): boolean {
    return start[ACTUAL] + demand <= this.#now + GAP_TIME;
  }

  #isOver({ group, end }: Realisation): boolean {
    return end[ACTUAL] + group.amber <= this.#now;
  }
}
