import type { ChalkInstance } from "chalk";

/** The size and the moment for which a view is drawn. In a pipe the height is infinite. */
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
  /** The rows for CSV. `--quiet` prints the `tlc` of each. */
  rows: readonly { tlc: string }[];
}

/** One way to show the analysis, such as `top` or `signals`. */
export interface View {
  draw(frame: Frame): string[];
  /** The bottom line: the keys, or what is being typed. */
  footer(color: ChalkInstance): string;
  /** `key` is a character, or a name such as `up`. Returns whether the view used the key. */
  press(key: string): boolean;
  snapshot(now: number): Snapshot;
}
