import { type Batch, type Item, isRecord, timeOf } from "../records/batch.js";
import type { StreamEvent } from "../records/event.js";
import { Surroundings } from "./surroundings.js";
import { StandIn } from "./view.js";

export interface Excerpt {
  from?: number;
  until?: number;
  /** Counted from the first item in the period. */
  durationMs?: number;
  /** Ends at the first stretch this long with no record. */
  idleMs?: number;
  /** Absent if every TLC is wanted. A record that names no TLC is wanted only then. */
  isSelected?(tlc: string): boolean;
  /** Add the events and MAPEMs that an analysis needs in the place of what is left out. */
  forAnalysis?: boolean;
}

/** Cuts a period and some TLCs out of recorded batches. Its limits are in the recording's time, however fast it is read. */
export async function* excerpt(batches: AsyncIterable<Batch>, options: Excerpt): AsyncGenerator<Batch> {
  const { from = -Infinity, until = Infinity, durationMs = Infinity, idleMs = Infinity, isSelected } = options;
  const surroundings = options.forAnalysis ? new Surroundings(from) : undefined;
  const select = (item: Item): Item | undefined => {
    if (isRecord(item)) return !isSelected || (item.tlc !== null && isSelected(item.tlc)) ? item : undefined;
    if (item instanceof StandIn) return undefined;
    return isSelected ? narrowed(item, isSelected) : item;
  };
  let first: number | undefined;
  let lastRecord: number | undefined;
  for await (const batch of batches) {
    const kept: Item[] = [];
    for (const item of batch) {
      const time = timeOf(item);
      const wanted = select(item);
      if (time !== undefined) {
        if (time < from) surroundings?.before(item, wanted);
        if (time >= until) surroundings?.after(item, wanted, until, kept);
        // A file of another program may step back in time, so only its reader knows when the period is over.
        if (time < from || time >= until) continue;
        first ??= time;
        const end = Math.min(first + durationMs, (lastRecord ?? first) + idleMs + 1);
        if (time >= end) {
          surroundings?.after(item, wanted, end, kept);
          return yield kept;
        }
        surroundings?.within(item, wanted, time, kept);
        if (wanted && isRecord(wanted)) lastRecord = time;
      }
      if (wanted) kept.push(wanted);
    }
    if (kept.length > 0) yield kept;
  }
  if (surroundings?.losses.length) yield surroundings.losses;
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
