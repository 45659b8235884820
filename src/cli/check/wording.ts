import type { RequestSummary } from "../../analysis/timeline/requests.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatCount } from "../../kit/values/text.js";

export function describeRequests({ count, answered, grantedShare, answerMs }: RequestSummary): string {
  if (count === 0) return "none so far";
  const parts = [`${formatCount(answered)} of ${formatCount(count)} answered`];
  if (answerMs) parts.push(`median ${formatDuration(answerMs.median)}`);
  if (grantedShare !== undefined) parts.push(`${formatShare(grantedShare)} granted`);
  return parts.join(", ");
}

export function formatShare(share: number): string {
  return `${Math.round(share * 100)}%`;
}

/** A duration, or a dash where there is none. */
export function formatMeasure(ms: number | undefined): string {
  return ms === undefined ? "-" : formatDuration(ms);
}
