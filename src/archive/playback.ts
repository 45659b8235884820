import { type Batch, type Item, isRecord, timeOf } from "../records/batch.js";
import type { StreamEvent } from "../records/event.js";
import { Surroundings } from "./surroundings.js";

export interface Excerpt {
  from?: number;
  until?: number;
  /** Counted from the first item in the period. */
  durationMs?: number;
  /** Ends at the first stretch this long with no record. */
  idleMs?: number;
  isSelected(tlc: string): boolean;
  /** Whether a record that names no TLC is wanted. */
  takesNameless: boolean;
  /** Add the events and MAPEMs that an analysis needs in the place of what is left out. */
  forAnalysis?: boolean;
}

/** Part of a capture. Its time limits are in the capture's own time, however fast it is read. */
export async function* excerpt(batches: AsyncIterable<Batch>, options: Excerpt): AsyncGenerator<Batch> {
  const { from = -Infinity, until = Infinity, durationMs = Infinity, idleMs = Infinity } = options;
  const isSelected = remembering(options.isSelected);
  const surroundings = options.forAnalysis ? new Surroundings(from) : undefined;
  const select = (item: Item): Item | undefined => {
    if (!isRecord(item)) return narrowed(item, isSelected);
    return (item.tlc === null ? options.takesNameless : isSelected(item.tlc)) ? item : undefined;
  };
  let first: number | undefined;
  let lastRecord: number | undefined;
  for await (const batch of batches) {
    const kept: Item[] = [];
    for (const item of batch) {
      const [time, wanted] = [timeOf(item), select(item)];
      if (time !== undefined) {
        if (time < from) surroundings?.before(wanted, time);
        if (time >= until) surroundings?.after(item, wanted, until, kept);
        // Files of several machines overlap in time, so the end of the period is no reason to stop reading.
        if (time < from || time >= until) continue;
        first ??= time;
        const end = Math.min(first + durationMs, (lastRecord ?? first) + idleMs + 1);
        if (time >= end) {
          surroundings?.after(item, wanted, end, kept);
          return yield kept;
        }
        surroundings?.within(wanted, time, kept);
        if (wanted && isRecord(wanted)) lastRecord = time;
      }
      if (wanted) kept.push(wanted);
    }
    if (kept.length > 0) yield kept;
  }
}

function remembering(test: (tlc: string) => boolean): (tlc: string) => boolean {
  const known = new Map<string, boolean>();
  return (tlc) => {
    if (known.size > 100_000) known.clear();
    const result = known.get(tlc) ?? test(tlc);
    known.set(tlc, result);
    return result;
  };
}

/** The event for the selected TLCs alone, or nothing if it was only about others. */
function narrowed(event: StreamEvent, isSelected: (tlc: string) => boolean): StreamEvent | undefined {
  if (event.event === "tick") return event;
  if (event.event === "scope") {
    const [added, removed] = [event.added.filter(isSelected), event.removed.filter(isSelected)];
    return added.length + removed.length > 0 ? { ...event, added, removed } : undefined;
  }
  const tlcs = event.tlcs.filter(isSelected);
  return tlcs.length > 0 || event.tlcs.length === 0 || event.event === "capture" ? { ...event, tlcs } : undefined;
}
