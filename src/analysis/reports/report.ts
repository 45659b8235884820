import type { MessageType } from "../../its/message-type.js";
import type { Observer } from "../timeline/facts.js";
import type { Tlc } from "../timeline/tlc.js";
import type { BinSize, Period } from "./bins.js";
import type { Sheet } from "./sheet.js";

/** What every report is told, beside the values of its own flags. */
export interface ReportOptions {
  by?: BinSize;
  /** Tests a signal group's name against `--group`. */
  isGroup?(name: string): boolean;
  /** Whether to keep what the drawings of the HTML page need. */
  isDrawn?: boolean;
}

/** One run of a report. */
export interface Collector {
  observe(tlc: Tlc): Observer;
  /**
   * The rows to print, followed by any that only the HTML page uses. `lacking` names the needed messages that the file
   * turned out not to hold at all, so that their absence says nothing about a TLC.
   */
  sheets(period: Period, lacking?: readonly MessageType[]): Sheet[];
  /** When the filters leave no rows, a sentence that names the values that were seen. */
  hint?(): string | undefined;
}

export interface ReportFlag {
  /** Such as `--states`. One with a value, such as `--line <line>`, takes a comma-separated list. */
  usage: string;
  description: string;
  /** It lists single events, which have no bins. */
  excludesBins?: boolean;
}

/** A report: its command, and how it folds the timeline's facts into rows. */
export interface Report<Flags = object> {
  name: string;
  summary: string;
  details: string;
  examples: readonly string[];
  /** Without these messages its rows would be wrong. */
  needs: readonly MessageType[];
  /** Whether it takes `--group`. */
  hasGroups: boolean;
  /** Whether it reads the service's session logs when it is given neither captures nor a duration. */
  readsLogs?: boolean;
  flags: readonly ReportFlag[];
  create(options: ReportOptions & Flags): Collector;
}
