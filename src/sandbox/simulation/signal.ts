import type { Stage } from "../../its/stages.js";
import type { SignalGroup } from "./plan.js";

export type Colour = "red" | "green" | "amber" | "unavailable";

/** What a controller tells of one signal group. Times are in tenths of a second. */
export interface Signal {
  group: SignalGroup;
  colour: Colour;
  /** When the colour ends. A red for which nobody waits has no end. */
  earliest?: number;
  likely?: number;
  latest?: number;
  /** The stage of a red. */
  stage?: Stage;
  /** The red lasts longer because a green is held for a bus. */
  waitsForBus?: boolean;
}

export function isSameSignal(a: Signal, b: Signal | undefined): boolean {
  return (
    a.colour === b?.colour &&
    a.earliest === b.earliest &&
    a.likely === b.likely &&
    a.latest === b.latest &&
    a.stage === b.stage &&
    a.waitsForBus === b.waitsForBus
  );
}

/** A controller that sends on change does not send for an estimate that has moved less than this. */
const NOTABLE_REVISION = 50;

/** Whether a signal differs enough from what was `sent` of it to be worth a message. */
export function isNews(signal: Signal, sent: Signal | undefined, now: number): boolean {
  const { colour, stage, waitsForBus, earliest, likely = now, latest } = signal;
  if (colour !== sent?.colour || stage !== sent.stage || waitsForBus !== sent.waitsForBus) return true;
  if ((earliest === latest) !== (sent.earliest === sent.latest)) return true;
  const expected = sent.likely ?? now;
  return expected < now || Math.abs(likely - expected) >= NOTABLE_REVISION;
}
