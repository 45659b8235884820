import type { BinSize } from "../../analysis/reports/bins.js";
import type { LogPeriodFlags } from "../input/log-period.js";
import type { TopologyFlags } from "../input/topology-flag.js";
import type { SourceFlags } from "../source/flags.js";

/** Long enough for most signal groups to go through a whole cycle. */
export const DEFAULT_DURATION_MS = 120_000;

/** The flags that all reports share. */
export interface ReportFlags extends SourceFlags, LogPeriodFlags, TopologyFlags {
  group?: string[];
  by?: BinSize;
  out?: string;
  html?: string;
  maxSilence?: number;
}
