import type { Severity } from "../evidence.js";
import type { Rule } from "../rules/index.js";

/** The rule name of the alert about tlex's own connection. Every other alert is about a TLC. */
export const CONNECTION_LOST = "connection-lost";

/** An alert as it is printed: a finding has opened or closed. */
export interface Alert {
  time: string;
  alert: "opened" | "closed";
  /** Null in an alert about our own connection. */
  tlc: string | null;
  name: string | null;
  rule: Rule | typeof CONNECTION_LOST;
  severity: Severity;
  message: string;
}
