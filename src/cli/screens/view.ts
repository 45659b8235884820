import type { ChalkInstance } from "chalk";

/** What a picture is drawn for. In a pipe the height is infinite. */
export interface Frame {
  width: number;
  height: number;
  color: ChalkInstance;
  /** The time of the stream, which for a capture is in the past. */
  now: number;
  /** How the stream is doing, for the corner of the screen. */
  status: string;
}

export interface Snapshot {
  document: object;
  /** What CSV lists, and `--quiet` by their `tlc`. */
  rows: readonly { tlc: string }[];
}

/** A picture of the analysis. */
export interface View {
  draw(frame: Frame): string[];
  /** The bottom line: the keys, or what is being typed. */
  footer(color: ChalkInstance): string;
  /** `key` is a character, or a name such as `up`. Returns whether it had a use for it. */
  press(key: string): boolean;
  snapshot(now: number): Snapshot;
}
