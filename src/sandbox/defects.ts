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
  "conflicting-greens": { description: "Calls a right turn protected while the cyclists beside it have green" },
  "state-order": { description: "Its signals for motor traffic go from green straight to red" },
  "state-length": { description: "Its amber for motor traffic lasts 1 s" },
  "no-state": { description: "Sends the state of cycle group 24 as unavailable" },
  "timing-order": { description: "Its likely ends lie 5 s after its latest ends" },
  "map-invalid": { description: "Its MAPEM has connections to a lane that is not there" },
  "map-changed": { description: "Moves a lane in its MAPEM every 5 s, under the same revision" },
  "long-wait": { description: "Never gives green to the cyclists who wait at group 24" },
  "priority-not-served": { description: "Grants buses priority, and never gives them green" },
} as const;

export type DefectName = keyof typeof DEFECTS;

export interface Defect {
  name: DefectName;
  tlc: string;
}
