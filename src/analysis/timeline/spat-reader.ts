// Reads a SPATEM straight from its bits. It states the layout of its/layouts/spatem.ts a second time, for speed, and a
// property test holds the two together. It gives up on anything rare or faulty, and leaves that to the general decoder.
import { ABSENT, endsBefore, type Spat, type SpatGroup, type SpatIntersection } from "./spat.js";

const HEADER_BITS = 48;
const LAST_MINUTE = 527_040;
const LAST_MARK = 36_001;
const LONGEST_ZONE = 10_000;
const LARGEST_BYTES = 16_384;

/** The message is copied here. The room behind it lets a faulty one be read on up to the next check of the position. */
const stage = new Uint8Array(2 * LARGEST_BYTES);
const view = new DataView(stage.buffer);
let position = 0;
let size = 0;
let isSound = true;
let digest = 0;

/** Fills `into`, and returns whether it could. If it returns true, the general decoder reads the same values. */
export function readSpat(source: Uint8Array, from: number, until: number, into: Spat): boolean {
  const version = source[from];
  if ((version !== 1 && version !== 2) || until - from > LARGEST_BYTES) return false;
  stage.set(new Uint8Array(source.buffer, source.byteOffset + from, until - from));
  position = HEADER_BITS;
  size = (until - from) * 8;
  isSound = true;

  const present = options(3);
  into.minute = present & 4 ? upTo(LAST_MINUTE, 20) : ABSENT;
  if (present & 2) name();
  into.intersectionCount = bits(5) + 1;
  for (let index = 0; index < into.intersectionCount && isSound; index++) intersection(into.intersection(index));
  if (present & 1) regionals();
  const padding = size - position;
  return isSound && padding >= 0 && padding < 8 && (padding === 0 || bits(padding) === 0);
}

function intersection(into: SpatIntersection): void {
  const present = options(6);
  digest = 0;
  if (present & 32) name();
  into.region = bits(1) ? bits(16) : ABSENT;
  into.id = bits(16);
  into.revision = bits(7);
  into.status = bits(16);
  into.minute = present & 16 ? upTo(LAST_MINUTE, 20) : ABSENT;
  into.secondAt = present & 8 ? position : ABSENT;
  into.second = present & 8 ? bits(16) : ABSENT;
  if (present & 4) mix(8 * (bits(4) + 1));
  into.words = digest;
  const count = upTo(254, 8) + 1;
  into.groupCount = count;
  for (let index = 0; index < count && isSound; index++) movement(into.group(index));
  if (present & 2) maneuvers();
  if (present & 1) regionals();
}

function movement(into: SpatGroup): void {
  const present = options(3);
  digest = 0;
  if (present & 4) name();
  const head = bits(12);
  into.id = head >>> 4;
  let end = event(into);
  into.words = digest;
  into.hasUnorderedEvents = false;
  for (let left = head & 15; left > 0; left--) {
    const next = event(undefined);
    if (endsBefore(next, end)) into.hasUnorderedEvents = true;
    end = next;
  }
  if (present & 2) maneuvers();
  if (present & 1) regionals();
  if (position > size) isSound = false;
}

/** Returns its `minEndTime`. */
function event(into: SpatGroup | undefined): number {
  // The extension bit, three bits for the optional fields, and the state.
  const head = bits(8);
  if (head & 0x80 || (head & 15) > 9) isSound = false;
  const hasTiming = (head & 0x40) !== 0;
  const present = hasTiming ? bits(5) : 0;
  const startTime = present & 16 ? upTo(LAST_MARK, 16) : ABSENT;
  const earliest = hasTiming ? upTo(LAST_MARK, 16) : ABSENT;
  const latest = present & 8 ? upTo(LAST_MARK, 16) : ABSENT;
  const likely = present & 4 ? upTo(LAST_MARK, 16) : ABSENT;
  const confidence = present & 2 ? bits(4) : ABSENT;
  if (present & 1) upTo(LAST_MARK, 16);
  if (head & 0x20) speeds();
  if (head & 0x10) regionals();
  if (!into) return earliest;
  into.state = head & 15;
  into.start = startTime;
  into.earliest = earliest;
  into.latest = latest;
  into.likely = likely;
  into.confidence = confidence;
  return earliest;
}

function speeds(): void {
  const kept = digest;
  for (let left = bits(4) + 1; left > 0; left--) {
    const present = options(5);
    upTo(3, 3);
    if (present & 16) upTo(500, 9);
    // In version 1 the width of `confidence` depends on the edition, which only trying each can tell.
    if (present & 8 && stage[0] === 1) isSound = false;
    if (present & 8) position += 3;
    if (present & 4) upTo(LONGEST_ZONE, 14);
    if (present & 2) position += 8;
    if (present & 1) regionals();
  }
  digest = kept;
}

function maneuvers(): void {
  for (let left = bits(4) + 1; left > 0; left--) {
    const present = options(5);
    position += 8;
    if (present & 16) upTo(LONGEST_ZONE, 14);
    if (present & 8) upTo(LONGEST_ZONE, 14);
    if (present & 4) position++;
    if (present & 2) position++;
    if (present & 1) regionals();
  }
}

function regionals(): void {
  for (let left = bits(2) + 1; left > 0 && position <= size; left--) {
    mix(8);
    mix(8 * upTo(127, 8));
  }
}

function name(): void {
  mix(7 * (upTo(62, 6) + 1));
}

/** The bits that say which optional fields of an extensible sequence are present. */
function options(count: number): number {
  return upTo((1 << count) - 1, count + 1);
}

/** Passes over `width` bits, and mixes them into the digest. The digest stays a small positive integer. */
function mix(width: number): void {
  for (let left = width; left > 0; left -= 24) {
    digest = Math.imul(digest ^ width, 0x9e3779b1) ^ bits(Math.min(left, 24));
    digest = (digest ^ (digest >>> 15)) & 0x3fffffff;
  }
}

function upTo(most: number, width: number): number {
  const value = bits(width);
  if (value > most) isSound = false;
  return value;
}

/** The next 1 to 25 bits. */
function bits(width: number): number {
  const value = (view.getInt32(position >>> 3) << (position & 7)) >>> (32 - width);
  position += width;
  return value;
}
