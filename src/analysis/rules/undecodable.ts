import type { MessageType } from "../../its/message.js";
import { plural } from "../../kit/values/text.js";
import { defineRule } from "../rule.js";

/** The other types come, or may come, from brokers, under the TLC's identifier. */
const OWN_TYPES: readonly MessageType[] = ["SPATEM", "MAPEM", "SSEM"];

export const undecodable = defineRule({
  name: "undecodable",
  summary: "A payload of a known type does not decode",
  severity: "error; warning for CAM, SREM and DENM, which brokers send",
  needs: [],
  create: ({ report }) => ({
    onUndecodable(type, reason, time) {
      const severity = OWN_TYPES.includes(type) ? "error" : "warning";
      report({ severity, time, kind: type, happened: `a ${type} did not decode: ${reason}`, details: { reason } });
    },
    describe({ severity, kinds }) {
      const gravest = kinds.filter((each) => each.severity === severity);
      const types = gravest.map(({ kind }) => kind);
      const count = gravest.reduce((sum, each) => sum + each.count, 0);
      const { reason } = (kinds[0].examples[0]?.details ?? {}) as { reason?: string };
      const sender = severity === "warning" ? " from brokers" : "";
      return {
        message: `${plural(count, "payload")}${sender} did not decode (${types.join(", ")}): ${reason}`,
        details: { types, reason },
      };
    },
  }),
});
