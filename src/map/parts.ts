// Which MAPEMs of a TLC are in force together. A new MAPEM replaces the old; only parts (`layerID`) are joined.
import { decodeMessage, type IntersectionGeometry, type IntersectionReferenceId, type Mapem } from "../its/message.js";
import { isSameIntersection } from "./intersection.js";

/** Past this many MAPEMs in force for one TLC, the oldest is forgotten. */
const MOST_PARTS = 32;

/** One MAPEM. It is kept as bytes, which take a twentieth of the memory of the decoded message. */
export interface Part {
  readonly bytes: Uint8Array;
  readonly layerId: number | undefined;
  readonly holds: readonly { id: IntersectionReferenceId; revision: number }[];
}

export function partOf(bytes: Uint8Array, { map }: Mapem): Part {
  const holds = (map.intersections ?? []).map(({ id, revision }) => ({ id, revision }));
  return { bytes: Uint8Array.from(bytes), layerId: map.layerID, holds };
}

export function decodeMapem(bytes: Uint8Array): Mapem {
  const message = decodeMessage(bytes);
  if (!("map" in message)) throw new TypeError("The message is not a MAPEM");
  return message;
}

export function geometriesOf({ bytes }: Part): IntersectionGeometry[] {
  return decodeMapem(bytes).map.intersections ?? [];
}

export function inLayerOrder(parts: readonly Part[]): Part[] {
  return parts.toSorted((a, b) => (a.layerId ?? 0) - (b.layerId ?? 0));
}

/** The parts that are in force after `added` has arrived, with `added` last. */
export function withPart(parts: readonly Part[], added: Part): Part[] {
  return [...parts.filter((part) => !replaces(added, part)), added].slice(-MOST_PARTS);
}

function replaces(added: Part, old: Part): boolean {
  const areLayers =
    added.layerId !== undefined &&
    old.layerId !== undefined &&
    added.layerId !== old.layerId &&
    announcedParts(added) === announcedParts(old);
  return added.holds.some(({ id, revision }) =>
    old.holds.some((held) => isSameIntersection(held.id, id) && !(areLayers && held.revision === revision)),
  );
}

/** In Europe the tens of `layerID` give the number of parts and the units count them: 21 and 22, or 31 to 33. */
function announcedParts({ layerId = 0 }: Part): number | undefined {
  const [total, index] = [Math.floor(layerId / 10), layerId % 10];
  return index >= 1 && index <= total ? total : undefined;
}

/** Whether all announced parts are present. It is `undefined` when a `layerID` does not say how many there are. */
export function areWhole(parts: readonly Part[]): boolean | undefined {
  const layers = parts.filter(({ layerId }) => layerId !== undefined);
  const isLacking = layers.some((part) => {
    const total = announcedParts(part);
    const present = new Set(layers.filter((other) => announcedParts(other) === total).map(({ layerId }) => layerId));
    return total !== undefined && present.size < total;
  });
  if (isLacking) return false;
  return layers.every((part) => announcedParts(part) !== undefined) ? true : undefined;
}
