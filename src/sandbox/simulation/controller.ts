import type { Random } from "../random.js";
import { Demand } from "./demand.js";
import type { Plan, SignalGroup } from "./plan.js";
import { GAP_TIME, type Green, NOTICE, Schedule } from "./schedule.js";
import { isSameSignal, type Signal } from "./signal.js";

// All times here are in tenths of a second, the unit of a controller.

/** Shorter than the gap time, so that no announced earliest end comes to lie in the past. */
const FORECAST_INTERVAL = 10;
/** After a longer absence it is cheaper to begin afresh than to catch up, and every announcement has run out. */
const MAX_CATCH_UP = 3000;
/** After cutting greens short for one vehicle, the other roads get this long to work off their queues. */
const RECOVERY = 3000;
/** A group whose road users come this often is expected to have some by its turn. */
const USUAL_HEADWAY = 500;
const NEVER = Number.POSITIVE_INFINITY;

type Outlook = "earliest" | "likely" | "latest";

/** What the controller keeps for one signal group. */
interface GroupState {
  /** Its present or last green, or the one that was decided. */
  green?: Green;
  /** How much of that green its traffic needs, which is announced only when the green is about to end. */
  need: number;
  /** How long after that green's amber the next road user comes. */
  pause: number;
  /** From when somebody is waiting for its next green. */
  calledAt: number;
  /** Until when a bus with priority needs it green. */
  heldUntil: number;
}

/**
 * A vehicle-actuated controller with a block structure. The blocks take turns, only the groups for which somebody
 * waits get green, and with no demand at all it rests in red. It announces only what it could know.
 */
export class Controller {
  readonly #plan: Plan;
  readonly #random: Random;
  readonly #demand: Demand;
  readonly #opensLively: boolean;
  readonly #states = new Map<SignalGroup, GroupState>();
  /** The groups that have the turn, and the schedule before and after their greens. */
  #active: SignalGroup[] = [];
  #before: Schedule;
  #after: Schedule;
  #nextBlock = 0;
  /** Greens are kept to their minimum until this group has had its turn. */
  #hurriesTo: SignalGroup | undefined;
  #recoveredAt = 0;
  #now = Number.NEGATIVE_INFINITY;
  #forecastDue = 0;
  #signals: Signal[] = [];

  /** With `opensLively`, it starts at a point in its cycle where there is much to see within seconds. */
  constructor(plan: Plan, random: Random, opensLively: boolean) {
    this.#plan = plan;
    this.#random = random;
    this.#demand = new Demand(random);
    this.#opensLively = opensLively;
    this.#before = this.#after = new Schedule(plan, 0);
  }

  /** The same array for as long as nothing in it changes. */
  signalsAt(now: number): readonly Signal[] {
    if (now < this.#now || now - this.#now > MAX_CATCH_UP) this.#restart(now);
    this.#now = now;
    if (now < this.#forecastDue) return this.#signals;
    for (let time = this.#nextDecision(); time <= now; time = this.#nextDecision()) this.#giveTurn(time);
    const signals = this.#forecast();
    if (!signals.every((signal, index) => isSameSignal(signal, this.#signals[index]))) this.#signals = signals;
    return this.#signals;
  }

  /** A vehicle is on a group's detectors. That counts as demand unless its green is running or decided. */
  detect(group: SignalGroup): void {
    const state = this.#state(group);
    const redSince = state.green ? state.green.end + group.amber : 0;
    if (group.isForgotten || state.calledAt <= this.#now || this.#now < redSince) return;
    state.calledAt = this.#now;
    state.pause = this.#now - redSince;
    this.#forecastDue = this.#now;
  }

  /** Priority within what was announced: the vehicle's green is held for it, and those before it may be cut short. */
  prioritise(group: SignalGroup, arrival: number): void {
    const state = this.#state(group);
    if (group.isForgotten) return;
    this.detect(group);
    if (!this.#active.includes(group)) {
      state.heldUntil = arrival + GAP_TIME;
      if (this.#now < this.#recoveredAt) return;
      this.#hurriesTo = group;
      this.#recoveredAt = this.#now + RECOVERY;
      for (const other of this.#active) {
        const running = this.#state(other);
        if (running.green) running.need = this.#lengthIn("earliest", other, running.green.start);
        running.heldUntil = 0;
      }
    } else if (state.green && !this.#isSettled(group, state.green.start)) {
      state.heldUntil = Math.max(state.heldUntil, arrival + GAP_TIME);
    }
    this.#placeActive();
    this.#forecastDue = this.#now;
  }

  #restart(now: number): void {
    const { groups, blocks } = this.#plan;
    // Intersections begin somewhere in the past, so that they do not run in step.
    const start = now - (this.#opensLively ? NOTICE + this.#random.int(0, 10) : this.#random.int(600, 1800));
    for (const group of groups) {
      const calledAt = start + this.#demand.pause(group, start);
      this.#states.set(group, { need: 0, pause: 0, calledAt, heldUntil: 0 });
    }
    this.#active = [];
    this.#before = this.#after = new Schedule(this.#plan, start);
    this.#nextBlock = 0;
    this.#hurriesTo = undefined;
    this.#recoveredAt = this.#forecastDue = now;
    if (!this.#opensLively) return;
    // A side road's green is ending, and a second from now people arrive for the main road and the paths beside it.
    const main = (blocks[0] ?? []).filter(({ headway }) => headway < NEVER);
    for (const group of main) this.#state(group).calledAt = now + 10;
    this.#hurriesTo = main[0];
    this.#open(
      (blocks[1] ?? []).filter(({ kind }) => kind === "car"),
      start,
    );
  }

  #nextDecision(): number {
    let firstCall = NEVER;
    for (const block of this.#plan.blocks) {
      for (const group of block) firstCall = Math.min(firstCall, this.#state(group).calledAt);
    }
    return Math.max(this.#after.decidesAt, firstCall);
  }

  /** Gives the turn to the next block in which somebody waits. */
  #giveTurn(time: number): void {
    let called: SignalGroup[] = [];
    while (called.length === 0) called = this.#block(this.#nextBlock++).filter((group) => this.#isCalled(group, time));
    this.#open(called, time);
  }

  #open(groups: SignalGroup[], time: number): void {
    for (const group of groups) {
      const state = this.#state(group);
      state.need = this.#hurriesTo ? group.minGreen : this.#demand.greenNeeded(group);
      state.pause = this.#demand.pause(group, time);
    }
    if (this.#hurriesTo && groups.includes(this.#hurriesTo)) this.#hurriesTo = undefined;
    this.#active = groups;
    this.#before = this.#after;
    this.#before.decidesAt = time;
    this.#placeActive();
  }

  #placeActive(): void {
    this.#after = this.#before.copy();
    for (const green of this.#after.add(this.#active, (group, start) => this.#actualLength(group, start))) {
      const state = this.#state(green.group);
      state.green = green;
      state.calledAt = green.end + green.group.amber + state.pause;
    }
  }

  #forecast(): Signal[] {
    this.#forecastDue = Math.min(this.#now + FORECAST_INTERVAL, this.#nextDecision());
    const [earliest, likely, latest] = [this.#ends("earliest"), this.#ends("likely"), this.#ends("latest")];
    const next = this.#comingBlocks().find((block) => block.some((group) => this.#isCalled(group, this.#now)));
    const held = this.#heldGroups();
    return this.#plan.groups.map((group): Signal => {
      const { green, calledAt } = this.#state(group);
      const { id, amber } = group;
      const outlooks = { earliest: earliest[id], likely: likely[id], latest: latest[id] };
      if (green && this.#isBefore(green.start - NOTICE))
        return { ...certain(group, green.start), stage: "greenComing" };
      if (green && this.#isBefore(green.start)) return { ...certain(group, green.start), stage: "greenCertain" };
      if (green && this.#isBefore(green.end)) {
        return { ...certain(group, green.end), ...(this.#active.includes(group) && outlooks), colour: "green" };
      }
      if (green && this.#isBefore(green.end + amber)) return { ...certain(group, green.end + amber), colour: "amber" };
      if (this.#isBefore(calledAt)) return { group, colour: "red", stage: "noDemand" };
      // A group whose block has the turn came too late for it.
      const isLast = this.#block(this.#nextBlock - 1).includes(group) || outlooks.latest === undefined;
      const stage = next?.includes(group) ? "next" : isLast ? "demand" : "othersFirst";
      const waitsForBus = held.some((bus) => this.#plan.conflicts.get(bus)?.includes(group));
      return { group, colour: "red", ...outlooks, stage, waitsForBus };
    });
  }

  /** Also makes sure of a new forecast at that time. */
  #isBefore(time: number): boolean {
    if (this.#now >= time) return false;
    this.#forecastDue = Math.min(this.#forecastDue, time);
    return true;
  }

  /** By group id: when each running green ends in an outlook, and when each waiting group gets green. */
  #ends(outlook: Outlook): number[] {
    const ends: number[] = [];
    const schedule = this.#before.copy();
    const running = schedule.add(this.#active, (group, start) => this.#lengthIn(outlook, group, start));
    for (const { group, end } of running) ends[group.id] = end;
    const mayCome = ({ headway }: SignalGroup): boolean =>
      outlook === "latest" || (outlook === "likely" && headway <= USUAL_HEADWAY);
    for (const block of this.#comingBlocks()) {
      const expected = block.filter((group) => this.#isCalled(group, this.#now) || mayCome(group));
      for (const { group, start } of schedule.add(expected, (each) => between(outlook, each.minGreen, each.maxGreen))) {
        if (this.#isCalled(group, this.#now)) ends[group.id] = start;
      }
    }
    return ends;
  }

  /** The groups whose own traffic has gone, and that are kept green for a bus. */
  #heldGroups(): SignalGroup[] {
    return this.#active.filter((group) => {
      const { green, need, heldUntil } = this.#state(group);
      return green && this.#now >= green.start + need && this.#now < Math.min(heldUntil, green.end);
    });
  }

  #lengthIn(outlook: Outlook, group: SignalGroup, start: number): number {
    if (this.#isSettled(group, start)) return this.#actualLength(group, start);
    return between(outlook, Math.max(group.minGreen, this.#now + GAP_TIME - start), group.maxGreen);
  }

  #actualLength(group: SignalGroup, start: number): number {
    const { need, heldUntil } = this.#state(group);
    return Math.min(group.maxGreen, Math.max(need, heldUntil - start));
  }

  #isSettled(group: SignalGroup, start: number): boolean {
    return start + this.#actualLength(group, start) <= this.#now + GAP_TIME;
  }

  #isCalled(group: SignalGroup, time: number): boolean {
    return this.#state(group).calledAt <= time;
  }

  #comingBlocks(): SignalGroup[][] {
    return this.#plan.blocks.map((_, index) => this.#block(this.#nextBlock + index));
  }

  #block(turn: number): SignalGroup[] {
    return this.#plan.blocks.at(turn % this.#plan.blocks.length) ?? [];
  }

  #state(group: SignalGroup): GroupState {
    const state = this.#states.get(group);
    if (!state) throw new RangeError(`signal group ${group.name} is not in the plan`);
    return state;
  }
}

function between(outlook: Outlook, shortest: number, longest: number): number {
  if (outlook === "likely") return Math.round((shortest + longest) / 2);
  return outlook === "earliest" ? shortest : longest;
}

function certain(group: SignalGroup, end: number): Signal {
  return { group, colour: "red", earliest: end, likely: end, latest: end };
}
