import type { IntersectionReferenceId, MovementEvent, MovementPhaseState, MovementState } from "./message.js";
import { anchorTimeMark } from "./timing.js";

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

type EventExtension = Exclude<NonNullable<MovementEvent["regional"]>[number]["regExtValue"], string>;
export type ChangeReason = Exclude<NonNullable<EventExtension["stateChangeReason"]>, "unknown">;

const UNAVAILABLE: MovementEvent = { eventState: "unavailable" };
/** Some controllers stamp their messages in whole seconds, so a state that has begun can seem about to. */
const START_ALLOWANCE_MS = 1000;
const START_HORIZON_MS = 5 * 60_000;

export function aspectOf(state: MovementPhaseState): Aspect {
  return ASPECTS[state];
}

/**
 * The event that a group shows at `now`, the time of its message. That is the first one, unless its `startTime` lies
 * ahead: then it is the one that has started, and the state is unavailable if none has.
 */
export function currentEvent(group: MovementState, now?: number): MovementEvent {
  const events = group["state-time-speed"];
  const first = events[0] ?? UNAVAILABLE;
  if (now === undefined || !startsLater(first, now)) return first;
  const started = events.filter((event) => !startsLater(event, now));
  const current = started.find(({ timing }) => timeOf(timing?.startTime, now) !== undefined) ?? started[0];
  // With no other event and no end to confirm it, the start is more likely that of a long red, an hour ago.
  return current ?? (timeOf(first.timing?.minEndTime, now) === undefined ? first : UNAVAILABLE);
}

/** Marks wrap each hour, so a start far ahead, or after the event's own end, is one that passed long ago. */
function startsLater({ timing }: MovementEvent, now: number): boolean {
  const start = timeOf(timing?.startTime, now);
  if (start === undefined || start - now <= START_ALLOWANCE_MS || start - now > START_HORIZON_MS) return false;
  return start <= (timeOf(timing?.minEndTime, now) ?? start);
}

function timeOf(mark: number | undefined, now: number): number | undefined {
  const anchored = anchorTimeMark(mark, now);
  return anchored.kind === "at" ? anchored.time : undefined;
}

/** Why the controller departs from its plan, such as an open bridge or an ambulance, if it says so. */
export function changeReason({ regional }: MovementEvent): ChangeReason | undefined {
  for (const { regExtValue } of regional ?? []) {
    const reason = typeof regExtValue === "object" ? regExtValue.stateChangeReason : undefined;
    if (reason !== undefined && reason !== "unknown") return reason;
  }
  return undefined;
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
