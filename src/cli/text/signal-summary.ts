import type { ChalkInstance } from "chalk";
import type { IntersectionState, MovementEvent, MovementPhaseState, MovementState, Spatem } from "../../its/message.js";
import {
  aspectOf,
  type Colour,
  currentEvent,
  groupName,
  intersectionKey,
  type StatusBit,
  statusBits,
} from "../../its/signals.js";
import { isPlausibleEnd, stateEnd } from "../../its/state-end.js";
import { intersectionTime } from "../../its/timing.js";
import { padTo } from "../../kit/output/width.js";
import { listSome, printable } from "../../kit/values/text.js";

export const SIGNAL_LEGEND = "02:G12: green for 12 s. A amber, R red, * flashing, + at least, ! implausible.";

const LOOKS: Record<Colour, { word: string; letter: string; paint: "red" | "yellow" | "green" | "dim" }> = {
  red: { word: "red", letter: "R", paint: "red" },
  redAmber: { word: "red-amber", letter: "RA", paint: "yellow" },
  amber: { word: "amber", letter: "A", paint: "yellow" },
  green: { word: "green", letter: "G", paint: "green" },
  dark: { word: "dark", letter: "off", paint: "dim" },
  unknown: { word: "unknown", letter: "?", paint: "dim" },
};

const ALARMS: Partial<Record<StatusBit, string>> = {
  failureFlash: "failure flash",
  failureMode: "failure mode",
  off: "off",
  standbyOperation: "standby",
  manualControlIsEnabled: "manual control",
  noValidSPATisAvailableAtThisTime: "no valid SPaT",
};

// Cells of one width keep each group in its place from row to row.
const CELL_WIDTH = "02:G12".length;

/** Each signal group with its colour and the seconds left: in words, or as short cells for a terminal's width. */
export function summariseSignals(
  { spat }: Spatem,
  near: number,
  color: ChalkInstance,
  compact: boolean,
  shows: (group: string) => boolean = () => true,
): string {
  const summary = (state: IntersectionState): string => {
    // A message without a time of its own is assumed to be made when it was sent.
    const now = intersectionTime(spat, state, near) ?? near;
    const shown = state.states.filter((group) => shows(groupName(group)));
    const others = color.dim(`no such group; it has ${printable(listSome(state.states.map(groupName), 24))}`);
    const groups = shown.length > 0 ? shown.map((group) => summariseGroup(group, now, color, compact)) : [others];
    const label = spat.intersections.length > 1 ? [`[${intersectionKey(state.id)}]`] : [];
    const alarms = statusBits(state.status).flatMap((bit) => (ALARMS[bit] ? color.inverse(`(${ALARMS[bit]})`) : []));
    return [...label, groups.join(compact ? " " : ", "), ...alarms].join(" ");
  };
  return spat.intersections.map(summary).join("; ");
}

/** A state as a road user would call it, in its colour. */
export function stateInWords(state: MovementPhaseState, color: ChalkInstance): string {
  const { colour, flashing } = aspectOf(state);
  const { word, paint } = LOOKS[colour];
  return color[paint](`${flashing ? "flashing " : ""}${state === "unavailable" ? state : word}`);
}

function summariseGroup(group: MovementState, now: number, color: ChalkInstance, compact: boolean): string {
  const event = currentEvent(group, now);
  const { colour, flashing } = aspectOf(event.eventState);
  const { word, letter, paint } = LOOKS[colour];
  const name = printable(groupName(group));
  const left = timeLeft(event, now, compact);
  if (compact) return padTo(`${name}:${color[paint](`${letter}${flashing ? "*" : ""}${left}`)}`, CELL_WIDTH);
  return `${name} ${color[paint](`${flashing ? "flashing " : ""}${word}${left && ` ${left}`}`)}`;
}

/** The time to the likely end, or else to the earliest end. The earliest gets a + unless the latest end is the same. */
function timeLeft({ eventState, timing }: MovementEvent, now: number, compact: boolean): string {
  const { earliest, likely } = stateEnd(timing, now);
  const mark = likely.kind === "unknown" ? earliest : likely;
  if (mark.kind !== "at") return mark.kind === "overAnHour" ? ">1h" : "";
  const left = mark.time - now;
  if (!isPlausibleEnd(eventState, left)) return compact ? "!" : `(implausible end in ${Math.floor(left / 60_000)}m)`;
  const isLeast = mark !== likely && timing?.minEndTime !== timing?.maxEndTime;
  return `${Math.max(0, Math.round(left / 1000))}${compact ? "" : "s"}${isLeast ? "+" : ""}`;
}
