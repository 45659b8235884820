export interface Limits {
  keepAliveTimeoutMs: number;
  listenerExpiryMs: number;
  timestampsIntervalMs: number;
  clockDiffLimitMs: number;
  clockDiffWindowMs: number;
  /** Payloads a second. */
  payloadRateLimit: number;
  payloadRateWindowMs: number;
  /** Kilobytes (1,000 bytes) of payload a second. */
  payloadThroughputLimit: number;
  payloadThroughputWindowMs: number;
  /** How long an ended session still holds its TLCs. */
  releaseDelayMs: number;
  /** How much may wait for a client that does not read, before it is cut. */
  backlogBytes: number;
}

/** The values of the specification's examples. The keep-alive timeout is longer, because the vendor's clients need that. */
export const DEFAULT_LIMITS: Limits = {
  keepAliveTimeoutMs: 10_000,
  listenerExpiryMs: 5_000,
  timestampsIntervalMs: 15_000,
  clockDiffLimitMs: 3_000,
  clockDiffWindowMs: 60_000,
  payloadRateLimit: 1_200,
  payloadRateWindowMs: 5_000,
  payloadThroughputLimit: 120,
  payloadThroughputWindowMs: 5_000,
  releaseDelayMs: 0,
  backlogBytes: 16 * 1024 * 1024,
};
