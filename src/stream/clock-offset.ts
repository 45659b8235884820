import { formatDuration } from "../kit/values/duration.js";

/** Warns when our clock's offset passes half of the session's limit, and again only after it has been small. */
export function clockOffsetJudge(warn: (text: string) => void): (offsetMs: number, limitMs: number) => void {
  let hasWarned = false;
  return (offsetMs, limitMs) => {
    const share = Math.abs(offsetMs) / limitMs;
    if (share < 0.25) hasWarned = false;
    if (share <= 0.5 || hasWarned) return;
    hasWarned = true;
    const offset = `${formatDuration(Math.abs(offsetMs))} ${offsetMs > 0 ? "ahead of" : "behind"}`;
    warn(
      `This machine's clock is about ${offset} the service's, which ends sessions beyond ${formatDuration(limitMs)}. Synchronise it with NTP.`,
    );
  };
}
