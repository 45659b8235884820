/** No source at hand confirms these bytes, so a client must name a message from its own header. */
export const PayloadType = { map: 0x00, spat: 0x01, denm: 0x02, ssm: 0x03, cam: 0x10, srm: 0x12 } as const;

/** A payload as it reaches the exchange. */
export interface Publication {
  tlc: string;
  from: "tlc" | "broker";
  payloadType: number;
  /** When its sender sent it, by the sender's clock. */
  origin: number;
  /** When the exchange received it. */
  published: number;
  payload: Uint8Array;
}

/** The first half of a message: its header still names its type, and its body runs out of bits. */
export function cutShort(payload: Uint8Array): Uint8Array {
  return payload.subarray(0, Math.ceil(payload.length / 2));
}
