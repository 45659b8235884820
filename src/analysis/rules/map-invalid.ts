import { intersectionKey } from "../../its/signals.js";
import { formatCount } from "../../kit/values/text.js";
import { type Fault, faultsOf } from "../../map/faults.js";
import type { TlcMap } from "../../map/tlc-map.js";
import type { Occurrence } from "../evidence.js";
import { judgeEachMap, listPhrases, MOST_LISTED } from "../map-judge.js";
import { defineRule } from "../rule.js";

export const mapInvalid = defineRule({
  name: "map-invalid",
  summary: "A MAPEM contradicts itself, or lacks what its readers need",
  severity: "error if lanes cannot be told apart, found or placed, else warning",
  needs: ["MAPEM"],
  closesAtOnce: true,
  create: ({ report }) => ({
    ...judgeEachMap(report, occurrences),
    describe: ({ kinds }) => ({
      message: `In the MAPEM, ${listPhrases(kinds.map(({ latest }) => latest.happened))}`,
      details: { faults: kinds.flatMap(({ latest }) => latest.details ?? []).slice(0, MOST_LISTED) },
    }),
  }),
});

/** One for each kind of fault. */
function occurrences(map: TlcMap, time: number): Occurrence[] {
  const byKind = new Map<string, [Fault, ...Fault[]]>();
  for (const fault of faultsOf(map)) {
    const earlier = byKind.get(fault.fault);
    if (earlier) earlier.push(fault);
    else byKind.set(fault.fault, [fault]);
  }
  return [...byKind].map(([kind, faults]) => {
    const [{ severity, intersection, text }] = faults;
    const place = map.intersections.length > 1 ? ` at intersection ${intersectionKey(intersection.id)}` : "";
    const others = faults.length > 1 ? ` (and ${formatCount(faults.length - 1)} more like it)` : "";
    return {
      severity,
      time,
      kind,
      count: faults.length,
      intersection: intersection.id,
      happened: text + place + others,
      details: faults.slice(0, MOST_LISTED).map(({ intersection, fault, severity, lane = null, text }) => ({
        intersection: intersectionKey(intersection.id),
        fault,
        severity,
        laneID: lane,
        message: text,
      })),
    };
  });
}
