import { plural } from "../../kit/values/text.js";
import { defineRule } from "../rule.js";
import type { Opening } from "../watch.js";

/** The exchange resends the MAPEM within this time of a session's first SPATEM. */
const RESEND_MS = 750;
/** A TLC that has only just connected may send its MAPEM a little later, so a run that goes on waits this long. */
const PATIENCE_MS = 10_000;

export const mapMissing = defineRule({
  name: "map-missing",
  summary: "There are SPATEMs and no MAPEM",
  severity: "error; warning in a capture that does not show when its session began",
  needs: ["SPATEM", "MAPEM"],
  closesAtOnce: true,
  create: ({ tlc, timeline }) => {
    const openings = new Set<Opening>();
    let first: number | undefined;
    let waitMs = PATIENCE_MS;
    return {
      onWatchStart(_, opening) {
        openings.add(opening);
      },
      onStatus(_, { time }) {
        first ??= time;
      },
      onFinish() {
        waitMs = RESEND_MS;
      },
      ongoing(now) {
        if (tlc.counts.MAPEM || first === undefined || now - first < waitMs) return [];
        const isCertain = openings.has("session") || (openings.has("unannounced") && timeline.listening.sawResend);
        if (!isCertain && !openings.has("unannounced")) return [];
        return [
          {
            severity: isCertain ? "error" : "warning",
            time: first,
            until: tlc.silence.lastHeard,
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
