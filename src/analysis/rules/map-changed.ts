import { intersectionKey } from "../../its/signals.js";
import { formatCount } from "../../kit/values/text.js";
import { diffMaps } from "../../map/diff.js";
import { listPhrases, MOST_LISTED } from "../map-judge.js";
import { defineRule } from "../rule.js";

export const mapChanged = defineRule({
  name: "map-changed",
  summary: "A MAPEM has other content under the same revision, so vehicles keep using the old one",
  severity: "warning",
  needs: ["MAPEM"],
  create: ({ report }) => ({
    onMap(map, previous, time) {
      const unrevised = map.intersections.filter(
        ({ id, revision }) => previous.intersection(id)?.revision === revision,
      );
      if (unrevised.length === 0 || map.extends(previous)) return;
      const differences = diffMaps(previous, map);
      for (const { id, revision } of unrevised) {
        const intersection = intersectionKey(id);
        const changes = differences.filter((each) => each.intersection === intersection).map(({ text }) => text);
        if (changes.length === 0) continue;
        report({
          severity: "warning",
          time,
          intersection: id,
          announced: `revision ${revision}, as before`,
          happened: listPhrases(changes),
          details: { intersection, revision, changes: changes.slice(0, MOST_LISTED) },
        });
      }
    },
    describe: ({ count, kinds: [{ latest }] }) => ({
      message: `The MAPEM changed ${count > 1 ? `${formatCount(count)} times ` : ""}and kept its revision: ${latest.happened}`,
      details: latest.details,
    }),
  }),
});
