import type { Fragments } from "./fragments.js";

/** What is learnt on the way into one packet. */
export interface Descent {
  /** The names of the layers that were passed, outermost first. */
  layers: string[];
  /** The parts of IP packets that have come so far. */
  fragments?: Fragments;
}

/** Goes into a packet from one protocol's header. Gives the message inside, or else a few words for what the packet is. */
export type Layer = (bytes: Buffer, descent: Descent) => Buffer | string;

export const SIGNED = "a signature";
export const J2735 = "SAE J2735";
export const MALFORMED = "malformed";

/** Runs a layer. Layers read their headers without checking the size, so a read past the end is caught here. */
export function descend(layer: Layer, bytes: Buffer, descent: Descent): Buffer | string {
  try {
    return layer(bytes, descent);
  } catch (error) {
    if (error instanceof RangeError) return MALFORMED;
    throw error;
  }
}
