import type { ReadOptions } from "../formats/read.js";
import { isoTime } from "../records/event.js";

/** A `StandIn` is given at most this often. */
export const STAND_IN_MS = 100;

/** What a reader of one file must give. It may give more, since `excerpt` makes the exact cut. */
export interface View {
  from: number;
  until: number;
  /** Absent if the records of every TLC are wanted. */
  isSelected?(tlc: string): boolean;
  /** Also give the events and MAPEMs that precede the period, and the events that follow it closely. */
  withContext: boolean;
  /** Give a `StandIn` for records that are left out. */
  withStandIns: boolean;
  options: ReadOptions;
}

/** Events this long after a period can still tell that a connection was dead within it. */
export const AFTERMATH_MS = 60_000;

export function wholeView(options: ReadOptions): View {
  return { from: -Infinity, until: Infinity, withContext: false, withStandIns: false, options };
}

/** The view that gives only events and MAPEMs. */
export function contextView(options: ReadOptions, isSelected?: View["isSelected"]): View {
  return { from: Infinity, until: Infinity, isSelected, withContext: true, withStandIns: false, options };
}

/** Shows that the recorder was receiving at a time whose records were skipped. An analysis sees it as a tick. */
export class StandIn {
  readonly time: string;
  readonly event = "tick";

  constructor(time: number) {
    this.time = isoTime(time);
  }
}
