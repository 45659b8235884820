// What the rules that judge a MAPEM by itself have in common.
import { formatCount } from "../kit/values/text.js";
import type { TlcMap } from "../map/tlc-map.js";
import type { Occurrence } from "./evidence.js";
import type { Judge } from "./rule.js";

/** The parts of a new map do not arrive at the same instant, and until the last has come they may not fit together. */
const CHANGEOVER_MS = 10_000;
/** A finding's `details` list this many faults or differences at most. */
export const MOST_LISTED = 100;

/** Judges each distinct map once. What it finds lasts for as long as that map is in force. */
export function judgeEachMap(
  report: (occurrence: Occurrence) => void,
  judge: (map: TlcMap, time: number) => Occurrence[],
): Pick<Judge, "onMap" | "ongoing"> {
  let [standing, since]: [Occurrence[], number] = [[], 0];
  return {
    onMap(map, previous, time) {
      const wasInterim = map.extends(previous) || (previous.parts.length > 1 && time - since < CHANGEOVER_MS);
      if (!wasInterim) for (const occurrence of standing) report({ ...occurrence, until: time });
      [standing, since] = [judge(map, time), time];
    },
    ongoing: (now) => standing.map((occurrence) => ({ ...occurrence, until: Math.max(now, occurrence.time) })),
  };
}

/** "a; b; and 4 more". */
export function listPhrases(phrases: readonly string[], most = 3): string {
  const rest = phrases.length - most;
  return [...phrases.slice(0, most), ...(rest > 0 ? [`and ${formatCount(rest)} more`] : [])].join("; ");
}
