export const NATIONAL_TLCS = 1236;
/** Ten SPATEMs a second from each. */
export const NATIONAL_RATE = 12_400;
export const DISTINCT_MESSAGES = 50_000;
