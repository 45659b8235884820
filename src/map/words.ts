// The words for the parts of a map.
import { type Connection, hasBit, type Lane } from "./lane.js";

/** The bits of AllowedManeuvers, from the left. */
const MANEUVERS = [
  "straight",
  "left",
  "right",
  "U-turn",
  "left on red",
  "right on red",
  "lane change",
  "no stopping",
  "yield",
  "halt",
  "caution",
];

export function maneuversOf({ maneuver = "" }: Connection): string[] {
  return MANEUVERS.filter((_, bit) => hasBit(maneuver, bit));
}

export function directionOf({ isIngress, isEgress }: Lane): "ingress" | "egress" | "both" | "none" {
  if (isIngress) return isEgress ? "both" : "ingress";
  return isEgress ? "egress" : "none";
}

/** "lane 4", or "lane 4 of intersection 32". */
export function describeTarget({ toLane, remote, from }: Connection): string {
  return remote && remote.id !== from.intersection.id.id
    ? `lane ${toLane} of intersection ${remote.id}`
    : `lane ${toLane}`;
}

export function formatMetres(metres: number): string {
  return `${Number(metres.toFixed(metres < 1 ? 2 : metres < 10 ? 1 : 0))} m`;
}
