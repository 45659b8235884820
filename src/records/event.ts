import type { MessageType } from "../its/message-type.js";

/** Something that happened to the stream itself. `time` is ISO 8601; `from` and `until` are UTC milliseconds. */
export type StreamEvent =
  | { time: string; event: "connected"; tlcs: string[]; session?: string }
  | { time: string; event: "disconnected"; tlcs: string[]; reason: string }
  | { time: string; event: "gap"; tlcs: string[]; from: number; until: number; reason: string }
  | { time: string; event: "behind"; tlcs: string[]; bufferedBytes: number; stalledMs?: number; clockStepMs?: number }
  | { time: string; event: "scope"; added: string[]; removed: string[] }
  | { time: string; event: "capture"; version: number; tlcs: string[]; types?: MessageType[] }
  | { time: string; event: "tick" };

/** The reason of a `disconnected` that ends a run in good order. Captures hold it, so it may not change. */
export const CLOSED_BY_US = "closed by the client";

/** The reason of the `disconnected` that a reader of a growing folder adds when the recorder stops writing. */
export const RECORDER_STOPPED = "the recorder has stopped";

/** Lines of a capture that are no further apart than this follow on from each other, also across two files. */
export const LONGEST_UNBROKEN_MS = 5000;

export function isoTime(time: number): string {
  return new Date(time).toISOString();
}

/** Says only that we were still listening at this time. */
export function tickAt(time: number): StreamEvent {
  return { time: isoTime(time), event: "tick" };
}
