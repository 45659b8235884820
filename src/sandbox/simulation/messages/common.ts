import type { Message } from "../../../its/message.js";

/** A controller counts in tenths of a second. */
export const TENTH_MS = 100;

const MESSAGE_IDS = { DENM: 1, CAM: 2, SPATEM: 4, MAPEM: 5, SREM: 9, SSEM: 10 } as const;

/** How the messages name an intersection. */
export interface Identity {
  /** The road authority. */
  region: number;
  id: number;
}

/** Version 1, as all Dutch traffic is. */
export function header(type: keyof typeof MESSAGE_IDS, stationId: number): Message["header"] {
  return { protocolVersion: 1, messageId: MESSAGE_IDS[type], stationId };
}

export function stationOf({ region, id }: Identity): number {
  return region * 0x10000 + id;
}

/** A BIT STRING of two bytes, in hex, with the given bits set. Bit 0 is the leftmost. */
export function bits16(positions: readonly number[]): string {
  const value = positions.reduce((bits, position) => bits | (0x8000 >>> position), 0);
  return value.toString(16).padStart(4, "0");
}

/** A sequence number has seven bits, and starts again at 0. */
export const MESSAGE_COUNT_WRAP = 128;
