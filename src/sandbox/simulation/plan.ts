import type { Random } from "../random.js";

type GroupKind = "car" | "bus" | "cycle" | "pedestrian";

/** Arms count clockwise from the east, as in the Dutch standard coding. The main road runs east to west. */
export type Arm = number;

/** All times are in tenths of a second, the unit of a controller. */
interface GroupTimes {
  minGreen: number;
  maxGreen: number;
  /** For pedestrians, flashing green. */
  amber: number;
  /** From the start of its red until a conflicting group may have green. */
  clearance: number;
  /** The longest that its red usually stands before somebody waits. Infinite where only connected vehicles come. */
  headway: number;
}

export interface SignalGroup extends GroupTimes {
  /** From 1, as in the SPATEM and the MAPEM. */
  id: number;
  name: string;
  kind: GroupKind;
  /** Where it comes from; for cycles and pedestrians, the arm that they cross. */
  arm: Arm;
  /** Where motor traffic goes. */
  exits: Arm[];
  /** Stays green for as long as another group of its block needs green ("meeverlengen"). */
  extendsAlong: boolean;
  /** Its right turn has green together with the cyclists and pedestrians that it crosses ("deelconflict"). */
  givesWay?: boolean;
  /** It never gets a turn, which is a defect. */
  isForgotten?: boolean;
}

export interface Plan {
  arms: Arm[];
  groups: SignalGroup[];
  /** Groups that can be green together, in the order in which they get their turn. */
  blocks: SignalGroup[][];
  /** For each group, those that must be red while it is green. */
  conflicts: Map<SignalGroup, SignalGroup[]>;
}

export const Turn = { right: 0, straight: 1, left: 2 } as const;
const { right, straight, left } = Turn;

/** The ways to share an arm's turns over signal groups. */
const MAIN_ROAD = [
  [[right], [straight], [left]],
  [[right, straight], [left]],
];
const SIDE_ROAD = [[[right, straight], [left]], [[right, straight, left]]];

/** The arm whose right turn is a permitted conflict. It turns into the side road that every plan has. */
const PERMISSIVE_ARM = 2;

const MIN_GROUPS = 7;
const MAX_GROUPS = 14;

type Draft = Omit<SignalGroup, "id">;

export function turnOf(from: Arm, to: Arm): number {
  return (from + 7 - to) % 4;
}

export function isMotor({ kind }: Pick<SignalGroup, "kind">): boolean {
  return kind === "car" || kind === "bus";
}

/** A T-junction or a crossroads, with one permitted conflict. */
export function designPlan(random: Random): Plan {
  const arms = random.chance(0.35) ? [0, 1, 2] : [0, 1, 2, 3];
  const drafts = arms.flatMap((arm) => carGroups(arm, arms, random));
  if (drafts.length <= 8 && random.chance(0.6)) drafts.push(busGroup(0), busGroup(2));
  const size = random.int(Math.max(MIN_GROUPS, drafts.length + 2), MAX_GROUPS);
  // The side roads come first: that is where the cycle paths along the main road cross.
  for (const arm of [1, 3, 0, 2].filter((arm) => arms.includes(arm))) {
    drafts.push(...crossingGroups(arm, random).slice(0, size - drafts.length));
  }
  const groups = drafts.sort((a, b) => Number(a.name) - Number(b.name)).map((draft, i) => ({ ...draft, id: i + 1 }));
  return { arms, groups, blocks: formBlocks(groups), conflicts: conflictsOf(groups) };
}

/** 01 to 12: right, straight on and left, arm by arm. A group of several turns has the number of straight on. */
function carGroups(arm: Arm, arms: readonly Arm[], random: Random): Draft[] {
  const onMainRoad = arm % 2 === 0;
  return random.pick(onMainRoad ? MAIN_ROAD : SIDE_ROAD).flatMap((turns) => {
    const exits = turns.map((turn) => (arm + 3 - turn) % 4).filter((exit) => arms.includes(exit));
    const [exit] = exits;
    if (exit === undefined) return [];
    const turn = exits.length > 1 ? straight : turnOf(arm, exit);
    const through = onMainRoad && turn === straight;
    const times = through
      ? { minGreen: 60, maxGreen: 10 * random.int(24, 36), amber: 35, headway: 100 }
      : { minGreen: 40, maxGreen: 10 * random.int(11, 18), amber: 30, headway: 400 };
    const name = String(3 * arm + turn + 1).padStart(2, "0");
    const givesWay = arm === PERMISSIVE_ARM && turns.includes(right);
    return {
      name,
      kind: "car",
      arm,
      exits,
      extendsAlong: turn !== left,
      givesWay,
      clearance: random.int(10, 25),
      ...times,
    };
  });
}

/** A bus lane has the number of the cars beside it, plus 40. */
function busGroup(arm: Arm): Draft {
  const times = { minGreen: 40, maxGreen: 160, amber: 30, clearance: 20, headway: Number.POSITIVE_INFINITY };
  return { name: String(42 + 3 * arm), kind: "bus", arm, exits: [(arm + 2) % 4], extendsAlong: false, ...times };
}

function crossingGroups(arm: Arm, random: Random): Draft[] {
  const cycle = { minGreen: 50, maxGreen: 10 * random.int(9, 14), amber: 20, clearance: random.int(25, 40) };
  const pedestrian = { minGreen: 60, maxGreen: 90, amber: 30, clearance: random.int(60, 90) };
  return [
    { name: String(22 + 2 * arm), kind: "cycle", arm, exits: [], extendsAlong: true, headway: 500, ...cycle },
    {
      name: String(32 + 2 * arm),
      kind: "pedestrian",
      arm,
      exits: [],
      extendsAlong: false,
      headway: 1500,
      ...pedestrian,
    },
  ];
}

/** Buses follow the main road, in their own lanes where there are any. */
export function busRoutes({ groups }: Plan): SignalGroup[] {
  const busLanes = groups.filter(({ kind }) => kind === "bus");
  return busLanes.length > 0 ? busLanes : groups.filter(({ name }) => name === "02" || name === "08");
}

function conflictsOf(groups: readonly SignalGroup[]): Plan["conflicts"] {
  return new Map(groups.map((a) => [a, groups.filter((b) => conflict(a, b))]));
}

function conflict(a: SignalGroup, b: SignalGroup): boolean {
  if (a === b) return false;
  if (!isMotor(a) && b.givesWay && turnOf(b.arm, a.arm) === right) return false;
  if (!isMotor(a)) return isMotor(b) && (b.arm === a.arm || b.exits.includes(a.arm));
  if (!isMotor(b)) return conflict(b, a);
  return a.exits.some((aExit) => b.exits.some((bExit) => aExit === bExit || pathsCross(a.arm, aExit, b.arm, bExit)));
}

/** Going round the junction, each arm has its way in and then its way out. Paths cross when their ends alternate. */
function pathsCross(aFrom: Arm, aTo: Arm, bFrom: Arm, bTo: Arm): boolean {
  const fromA = (point: number): number => (point - 2 * aFrom + 8) % 8;
  const beforeExit = (point: number): boolean => fromA(point) < fromA(2 * aTo + 1);
  return aFrom !== bFrom && beforeExit(2 * bFrom) !== beforeExit(2 * bTo + 1);
}

/** Each group joins the first block that has no conflict for it. The longest greens choose first, so they run together. */
function formBlocks(groups: readonly SignalGroup[]): SignalGroup[][] {
  const blocks: SignalGroup[][] = [];
  for (const group of groups.toSorted((a, b) => b.maxGreen - a.maxGreen)) {
    const block = blocks.find((members) => !members.some((member) => conflict(member, group)));
    if (block) block.push(group);
    else blocks.push([group]);
  }
  return blocks;
}

/** The same plan with other settings. The blocks keep their members, but for groups that are forgotten. */
export function withGroups(plan: Plan, change: (group: SignalGroup) => Partial<SignalGroup>): Plan {
  const groups = plan.groups.map((group) => ({ ...group, ...change(group) }));
  const blocks = plan.blocks.map((block) =>
    groups.filter(({ id, isForgotten }) => !isForgotten && block.some((member) => member.id === id)),
  );
  return { ...plan, groups, blocks, conflicts: conflictsOf(groups) };
}
