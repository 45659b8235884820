import { intersectionKey } from "../../its/signals.js";
import { diffMaps } from "../../map/diff.js";
import type { TlcMap } from "../../map/tlc-map.js";
import type { Topology } from "../../map/topology.js";
import type { Occurrence } from "../evidence.js";
import { judgeEachMap, listPhrases, MOST_LISTED } from "../map-judge.js";
import { defineRule } from "../rule.js";

export const topologyMismatch = defineRule({
  name: "topology-mismatch",
  summary: "The MAPEM has other lanes, connections or signal groups than the topology file of --itf",
  severity: "error",
  needs: ["MAPEM"],
  closesAtOnce: true,
  create: ({ tlc, report }) => ({
    ...judgeEachMap(report, (map, time) => (tlc.topology ? occurrences(tlc.topology, map, time) : [])),
    describe: ({ kinds: [{ latest }] }) => ({
      message: `The MAPEM differs from the approved topology: ${latest.happened}`,
      details: latest.details,
    }),
  }),
});

function occurrences({ map: approved, file, version }: Topology, map: TlcMap, time: number): Occurrence[] {
  const differences = diffMaps(approved, map, { isConverted: true });
  const [first] = differences;
  if (!first) return [];
  const isOne = [approved, map].every(({ intersections }) => intersections.length === 1);
  const phrases = differences.map(({ subject, text, intersection }) =>
    isOne || subject === "intersection" ? text : `${text} at intersection ${intersection}`,
  );
  // If the layerID does not say how many parts there are, what seems removed may be in a part that we did not get.
  const isUnsure = map.isWhole === undefined && differences.every(({ change }) => change === "removed");
  return [
    {
      severity: isUnsure ? "warning" : "error",
      time,
      intersection: map.intersections.find(({ id }) => intersectionKey(id) === first.intersection)?.id,
      announced: `the map of the approved topology${version === undefined ? "" : `, version ${version}`}`,
      happened: listPhrases(phrases),
      details: { file, version: version ?? null, differences: phrases.slice(0, MOST_LISTED) },
    },
  ];
}
