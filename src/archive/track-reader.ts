import { existsSync } from "node:fs";
import { captureAt } from "../formats/capture/line.js";
import { type Batch, isRecord, timeOf } from "../records/batch.js";
import { LONGEST_UNBROKEN_MS } from "../records/event.js";
import { receivedAt } from "./known-maps.js";
import { mapsBefore } from "./maps-before.js";
import { keptMapsPathOf } from "./names.js";
import type { Part } from "./part.js";
import { PartReader } from "./part-reader.js";
import type { Track } from "./tracks.js";
import { AFTERMATH_MS, type View } from "./view.js";

/** The search of earlier captures for MAPEMs gives up after this much, which takes about ten seconds. */
const MOST_BYTES_FOR_MAPS = 1024 ** 3;

export function isInView({ from, until, isSideline }: Part, view: View): boolean {
  if (!view.withContext) return until >= view.from && from < view.until + LONGEST_UNBROKEN_MS;
  // A file of MAPEMs may end long before the period that needs them.
  return (isSideline || until >= view.from - LONGEST_UNBROKEN_MS) && from < view.until + AFTERMATH_MS;
}

/**
 * Reads the files of one recorder in turn. For a view with context, each file starts with a `capture` event, the first
 * is given the MAPEMs of the files that were skipped, and a `capture` with no TLCs marks where the recording broke off.
 */
export class TrackReader {
  /** The time of the latest item. */
  lastTime: number | undefined;
  #position = 0;
  #reader: PartReader | undefined;
  #isOpened = false;
  #followsOn = false;

  constructor(
    readonly track: Track,
    private readonly isNeeded: (part: Part) => boolean,
  ) {}

  /** Gives what has not been read yet. With `isGrowing`, the last file stays open for the next call. */
  async *read(view: View, isGrowing = false): AsyncGenerator<Batch> {
    for (let part = this.track[this.#position]; part; part = this.track[++this.#position]) {
      const staysOpen = isGrowing && !part.next;
      if (!this.#reader) {
        this.#reader = new PartReader(part);
        this.#isOpened = false;
        if (!this.isNeeded(part)) this.#reader.skip();
      }
      if (staysOpen || this.#isOpened || this.isNeeded(part)) yield* this.#readPart(this.#reader, view, staysOpen);
      if (staysOpen || view.options.signal?.aborted) return;
      this.#reader.close();
      this.#reader = undefined;
      const end = Math.max(this.lastTime ?? -Infinity, Number.isFinite(part.until) ? part.until : -Infinity);
      const breaksOff = part.next !== undefined && part.next.start - end > LONGEST_UNBROKEN_MS;
      this.#followsOn = this.#isOpened && !breaksOff;
      if (breaksOff && this.#isOpened && view.withContext) yield this.ending();
    }
  }

  /** Tells that this recorder's TLCs are no longer recorded. */
  ending(): Batch {
    return this.lastTime === undefined || this.track[0]?.isSideline ? [] : [captureAt(this.lastTime, [])];
  }

  close(): void {
    this.#reader?.close();
  }

  async *#readPart(reader: PartReader, view: View, isGrowing: boolean): AsyncGenerator<Batch> {
    for await (const batch of reader.read(view, isGrowing)) {
      const last = batch.at(-1);
      if (!last) continue;
      const isFirst = !this.#isOpened;
      this.#isOpened = true;
      this.lastTime = timeOf(last) ?? this.lastTime;
      yield isFirst && view.withContext ? await this.#opened(reader.part, batch, view) : batch;
    }
  }

  async #opened(part: Part, batch: Batch, { from, isSelected = () => true, options }: View): Promise<Batch> {
    const [first] = batch;
    const time = first && timeOf(first);
    if (!first || time === undefined || part.isSideline) return batch;
    const header = !isRecord(first) && first.event === "capture" ? first : undefined;
    // If pruning was interrupted, the files before this one have lost the maps that were kept for it.
    const hasMaps = this.#followsOn && !existsSync(keptMapsPathOf(part.path));
    const tlcs = hasMaps ? [] : (header?.tlcs ?? (part.isOurs ? part.tlcs : []));
    const maps = await mapsBefore(part, tlcs.filter(isSelected), options, MOST_BYTES_FOR_MAPS);
    const timed = time < from ? maps : maps.map((map) => receivedAt(map, time));
    return [header ?? captureAt(time, []), ...timed, ...batch.slice(header ? 1 : 0)];
  }
}
