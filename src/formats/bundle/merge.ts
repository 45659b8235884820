import { type Batch, type Item, timeOf } from "../../records/batch.js";

/** Memory grows with the files that are open at once, so a bundle of many TLCs is merged this many at a time. */
const TLCS_AT_ONCE = 32;
const MOST_OPEN = 256;

/** The records of one file, in the order of time. */
export interface Run {
  from: number;
  /** The TLC of its first record. */
  tlc: string | null;
  batches(): AsyncGenerator<Batch>;
}

interface Cursor {
  batches: AsyncGenerator<Batch>;
  /** Read and not yet given. */
  items: Batch;
}

const timeAt = (item: Item | undefined): number => (item && timeOf(item)) ?? 0;

/** Merges files by time. An export may have a file for each type of message, and a request is judged by its answer. */
export async function* mergeByTime(runs: readonly Run[]): AsyncGenerator<Batch> {
  const turns = new Map(
    [...new Set(runs.map(({ tlc }) => tlc))].map((tlc, place) => [tlc, Math.floor(place / TLCS_AT_ONCE)]),
  );
  for (const turn of new Set(turns.values())) {
    yield* merged(runs.filter(({ tlc }) => turns.get(tlc) === turn).sort((a, b) => a.from - b.from));
  }
}

/** A file is opened only when the others have reached its start. */
async function* merged(waiting: Run[]): AsyncGenerator<Batch> {
  const open = new Set<Cursor>();
  try {
    while (open.size + waiting.length > 0) {
      for (const cursor of open) if (!(await refill(cursor))) open.delete(cursor);
      // No open file has anything unread that lies before this time.
      const known = Math.min(...[...open].map(({ items }) => timeAt(items.at(-1))));
      const [next] = waiting;
      if (next && next.from <= known && open.size < MOST_OPEN) {
        open.add({ batches: next.batches(), items: [] });
        waiting.shift();
        continue;
      }
      const due = [...open].flatMap((cursor) => {
        const end = cursor.items.findLastIndex((item) => timeAt(item) <= known) + 1;
        const items = cursor.items.slice(0, end);
        cursor.items = cursor.items.slice(end);
        return items;
      });
      yield open.size > 1 ? due.sort((a, b) => timeAt(a) - timeAt(b)) : due;
    }
  } finally {
    for (const { batches } of open) await batches.return(undefined);
  }
}

/** False when the file has ended. */
async function refill(cursor: Cursor): Promise<boolean> {
  while (cursor.items.length === 0) {
    const next = await cursor.batches.next();
    if (next.done) return false;
    cursor.items = next.value;
  }
  return true;
}
