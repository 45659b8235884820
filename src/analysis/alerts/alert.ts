import type { Severity } from "../evidence.js";
import type { Rule } from "../rules/index.js";

/** The rule of the one alert that is about us, and not about a TLC. */
export const CONNECTION_LOST = "connection-lost";

/** That a finding opened or closed, as it is printed. */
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
