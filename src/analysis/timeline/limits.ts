/** The limits that the timeline itself needs, in milliseconds. */
export interface TimelineLimits {
  silence: number;
  /** After we have been behind, latency is measured again once messages are fresher than half of this. */
  latency: number;
}

/** Our own choices, not those of any authority. */
export const TIMELINE_LIMITS: TimelineLimits = { silence: 10_000, latency: 1000 };

/** A controller that repeats its SPATEM "every 10 s" takes a little longer. */
export const SILENCE_ALLOWANCE_MS = 500;

/** A vehicle that has been quiet for this long has gone without cancelling its request. */
export const ABANDONED_MS = 120_000;
