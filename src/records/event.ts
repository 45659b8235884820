/** Something that happened to the stream itself. `time` is ISO 8601; `from` and `until` are UTC milliseconds. */
export type StreamEvent =
  | { time: string; event: "connected"; tlcs: string[]; session?: string }
  | { time: string; event: "disconnected"; tlcs: string[]; reason: string }
  | { time: string; event: "gap"; tlcs: string[]; from: number; until: number; reason: string }
  | { time: string; event: "behind"; tlcs: string[]; bufferedBytes: number }
  | { time: string; event: "scope"; added: string[]; removed: string[] }
  | { time: string; event: "capture"; version: number; tlcs: string[] };

/** The reason of a `disconnected` that ends a run in good order. Captures hold it, so it may not change. */
export const CLOSED_BY_US = "closed by the client";
