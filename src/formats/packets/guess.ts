import { messageSize, startsAsMessage } from "../../its/message.js";
import { btp, commonHeader, geoNetworking, j2735Name, secured } from "./geonet.js";
import { type Descent, descend, J2735, type Layer } from "./layer.js";

/** How far into a packet a header is looked for, behind one that we do not know. */
const LONGEST_UNKNOWN_HEADER = 128;
/** A tail that is not all zeros counts as padding only from this size, and if it is nearly so. */
const SHORTEST_MIXED_PADDING = 16;

const bare: Layer = (bytes) => j2735Name(bytes) ?? bytes;

/**
 * Finds the message in bytes whose wrapping is unknown, by trying each layer. A try succeeds if the message decodes.
 * Inside a sound GeoNetworking header it need not, because the fault is then the sender's.
 */
export function whicheverFits(bytes: Buffer, descent: Descent, outer: readonly Layer[]): Buffer | string | undefined {
  const layers = [bare, geoNetworking, ...outer, secured, commonHeader, btp];
  const farthest = startsAsMessage(bytes) ? 0 : Math.min(LONGEST_UNKNOWN_HEADER, bytes.length);
  for (let skipped = 0; skipped <= farthest; skipped++) {
    // Behind an unknown header, only bytes that start as a message make the costly trial of all layers worthwhile.
    if (skipped === 1 && !mayHoldMessage(bytes)) break;
    for (const layer of layers) {
      const trial: Descent = { layers: [...descent.layers] };
      if (skipped > 0) trial.layers.push(`${skipped} unknown ${skipped === 1 ? "byte" : "bytes"}`);
      const found = descend(layer, bytes.subarray(skipped), trial);
      if (typeof found === "string") {
        if (found.startsWith(J2735) && skipped === 0) return found;
        continue;
      }
      const message = withoutPadding(found, trial);
      const isFramed = skipped === 0 && trial.layers.includes("GeoNetworking") && startsAsMessage(found);
      if (!message && !isFramed) continue;
      descent.layers = trial.layers;
      return message ?? found;
    }
  }
  return undefined;
}

function mayHoldMessage(bytes: Buffer): boolean {
  return bytes
    .subarray(0, 3 * LONGEST_UNKNOWN_HEADER)
    .some((byte, at) => (byte === 1 || byte === 2) && startsAsMessage(bytes.subarray(at)));
}

/** The message that the bytes start with, if it decodes and only padding follows it. */
export function withoutPadding(bytes: Buffer, descent: Descent): Buffer | undefined {
  const size = messageSize(bytes);
  if (size === undefined) return undefined;
  const tail = bytes.subarray(size);
  const others = tail.filter((byte) => byte !== 0).length;
  if (others > (tail.length < SHORTEST_MIXED_PADDING ? 0 : tail.length / 4)) return undefined;
  if (tail.length > 0) descent.layers.push(`${tail.length} ${tail.length === 1 ? "byte" : "bytes"} of padding`);
  return bytes.subarray(0, size);
}
