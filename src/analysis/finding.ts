import type { MessageType } from "../its/message.js";
import type { StatusBit } from "../its/signals.js";
import type { Evidence } from "./evidence.js";
import type { LatencySummary } from "./latency.js";
import type { Mismatch } from "./topology.js";

export type Severity = "error" | "warning";

/** What each rule knows beside the evidence. */
type Particulars =
  | { rule: "silent"; details: { neverHeard: boolean } }
  | { rule: "controller-fault"; details: { bits: StatusBit[] } }
  | { rule: "broken-prediction"; details: { groups: string[]; early: number; late: number } }
  | { rule: "clock"; details?: undefined }
  | { rule: "latency"; details: LatencySummary }
  | { rule: "undecodable"; details: { types: MessageType[]; reason: string } }
  | { rule: "map-missing"; details?: undefined }
  | { rule: "map-mismatch"; details: Mismatch }
  | { rule: "unanswered-request"; details?: undefined }
  | { rule: "no-prediction"; details: { groups: string[] } };

export type Finding = Particulars & { severity: Severity; evidence: Evidence };

/** A finding if there is evidence, as a list so that a rule's results can be spread. */
export function found(
  evidence: Evidence | undefined,
  particulars: Particulars,
  severity: Severity = "error",
): Finding[] {
  return evidence ? [{ ...particulars, severity, evidence }] : [];
}
