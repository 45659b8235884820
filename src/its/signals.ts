import type { IntersectionReferenceId, MovementEvent, MovementPhaseState, MovementState } from "./message.js";

export type Colour = "red" | "redAmber" | "amber" | "green" | "dark" | "unknown";

/** What a road user sees. */
export interface Aspect {
  readonly colour: Colour;
  readonly flashing: boolean;
}

const ASPECTS: Record<MovementPhaseState, Aspect> = {
  unavailable: { colour: "unknown", flashing: false },
  dark: { colour: "dark", flashing: false },
  "stop-Then-Proceed": { colour: "red", flashing: true },
  "stop-And-Remain": { colour: "red", flashing: false },
  "pre-Movement": { colour: "redAmber", flashing: false },
  "permissive-Movement-Allowed": { colour: "green", flashing: false },
  "protected-Movement-Allowed": { colour: "green", flashing: false },
  "permissive-clearance": { colour: "amber", flashing: false },
  "protected-clearance": { colour: "amber", flashing: false },
  "caution-Conflicting-Traffic": { colour: "amber", flashing: true },
};

/** The bits of an IntersectionStatusObject from the left. The last two of its sixteen are reserved. */
const STATUS_BITS = [
  "manualControlIsEnabled",
  "stopTimeIsActivated",
  "failureFlash",
  "preemptIsActive",
  "signalPriorityIsActive",
  "fixedTimeOperation",
  "trafficDependentOperation",
  "standbyOperation",
  "failureMode",
  "off",
  "recentMAPmessageUpdate",
  "recentChangeInMAPassignedLanesIDsUsed",
  "noValidMAPisAvailableAtThisTime",
  "noValidSPATisAvailableAtThisTime",
] as const;

export type StatusBit = (typeof STATUS_BITS)[number];

export function aspectOf(state: MovementPhaseState): Aspect {
  return ASPECTS[state];
}

/** A group's first event is its current one; any others are predictions. */
export function currentEvent(group: MovementState): MovementEvent {
  return group["state-time-speed"][0] ?? { eventState: "unavailable" };
}

/** Operators know a group by its name, such as `02`. Its number is marked so that it is not taken for a name. */
export function groupName(group: MovementState): string {
  return group.movementName ?? `#${group.signalGroup}`;
}

/** The names of the bits that are set in an intersection's `status`. */
export function statusBits(status: string): StatusBit[] {
  const bits = Number.parseInt(status, 16);
  return STATUS_BITS.filter((_, index) => bits & (0x8000 >>> index));
}

/** Tells intersections apart, which the station id does not: `31542/11`, or `11` with no region. */
export function intersectionKey({ region, id }: IntersectionReferenceId): string {
  return region === undefined ? `${id}` : `${region}/${id}`;
}
