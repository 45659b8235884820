import type { Edition, Field, Range, Shape, ShapeOf } from "./layout.js";

/** The region whose regional extensions we can decode. */
export const ADD_GRP_C = 3;

/** A count of this many items or more is sent in fragments of one to four times as many. */
export const FRAGMENT = 16384;

/** A NumericString character is sent as its place in this text. */
export const NUMERIC_ALPHABET = " 0123456789";

export const LATER_VALUE_PREFIX = "extension-";

/** The number of bits needed for `count` different values. */
export function widthFor(count: number): number {
  let width = 0;
  while (2 ** width < count) width++;
  return width;
}

export function widthOf({ min, max }: Range): number {
  return widthFor(max - min + 1);
}

export function isFixed({ min, max, extensible }: Range): boolean {
  return min === max && !extensible;
}

/**
 * The layouts that an AddGrpC extension may have, likeliest first. A message of version 1 does not say which one it
 * uses.
 */
export function regionalReadings({ current, early }: ShapeOf<"regional">, edition: Edition): Shape[] {
  return (edition === "current" ? [current] : [early, current]).filter((shape) => shape !== undefined);
}

/** The fields that the JSON of a sequence may have. */
export function allFields({ fields, additions }: ShapeOf<"sequence">): Field[] {
  return [...fields, ...additions.flatMap((addition) => addition.group ?? addition)];
}

export function describeRange({ min, max }: Range): string {
  return min === max ? `${min}` : `${min} to ${max}`;
}
