import { plural } from "../../kit/values/text.js";
import { defineRule } from "../rule.js";
import type { Opening } from "../watch.js";

/** The exchange resends the MAPEM within this time of a session's first SPATEM. */
const RESEND_MS = 750;

export const mapMissing = defineRule({
  name: "map-missing",
  summary: "There are SPATEMs and no MAPEM",
  severity: "error; warning if the start of the session was not seen",
  needs: ["SPATEM", "MAPEM"],
  closesAtOnce: true,
  create: ({ tlc, timeline }) => {
    const openings = new Set<Opening>();
    let first: number | undefined;
    return {
      onWatchStart(_, opening) {
        openings.add(opening);
      },
      onStatus(_, { time }) {
        first ??= time;
      },
      ongoing() {
        const { lastHeard = 0 } = tlc.silence;
        if (tlc.counts.MAPEM || first === undefined || lastHeard - first < RESEND_MS) return [];
        const isCertain = openings.has("session") || (openings.has("unannounced") && timeline.listening.sawResend);
        if (!isCertain && !openings.has("unannounced")) return [];
        return [
          {
            severity: isCertain ? "error" : "warning",
            time: first,
            until: lastHeard,
            count: tlc.counts.SPATEM,
            announced: "a MAPEM at the start of the session",
            happened: "only SPATEMs came",
          },
        ];
      },
      describe: ({ severity, count }) => ({
        message:
          severity === "error"
            ? `No MAPEM beside ${plural(count, "SPATEM")}`
            : "No MAPEM, but the capture may have begun after it was sent",
      }),
    };
  },
});
