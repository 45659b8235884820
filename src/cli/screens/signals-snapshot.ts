import type { Analysis } from "../../analysis/analysis.js";
import type { Intersection, Remaining } from "../../analysis/timeline/intersection.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { aspectOf, intersectionKey } from "../../its/signals.js";
import { isoTime } from "../../records/event.js";
import { verdictOn } from "../check/verdict.js";
import { statusOf } from "./group-status.js";
import type { Snapshot } from "./view.js";

/** What `stream signals --json` prints at each interval. */
export function signalsSnapshot(analysis: Analysis, tlc: Tlc | undefined, now: number): Snapshot {
  const time = isoTime(now);
  if (!tlc)
    return { document: { time, tlc: null, name: null, intersections: [], requests: [], findings: [] }, rows: [] };
  const intersections = tlc.intersections.map((intersection) => ({
    intersection: intersectionKey(intersection.id),
    name: intersection.name ?? tlc.map.intersection(intersection.id)?.name ?? null,
    revision: intersection.revision,
    status: intersection.status,
    groups: plainGroups(intersection, now),
  }));
  const requests = tlc.requests
    .current(now)
    .filter(({ cancelledAt }) => cancelledAt === undefined)
    .map(({ intersection, vehicle, id, role, route, inbound, askedAt, answer }) => ({
      intersection: intersectionKey(intersection),
      vehicle,
      requestId: id,
      role: role ?? null,
      route: route ?? null,
      inbound,
      asked: isoTime(askedAt),
      answer: answer?.status ?? null,
      answerMs: answer?.afterMs ?? null,
    }));
  const { findings } = verdictOn(analysis, tlc, now);
  return {
    document: { time, tlc: tlc.id, name: tlc.name ?? null, intersections, requests, findings },
    rows: intersections.flatMap(({ intersection, groups }) =>
      groups.map((group) => ({ time, tlc: tlc.id, intersection, ...group, tlcName: tlc.name ?? null })),
    ),
  };
}

function plainGroups(intersection: Intersection, now: number): object[] {
  return [...intersection.groups.values()].map((group) => {
    const { state, countdown, isImplausible, stage, reason, waitingMs } = statusOf(group, now);
    const known = countdown === "stale" ? undefined : countdown;
    return {
      signalGroup: group.id,
      name: group.name,
      state,
      ...aspectOf(state),
      stale: !known,
      earliestMs: plainRemaining(known?.earliest),
      likelyMs: plainRemaining(known?.likely),
      latestMs: plainRemaining(known?.latest),
      confidence: group.state?.announcement?.confidence ?? null,
      implausible: isImplausible,
      stage: stage ?? null,
      reason: reason ?? null,
      waitingMs: waitingMs ?? null,
    };
  });
}

/** "Over an hour" becomes the hour, so that the field is always a number or `null`. */
function plainRemaining(left: Remaining = "unknown"): number | null {
  return left === "unknown" ? null : left === "overAnHour" ? 3_600_000 : left;
}
