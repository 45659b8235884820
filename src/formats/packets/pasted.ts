import { whicheverFits } from "./guess.js";
import type { Descent } from "./layer.js";
import { OUTER_LAYERS } from "./link.js";

export interface Unwrapped {
  /** The message, or the name of a J2735 message. */
  content: Buffer | string;
  /** What was around it, outermost first. */
  layers: string[];
}

/** The message in a packet that somebody copied from any of its layers onwards. */
export function unwrapPacket(bytes: Buffer): Unwrapped | undefined {
  const descent: Descent = { layers: [] };
  const content = whicheverFits(bytes, descent, OUTER_LAYERS);
  return content === undefined ? undefined : { content, layers: descent.layers };
}
