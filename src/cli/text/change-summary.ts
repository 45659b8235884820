import type { ChalkInstance } from "chalk";
import type { Change, GroupChange } from "../../analysis/changes.js";
import { statusBits } from "../../its/signals.js";
import { formatDuration } from "../../kit/values/duration.js";
import { printable } from "../../kit/values/text.js";
import { stateInWords } from "./signal-summary.js";
import { inWords } from "./vocabulary.js";

/** What changed, a phrase for each group: "24 green after 42.1s red". */
export function describeChange({ groups, statuses, hasSeveral }: Change, color: ChalkInstance): string[] {
  const place = (intersection: string): string => (hasSeveral ? `[${intersection}] ` : "");
  return [
    ...statuses.map(({ intersection, from, to }) => place(intersection) + describeStatus(from, to)),
    ...groups.map((each) => `${place(each.intersection)}${printable(each.group)} ${describeGroup(each, color)}`),
  ];
}

function describeGroup({ from, to, lastedMs }: GroupChange, color: ChalkInstance): string {
  const now = stateInWords(to, color);
  if (from === undefined) return now;
  const before = stateInWords(from, color);
  const lasted = lastedMs === undefined ? "" : `${formatDuration(lastedMs)} `;
  if (now !== before) return `${now} after ${lasted}${before}`;
  const [isProtected, wasProtected] = [to, from].map((state) => state.startsWith("protected"));
  const kind = (isIt?: boolean): string => (isIt ? "protected" : "permissive");
  return `${kind(isProtected)} ${now} after ${lasted}${kind(wasProtected)}`;
}

function describeStatus(from: string, to: string): string {
  const words = (status: string): string => statusBits(status).map(inWords).join(", ") || "no flags";
  return `status: ${words(to)} (was ${words(from)})`;
}
