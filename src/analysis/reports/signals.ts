import type { MovementPhaseState } from "../../its/message.js";
import type { Colour } from "../../its/signals.js";
import type { Moment } from "../timeline/moment.js";
import type { SignalGroup } from "../timeline/signal-group.js";
import type { State } from "../timeline/state.js";
import { Binned, type Period, splitByBin } from "./bins.js";
import { Durations } from "./durations.js";
import { endedStates, GROUP_FIELDS, type GroupFields, Tracks } from "./groups.js";
import type { Report, ReportOptions } from "./report.js";
import { byTlc, defineShape, shareOf, sheetOf } from "./sheet.js";
import { TimeOfDay } from "./time-of-day.js";

/** Some controllers send amber as `unavailable`. A longer blank than this breaks the cycle. */
const LONGEST_BLANK_MS = 10_000;
/** A page with more charts than this can no longer be read or mailed. */
const MOST_DRAWN_GROUPS = 600;

const MEASURES = {
  greens: "count",
  greenMedianMs: "ms",
  greenP85Ms: "ms",
  redMedianMs: "ms",
  cycleMedianMs: "ms",
  greenShare: "share",
  waits: "count",
  waitMedianMs: "ms",
  waitP85Ms: "ms",
  waitMaxMs: "ms",
  cycles: "count",
  /** The longest wait whose start or end we did not see, which the other figures leave out. */
  unfinishedWaitMs: "ms",
  seenMs: "ms",
  /** The part of `seenMs` in failure, off or standby, or starting up after it. Those states are left out. */
  suspendedMs: "ms",
  /** The part of the remaining time with the state `unavailable`. */
  unavailableMs: "ms",
} as const;

type Measures = Record<keyof typeof MEASURES, number | null>;

export interface SignalRow extends GroupFields, Period, Measures {}

export const SIGNALS = defineShape<SignalRow>({ ...GROUP_FIELDS, from: "time", until: "time", ...MEASURES });

export interface StateRow extends GroupFields, Period {
  state: MovementPhaseState;
  colour: Colour;
  durationMs: number;
  /** For the state that ends a wait: from the first demand to the green that follows. */
  waitMs: number | null;
}

export const STATES = defineShape<StateRow>({
  ...GROUP_FIELDS,
  state: "text",
  colour: "text",
  from: "time",
  until: "time",
  durationMs: "ms",
  waitMs: "ms",
});

/** For the drawing: the measures in a slot of `minutes` that starts at this `minute` of the day. */
export interface SlotRow extends GroupFields, Measures {
  minute: number;
  minutes: number;
}

export const SLOTS = defineShape<SlotRow>({ ...GROUP_FIELDS, minute: "count", minutes: "count", ...MEASURES });

interface Flags {
  states?: boolean;
}

export const signals: Report<Flags> = {
  name: "signals",
  summary: "Show how long signal groups are green, and how long people wait",
  details:
    "Only states and waits that were seen from start to end count. Waiting time is given where the controller reports demand, as Dutch ones do in the confidence field.",
  examples: [
    "tlex report signals --input captures/ --group 24",
    "tlex report signals --input captures/ --by hour --out signals.csv",
    "tlex report signals --tlc NLZH0023 --duration 15m --states",
  ],
  needs: ["SPATEM"],
  hasGroups: true,
  flags: [{ usage: "--states", description: "list each whole state instead", excludesBins: true }],
  create(options) {
    let drawn = 0;
    const isDrawn = (): boolean => options.isDrawn === true && drawn++ < MOST_DRAWN_GROUPS;
    const tracks = new Tracks(options, (group) => new Track(group, { ...options, isDrawn: isDrawn() }));
    return {
      observe: () => endedStates((state, isWhole, next) => tracks.of(state.group)?.add(state, isWhole, next)),
      hint: () => tracks.filter.hint(),
      sheets(period) {
        const all = tracks.list();
        const totals = (): SignalRow[] => all.flatMap(([group, track]) => track.rows(group, period));
        const states = (): StateRow[] =>
          all.flatMap(([group, track]) => track.stateRows(group)).sort((a, b) => byTlc(a, b) || a.from - b.from);
        const slots = all.flatMap(([group, track]) => track.slotRows(group));
        return [options.states ? sheetOf(STATES, states()) : sheetOf(SIGNALS, totals()), sheetOf(SLOTS, slots)];
      },
    };
  },
};

class Tally {
  readonly green = new Durations();
  readonly red = new Durations();
  readonly cycle = new Durations();
  readonly wait = new Durations();
  seenMs = 0;
  suspendedMs = 0;
  unavailableMs = 0;
  cycleMs = 0;
  cycleGreenMs = 0;
  unfinishedWaitMs: number | null = null;
}

/** Follows one signal group. A state, a cycle or a wait counts in the bin in which it began. */
class Track {
  readonly #bins: Binned<Tally>;
  readonly #slots: TimeOfDay<Tally> | undefined;
  readonly #states: Omit<StateRow, keyof GroupFields>[] = [];
  /** The cycle under way. One runs from the start of a red to the start of the next. */
  #cycle: { from: number; ms: number; greenMs: number } | undefined;
  /** The first demand of the wait under way. */
  #demand: Moment | undefined;
  #hasShownStage = false;

  constructor(
    private readonly group: SignalGroup,
    private readonly options: ReportOptions & Flags,
  ) {
    this.#bins = new Binned(options.by, () => new Tally());
    this.#slots = options.isDrawn ? new TimeOfDay(() => new Tally()) : undefined;
  }

  add(state: State, isWhole: boolean, next: State | undefined): void {
    const { colour, from, until, durationMs } = state;
    for (const part of splitByBin({ from, until }, this.options.by)) {
      const [tally, ms] = [this.#bins.at(part.from), part.until - part.from];
      tally.seenMs += ms;
      if (!state.isRegular) tally.suspendedMs += ms;
      else if (colour === "unknown") tally.unavailableMs += ms;
    }
    const counts = isWhole && state.isRegular && !state.flashing;
    if (counts && (colour === "green" || colour === "red")) {
      for (const tally of this.#tallies(from)) tally[colour].add(durationMs);
    }
    this.#followCycle(state, counts, next);
    const waitMs = this.#followWait(state, isWhole, next);
    if (isWhole && this.options.states)
      this.#states.push({ state: state.state, colour, from, until, durationMs, waitMs });
  }

  rows(group: GroupFields, period: Period): SignalRow[] {
    return this.#bins.within(period).map(([bin, tally]) => ({ ...group, ...bin, ...this.#measures(tally) }));
  }

  stateRows(group: GroupFields): StateRow[] {
    return this.#states.map((state) => ({ ...group, ...state, waitMs: this.#knowsDemand ? state.waitMs : null }));
  }

  slotRows(group: GroupFields): SlotRow[] {
    return this.#slots?.slots().map(({ tally, ...slot }) => ({ ...group, ...slot, ...this.#measures(tally) })) ?? [];
  }

  /** Only the whole run shows whether a TLC uses stages. Even then, a group may always say "no information". */
  get #knowsDemand(): boolean {
    return this.#hasShownStage && this.group.intersection.tlc.isStaged;
  }

  #followCycle({ colour, from, durationMs }: State, counts: boolean, next: State | undefined): void {
    const isBlank = colour === "unknown" || colour === "dark";
    if (colour === "red") this.#cycle = { from, ms: 0, greenMs: 0 };
    if (!counts || (isBlank && durationMs > LONGEST_BLANK_MS)) this.#cycle = undefined;
    const cycle = this.#cycle;
    if (!cycle) return;
    cycle.ms += durationMs;
    if (colour === "green") cycle.greenMs += durationMs;
    if (next?.colour !== "red" || next.flashing || cycle.greenMs === 0) return;
    for (const tally of this.#tallies(cycle.from)) {
      tally.cycle.add(cycle.ms);
      tally.cycleMs += cycle.ms;
      tally.cycleGreenMs += cycle.greenMs;
    }
  }

  /** Returns the wait that ends with this state, if we saw it from its first demand. It runs on through red-amber. */
  #followWait(state: State, isWhole: boolean, next: State | undefined): number | null {
    const { colour, announcement, first, last, isRegular } = state;
    if (colour === "red" && announcement?.confidence) this.#hasShownStage = true;
    const demand = colour === "redAmber" ? this.#demand : announcement?.demandSince;
    this.#demand = undefined;
    if (!demand || !isRegular) return null;
    const sawStart = isWhole || demand !== first;
    if (sawStart && next?.colour === "green") {
      const waitMs = next.first.clock - demand.clock;
      for (const tally of this.#tallies(demand.time)) tally.wait.add(waitMs);
      return waitMs;
    }
    if (sawStart && next?.colour === "redAmber") {
      this.#demand = demand;
    } else {
      const tally = this.#bins.at(demand.time);
      tally.unfinishedWaitMs = Math.max(tally.unfinishedWaitMs ?? 0, last.clock - demand.clock);
    }
    return null;
  }

  #tallies(time: number): Tally[] {
    return [this.#bins.at(time), ...(this.#slots?.at(time) ?? [])];
  }

  #measures(tally: Tally): Measures {
    const { green, red, cycle, wait, cycleMs, cycleGreenMs, unfinishedWaitMs, seenMs, suspendedMs, unavailableMs } =
      tally;
    // If the signal was never in view, we cannot say that it had no greens.
    const ifSeen = (value: number | null): number | null =>
      seenMs > 0 && seenMs === suspendedMs + unavailableMs ? null : value;
    const ifKnown = (value: number | null): number | null => (this.#knowsDemand ? ifSeen(value) : null);
    return {
      greens: ifSeen(green.count),
      greenMedianMs: green.quantile(0.5),
      greenP85Ms: green.quantile(0.85),
      redMedianMs: red.quantile(0.5),
      cycleMedianMs: cycle.quantile(0.5),
      greenShare: shareOf(cycleGreenMs, cycleMs),
      waits: ifKnown(wait.count),
      waitMedianMs: ifKnown(wait.quantile(0.5)),
      waitP85Ms: ifKnown(wait.quantile(0.85)),
      waitMaxMs: ifKnown(wait.max),
      cycles: ifSeen(cycle.count),
      unfinishedWaitMs: ifKnown(unfinishedWaitMs),
      seenMs,
      suspendedMs,
      unavailableMs,
    };
  }
}
