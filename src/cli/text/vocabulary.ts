/** A name from a standard as words: "publicTransport" gives "public transport". */
export function inWords(name: string): string {
  return name.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`);
}

/** The common data dictionary's station types. */
export const STATION_TYPES: Readonly<Record<number, string>> = {
  1: "pedestrian",
  2: "cyclist",
  3: "moped",
  4: "motorcycle",
  5: "car",
  6: "bus",
  7: "light truck",
  8: "heavy truck",
  9: "trailer",
  10: "special vehicle",
  11: "tram",
  15: "roadside unit",
};

/** The common data dictionary's cause codes. */
export const CAUSES: Readonly<Record<number, string>> = {
  1: "heavy traffic",
  2: "accident",
  3: "roadworks",
  5: "road impassable",
  6: "slippery road",
  7: "aquaplaning",
  9: "bad road surface",
  10: "obstacle on the road",
  11: "animal on the road",
  12: "people on the road",
  14: "wrong-way driver",
  15: "rescue work",
  17: "extreme weather",
  18: "poor visibility",
  19: "heavy precipitation",
  26: "slow vehicle",
  27: "dangerous end of queue",
  91: "broken-down vehicle",
  92: "crashed vehicle",
  93: "driver unwell",
  94: "stationary vehicle",
  95: "emergency vehicle approaching",
  96: "dangerous curve",
  97: "collision risk",
  98: "signal violation",
  99: "dangerous situation",
};
