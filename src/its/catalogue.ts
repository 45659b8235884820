import { CAM } from "./layouts/cam.js";
import { DENM } from "./layouts/denm.js";
import { IVIM } from "./layouts/ivim.js";
import { MAPEM } from "./layouts/mapem.js";
import { SREM, SSEM } from "./layouts/priority.js";
import { SPATEM } from "./layouts/spatem.js";
import type { Edition, Infer, Shape } from "./uper/layout.js";

/** The protocol version, the message id and the station id. */
export const HEADER_SIZE = 6;

interface Entry<Type = MessageType> {
  type: Type;
  id: number;
  layout: Shape;
  /** What version 1 may mean, likeliest first. */
  version1: readonly Edition[];
}

/** Every type of message that is decoded. To add one, write its layout and name it here. */
const LIST = [
  { type: "SPATEM", id: 4, layout: SPATEM, version1: ["early", "late"] },
  { type: "MAPEM", id: 5, layout: MAPEM, version1: ["early"] },
  { type: "SREM", id: 9, layout: SREM, version1: ["early"] },
  { type: "SSEM", id: 10, layout: SSEM, version1: ["early"] },
  { type: "CAM", id: 2, layout: CAM, version1: ["early"] },
  { type: "DENM", id: 1, layout: DENM, version1: ["early"] },
  { type: "IVIM", id: 6, layout: IVIM, version1: ["early"] },
] as const satisfies readonly Entry<string>[];

export const CATALOGUE: readonly Entry[] = LIST;

export const MESSAGE_TYPES = [...LIST.map(({ type }) => type), "UNKNOWN"] as const;
export type MessageType = (typeof MESSAGE_TYPES)[number];

/** A message in its JSON form. Narrow it by its body: `"spat" in message`, or `map`, `srm`, `ssm`, `cam`, `denm`, `ivi`. */
export type Message = Infer<(typeof LIST)[number]["layout"]>;

const BY_ID: (Entry | undefined)[] = [];
for (const entry of CATALOGUE) BY_ID[entry.id] = entry;

export function messageTypeOfId(id: number): MessageType {
  return BY_ID[id]?.type ?? "UNKNOWN";
}

export function hasLayout(type: MessageType): boolean {
  return type !== "UNKNOWN";
}

/** The first release gave an IVIM only as `payload`, and scripts read it there. */
export function keepsPayload(type: MessageType): boolean {
  return type === "IVIM";
}

/**
 * Makes a look-up of the readings of a message id and protocol version, which gives `undefined` where we have no
 * layout. Each is built when first asked for, so that a command pays only for the messages that it meets.
 */
export function readingsBy<Reading>(
  build: (layout: Shape, edition: Edition) => Reading,
): (id: number, version: number) => readonly Reading[] | undefined {
  const built: (Reading[] | undefined)[] = [];
  return (id, version) => {
    const entry = BY_ID[id];
    if (!entry || (version !== 1 && version !== 2)) return undefined;
    const { layout } = entry;
    const slot = id * 2 + version;
    built[slot] ??=
      version === 1 ? entry.version1.map((edition) => build(layout, edition)) : [build(layout, "current")];
    return built[slot];
  };
}
