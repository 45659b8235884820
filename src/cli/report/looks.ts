import type { Shape } from "../../analysis/reports/sheet.js";
import { type Look, plainLook } from "./look.js";
import { availabilityLook, outagesLook } from "./looks/availability.js";
import { predictionsLook } from "./looks/predictions.js";
import { prioritySummaryLook, requestsLook } from "./looks/priority.js";
import { signalsLook, statesLook } from "./looks/signals.js";

const LOOKS: readonly Look[] = [
  availabilityLook,
  outagesLook,
  signalsLook,
  statesLook,
  predictionsLook,
  requestsLook,
  prioritySummaryLook,
];

export function lookOf(shape: Shape): Look {
  return LOOKS.find((look) => look.shape === shape) ?? plainLook(shape);
}
