import type { Finding } from "../../analysis/finding.js";
import type { LatencySummary } from "../../analysis/latency.js";
import type { RequestSummary } from "../../analysis/requests.js";
import type { Limits } from "../../analysis/rules.js";
import type { Mismatch } from "../../analysis/topology.js";
import type { StatusBit } from "../../its/signals.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatCount, listSome, plural } from "../../kit/values/text.js";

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

/** A finding in one line, its gist first, as a narrow screen cuts the rest. */
export function describeFinding(finding: Finding, limits: Limits): string {
  const { count, worst = 0 } = finding.evidence;
  const size = formatDuration(Math.abs(worst));
  switch (finding.rule) {
    case "silent":
      if (finding.details.neverHeard) return `No SPATEM at all in ${size}`;
      return count === 1 ? `No SPATEM for ${size}` : `No SPATEM for up to ${size}, ${plural(count, "time")}`;
    case "controller-fault":
      return `Reports ${finding.details.bits.map((bit) => STATUS_WORDS[bit]).join(", ")} in ${plural(count, "SPATEM")}`;
    case "broken-prediction": {
      const { groups, early, late } = finding.details;
      const ways = [
        early > 0 && `${plural(early, "state")} ended early`,
        late > 0 && `${plural(late, "state")} ran late`,
      ];
      return `${ways.filter(Boolean).join(" and ")}, by up to ${size}, in ${nameGroups(groups)}`;
    }
    case "clock":
      return `Its own time is up to ${size} ${worst > 0 ? "ahead" : "behind"}, in ${plural(count, "message")}`;
    case "latency":
      return `95th percentile ${formatDuration(finding.details.p95)}${describeLegs(finding.details)}`;
    case "undecodable": {
      const { types, reason } = finding.details;
      const sender = finding.severity === "warning" ? " from brokers" : "";
      return `${plural(count, "payload")}${sender} did not decode (${types.join(", ")}): ${reason}`;
    }
    case "map-missing":
      return finding.severity === "error"
        ? `No MAPEM beside ${plural(count, "SPATEM")}`
        : "No MAPEM, but the capture may have begun after it was sent";
    case "map-mismatch":
      return describeMismatch(finding.details);
    case "unanswered-request":
      return `${plural(count, "request")} had no answer in ${formatDuration(limits.answerTime)}; longest wait ${size}`;
    case "no-prediction":
      return `No timing from ${nameGroups(finding.details.groups)}`;
  }
}

export function describeRequests({ count, answered, grantedShare, answerMs }: RequestSummary): string {
  if (count === 0) return "none so far";
  const parts = [`${formatCount(answered)} of ${formatCount(count)} answered`];
  if (answerMs) parts.push(`median ${formatDuration(answerMs.median)}`);
  if (grantedShare !== undefined) parts.push(`${formatShare(grantedShare)} granted`);
  return parts.join(", ");
}

export function formatShare(share: number): string {
  return `${Math.round(share * 100)}%`;
}

/** A duration, or a dash where there is none. */
export function formatMeasure(ms: number | undefined): string {
  return ms === undefined ? "-" : formatDuration(ms);
}

function nameGroups(names: readonly string[]): string {
  return `${names.length === 1 ? "group" : "groups"} ${listSome(names, 6)}`;
}

function describeLegs({ toExchange, inExchange, toUs }: LatencySummary): string {
  if (!toExchange) return "";
  const [sender, inside, us] = [toExchange, inExchange, toUs].map((leg) => formatMeasure(leg?.p95));
  return `: ${sender} to the exchange, ${inside} inside it, ${us} to us`;
}

function describeMismatch({ intersection, spatemRevision, mapemRevision, missingGroups }: Mismatch): string {
  if (mapemRevision === undefined) return `The MAPEM lacks intersection ${intersection}`;
  const faults = [
    mapemRevision !== spatemRevision && `has revision ${mapemRevision} where the SPATEM has ${spatemRevision}`,
    missingGroups.length > 0 && `lacks ${nameGroups(missingGroups)}`,
  ];
  return `The MAPEM ${faults.filter(Boolean).join(", and ")}`;
}
