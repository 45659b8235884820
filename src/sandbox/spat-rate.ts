/** When a simulated controller sends a SPATEM: ten times a second, or on each change with a repeat every 10 s. */
export const SPAT_RATES = ["10hz", "on-change"] as const;

export type SpatRate = (typeof SPAT_RATES)[number];
