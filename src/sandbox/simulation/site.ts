import type { Random } from "../random.js";
import { type Arm, isMotor, type Plan, type SignalGroup, turnOf } from "./plan.js";

/** Metres east and north of the middle of the junction. */
export interface Point {
  x: number;
  y: number;
}

/** In tenths of a microdegree, as the messages have them. */
export interface Position {
  latitude: number;
  longitude: number;
}

export const LANE_WIDTH = 3.25;
/** Distances from the middle of the junction, in metres. */
export const STOP_LINE = 26;
const HALF_MEDIAN = 1.5;
/** How far from the stop line a through lane is mapped, and vehicles are followed. */
export const APPROACH_LENGTH = 120;
const METRES_PER_DEGREE = 111_320;

/** Inland towns, so that an intersection a few kilometres off is still on land. The first is in Zuid-Holland. */
const TOWNS = [
  [52.06, 4.49],
  [52.09, 5.11],
  [51.44, 5.47],
  [53.22, 6.57],
  [52.51, 6.09],
  [51.56, 5.08],
  [52.21, 5.96],
] as const;

/** Where an intersection lies, and how its roads run. */
export class Site {
  readonly centre: Position;
  readonly #plan: Plan;
  readonly #bearings: number[];
  readonly #bends: number[];

  constructor(plan: Plan, region: number, random: Random) {
    const [latitude, longitude] = TOWNS[region % TOWNS.length] ?? TOWNS[0];
    const rotation = random.int(-25, 25);
    this.#plan = plan;
    this.#bearings = plan.arms.map((arm) => 90 * (arm + 1) + rotation + random.int(-5, 5));
    this.#bends = plan.arms.map(() => random.int(-8, 8) / 10_000);
    this.centre = {
      latitude: Math.round(latitude * 1e7) + random.int(-200_000, 200_000),
      longitude: Math.round(longitude * 1e7) + random.int(-300_000, 300_000),
    };
  }

  /** `along` runs outwards from the middle; `across` is positive on the side of the traffic that comes in. */
  point(arm: Arm, along: number, across: number): Point {
    const bearing = ((this.#bearings[arm] ?? 0) * Math.PI) / 180;
    const side = across + (this.#bends[arm] ?? 0) * Math.max(0, along - STOP_LINE) ** 2;
    return {
      x: along * Math.sin(bearing) - side * Math.cos(bearing),
      y: along * Math.cos(bearing) + side * Math.sin(bearing),
    };
  }

  position({ x, y }: Point): Position {
    const { latitude, longitude } = this.centre;
    const narrowing = Math.cos((latitude / 1e7) * (Math.PI / 180));
    return {
      latitude: latitude + Math.round((y / METRES_PER_DEGREE) * 1e7),
      longitude: longitude + Math.round((x / METRES_PER_DEGREE / narrowing) * 1e7),
    };
  }

  /** How far across the middle of a motor group's lane lies. */
  laneOffset(group: SignalGroup): number {
    return HALF_MEDIAN + (this.#lanesIn(group.arm).indexOf(group) + 0.5) * LANE_WIDTH;
  }

  /** How far across the one lane out lies, on every arm. */
  get exitOffset(): number {
    return -(HALF_MEDIAN + LANE_WIDTH / 2);
  }

  /** How far across the kerbs lie: on the side of the lane out, and of the lanes in. */
  kerbs(arm: Arm): [number, number] {
    return [-(HALF_MEDIAN + LANE_WIDTH), HALF_MEDIAN + this.#lanesIn(arm).length * LANE_WIDTH];
  }

  /** From the median to the kerb, ordered so that no two paths from one arm cross. */
  #lanesIn(arm: Arm): SignalGroup[] {
    const leftness = ({ exits }: SignalGroup): number =>
      exits.reduce((sum, exit) => sum + turnOf(arm, exit), 0) / exits.length;
    return this.#plan.groups
      .filter((group) => group.arm === arm && isMotor(group))
      .sort((a, b) => leftness(b) - leftness(a));
  }
}
