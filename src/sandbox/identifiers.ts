const FIRST = ["NLZH0023", "NLZH0024", "NLZH0025"];

export const DEFAULT_TLC_COUNT = FIRST.length;

/** The first half of a Dutch identifier. All but the first are made up. */
const ROAD_AUTHORITIES = ["7919", "7a15", "7b0c", "7c4e", "79e0", "7d32", "7a8f", "7e61"];

/** Controllers are numbered in tens, and the number is the second half of the identifier. */
const STEP = 10;
const MAX_TLCS = FIRST.length + ROAD_AUTHORITIES.length * Math.floor(0xffff / STEP);

/** The specification's three TLCs, then identifiers as the Dutch registry has them. A longer list extends a shorter. */
export function tlcIdentifiers(count: number): string[] {
  if (!Number.isInteger(count) || count < 0 || count > MAX_TLCS) {
    throw new RangeError(`the sandbox holds 0 to ${MAX_TLCS} TLCs, not ${count}`);
  }
  const identifiers = [...FIRST];
  for (let number = STEP; identifiers.length < count; number += STEP) {
    identifiers.push(...ROAD_AUTHORITIES.map((authority) => authority + number.toString(16).padStart(4, "0")));
  }
  return identifiers.slice(0, count);
}
