export const MESSAGE_TYPES = ["SPATEM", "MAPEM", "SREM", "SSEM", "CAM", "DENM", "IVIM", "UNKNOWN"] as const;
export type MessageType = (typeof MESSAGE_TYPES)[number];
