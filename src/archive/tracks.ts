import { dirname } from "node:path";
import { LONGEST_UNBROKEN_MS } from "../records/event.js";
import { isKeptMapsPath } from "./names.js";
import type { Part } from "./part.js";

/** The files of one recorder, which are read one after the other. Different tracks are merged by time. */
export type Track = Part[];

/** Sorts files into tracks by the TLCs that they share. */
export class Tracks {
  readonly all: Track[] = [];
  readonly #byTlc = new Map<string, Track>();

  /** Sets each part's `previous` and `next`, for callers that need no tracks. */
  static link(parts: readonly Part[]): void {
    new Tracks(parts);
  }

  /**
   * With `keepsTlcsWhole`, files that have a TLC in common go in one track even if they overlap in time. An analysis
   * needs that, because it would take two interleaved recordings of a TLC for one that jumps between states.
   */
  constructor(
    parts: readonly Part[],
    private readonly keepsTlcsWhole = true,
  ) {
    for (const part of parts) if (!isKeptMapsPath(part.path)) this.add(part);
  }

  /** Parts are added in the order in which they start. */
  add(part: Part): void {
    if (part.isSideline) return void this.all.push([part]);
    const track = this.#trackFor(part) ?? [];
    part.previous = track.at(-1);
    if (part.previous) part.previous.next = part;
    else this.all.push(track);
    track.push(part);
    for (const tlc of part.tlcs) this.#byTlc.set(tlc, track);
  }

  #trackFor(part: Part): Track | undefined {
    const sharing = [...new Set(part.tlcs.flatMap((tlc) => (this.#byTlc.has(tlc) ? [this.#byTlc.get(tlc)] : [])))];
    for (const track of sharing) {
      const last = track?.at(-1);
      if (last && isEndedBy(last, part)) last.until = part.start;
      if (last && last.until <= part.start + LONGEST_UNBROKEN_MS) return track;
    }
    return this.keepsTlcsWhole ? sharing[0] : undefined;
  }
}

/** The last line of a file that was gzipped again in one piece is slow to reach, so the next file's start is its end. */
function isEndedBy(last: Part, next: Part): boolean {
  const isOpenEnded = last.kind === "journal" && last.until === Infinity && last.from !== -Infinity;
  const followsOn = Boolean(next.opensWith?.length) || (last.isOurs && next.isOurs);
  return isOpenEnded && followsOn && next.start > last.start && dirname(last.path) === dirname(next.path);
}
