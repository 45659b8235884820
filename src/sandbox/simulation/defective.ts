import type { DefectName } from "../defects.js";
import { busRoutes, isMotor, type Plan, type SignalGroup, withGroups } from "./plan.js";
import type { Signal } from "./signal.js";

// What the defects do to a controller's plan and to what it announces. Times are in tenths of a second.

const NEVER = Number.POSITIVE_INFINITY;
/** The cycle path beside the main road, which every plan has. */
const VICTIM = "24";
/** These show only when a colour ends or a certain block has its turn, so their cycle is kept short. */
const NEED_SHORT_CYCLE: readonly DefectName[] = [
  "broken-prediction",
  "conflicting-greens",
  "state-order",
  "state-length",
];

const PLAN_CHANGES: Partial<Record<DefectName, (plan: Plan) => Plan>> = {
  // Without its detectors a controller falls back on fixed times.
  "controller-fault": (plan) => withGroups(plan, ({ maxGreen }) => ({ minGreen: maxGreen, headway: 0 })),
  "state-order": (plan) => withGroups(plan, (group) => (isMotor(group) ? { amber: 0 } : {})),
  "state-length": (plan) => withGroups(plan, (group) => (isMotor(group) ? { amber: 10 } : {})),
  "priority-not-served": (plan) =>
    withGroups(plan, (group) => (busRoutes(plan).includes(group) ? { headway: NEVER, isForgotten: true } : {})),
  "long-wait": (plan) => withGroups(plan, ({ name }) => (name === VICTIM ? { headway: 0, isForgotten: true } : {})),
};

const SIGNAL_CHANGES: Partial<Record<DefectName, (signal: Signal, now: number) => Signal>> = {
  "broken-prediction": (signal) => ({
    ...signal,
    earliest: later(signal.earliest, 60),
    likely: later(signal.likely, 60),
    latest: later(signal.latest, 60),
    waitsForBus: false,
  }),
  "conflicting-greens": (signal) => ({ ...signal, group: { ...signal.group, givesWay: false } }),
  "timing-order": (signal) => ({ ...signal, likely: later(signal.latest, 50) }),
  "long-wait": (signal, now) =>
    signal.group.name === VICTIM ? { ...signal, earliest: now + 150, likely: now + 300, waitsForBus: false } : signal,
  "no-state": (signal) => (signal.group.name === VICTIM ? { group: signal.group, colour: "unavailable" } : signal),
  "no-prediction": ({ group, colour }) => ({ group, colour }),
};

export function defectivePlan(sound: Plan, defects: ReadonlySet<DefectName>): Plan {
  const plan = NEED_SHORT_CYCLE.some((name) => defects.has(name)) ? withShortCycle(sound) : sound;
  return [...defects].reduce((changed, name) => PLAN_CHANGES[name]?.(changed) ?? changed, plan);
}

/** What a controller with these defects says, when the truth is `signal`. */
export function defectiveSignal(signal: Signal, now: number, defects: ReadonlySet<DefectName>): Signal {
  let said = signal;
  for (const name of defects) said = SIGNAL_CHANGES[name]?.(said, now) ?? said;
  return said;
}

/** Only the first two blocks have traffic, and their greens are brief. */
function withShortCycle(plan: Plan): Plan {
  const hasTraffic = (group: SignalGroup): boolean =>
    group.kind !== "pedestrian" && plan.blocks.slice(0, 2).some((block) => block.includes(group));
  return withGroups(plan, (group) => ({ maxGreen: group.minGreen + 20, headway: hasTraffic(group) ? 0 : NEVER }));
}

function later(time: number | undefined, by: number): number | undefined {
  return time === undefined ? undefined : time + by;
}
