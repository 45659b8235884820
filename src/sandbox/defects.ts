/** What an intersection can do wrong, each named after the rule of `stream check` that finds it. */
export const DEFECTS = {
  silent: { description: "Sends nothing after its MAPEM" },
  latency: { description: "Its messages take 1.3 s to reach the exchange" },
  clock: { description: "The times inside its messages run 8 s ahead" },
  undecodable: { description: "One SPATEM in twenty is cut short" },
  "map-missing": { description: "Has no MAPEM" },
  "map-mismatch": { description: "Its MAPEM is a revision behind and lacks a signal group" },
  "controller-fault": { description: "Reports failure mode, and falls back on fixed times" },
  "no-prediction": { description: "Sends signal states without timing" },
  "broken-prediction": { description: "Its colours end 6 s before it says" },
  "unanswered-request": { description: "Never answers a priority request" },
} as const;

export type DefectName = keyof typeof DEFECTS;

export interface Defect {
  name: DefectName;
  tlc: string;
}
