// Words that several rules use.
import { intersectionKey, type StatusBit } from "../its/signals.js";
import { formatDuration } from "../kit/values/duration.js";
import { listSome, plural } from "../kit/values/text.js";
import { byNumber, type NamedGroup } from "./evidence.js";
import type { State } from "./timeline/state.js";

export const STATUS_WORDS: Record<StatusBit, string> = {
  manualControlIsEnabled: "manual control",
  stopTimeIsActivated: "timing stopped",
  failureFlash: "failure flash",
  preemptIsActive: "pre-emption active",
  signalPriorityIsActive: "priority active",
  fixedTimeOperation: "fixed time",
  trafficDependentOperation: "traffic dependent",
  standbyOperation: "standby",
  failureMode: "failure mode",
  off: "off",
  recentMAPmessageUpdate: "MAP just updated",
  recentChangeInMAPassignedLanesIDsUsed: "lanes just changed",
  noValidMAPisAvailableAtThisTime: "no valid MAP",
  noValidSPATisAvailableAtThisTime: "no valid SPaT",
};

/** "group 02", or "groups 02, 05". */
export function nameGroups(groups: Iterable<string>): string {
  const names = [...groups].sort(byNumber);
  return `${names.length === 1 ? "group" : "groups"} ${listSome(names, 6)}`;
}

/** "once", or "4 times". */
export function howOften(count: number): string {
  return count === 1 ? "once" : plural(count, "time");
}

/** "3s" for one occurrence, and "up to 3s, 4 times" for more. */
export function howLong({ count, worstMs = 0 }: { count: number; worstMs: number | undefined }): string {
  const size = formatDuration(Math.abs(worstMs));
  return count === 1 ? size : `up to ${size}, ${howOften(count)}`;
}

export function colourWord({ colour }: State): string {
  return colour === "redAmber" ? "red-amber" : colour;
}

/**
 * Whether a user means this group by `text`: its name such as `02`, or its number as `#2`. For a group with no name the
 * bare number will do. Either may follow its intersection, as in `341:02`.
 */
export function isNamed({ intersection, id, name }: NamedGroup, text: string): boolean {
  const names = [name, `#${id}`, ...(name === `#${id}` ? [`${id}`] : [])];
  const places = ["", `${intersection.id.id}:`, `${intersectionKey(intersection.id)}:`];
  return places.some((place) => names.some((each) => (place + each).toLowerCase() === text.toLowerCase()));
}
