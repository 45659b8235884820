import { availability } from "./availability.js";
import { predictions } from "./predictions.js";
import { priority } from "./priority.js";
import type { Report } from "./report.js";
import { signals } from "./signals.js";

/** The subcommands of `tlex report`. To add one, write its file and name it here. */
export const REPORTS: readonly Report[] = [availability, signals, predictions, priority];
