import { type Batch, type Item, isRecord, timeOf } from "../records/batch.js";
import { ConnectedTlcs } from "../records/connected-tlcs.js";

/** One of the ordered sequences that are merged, such as the files of one recorder. */
export interface Strand {
  /** No item is expected before this time, so its files stay closed until then. */
  start: number;
  batches: AsyncIterable<Batch>;
  /** Called with each item when its turn comes. It returns the item to pass on. */
  pass?(item: Item): Item;
}

interface Cursor {
  strand: Strand;
  iterator: AsyncIterator<Batch>;
  batch: Batch;
  index: number;
  /** The time of the next item. One that has no time goes first. */
  time: number;
}

/** Merges strands by time. Each keeps its own order, and of two items with one time the earlier strand's goes first. */
export async function* merge(strands: readonly Strand[]): AsyncGenerator<Batch> {
  const [only, other] = strands;
  if (only && !other && !only.pass) return yield* only.batches;
  const cursors = strands.map((strand): Cursor => {
    return { strand, iterator: strand.batches[Symbol.asyncIterator](), batch: [], index: 0, time: strand.start };
  });
  const waiting = cursors.toSorted((one, two) => (one.time === two.time ? 0 : one.time - two.time)).reverse();
  const open: Cursor[] = [];
  let merged: Item[] = [];
  try {
    for (;;) {
      let next = open[0];
      for (const cursor of open) if (next && cursor.time < next.time) next = cursor;
      const due = waiting.at(-1);
      if (due && (!next || due.time < next.time)) {
        waiting.pop();
        open.push(due);
        next = due;
      }
      if (!next) return;
      const taken = next.batch[next.index++];
      if (taken) merged.push(next.strand.pass?.(taken) ?? taken);
      while (next.index >= next.batch.length) {
        if (merged.length > 0) yield merged;
        merged = [];
        const step = await next.iterator.next();
        if (step.done) open.splice(open.indexOf(next), 1);
        if (step.done) break;
        next.batch = step.value;
        next.index = 0;
      }
      const upcoming = next.batch[next.index];
      next.time = (upcoming && timeOf(upcoming)) ?? -Infinity;
    }
  } finally {
    await Promise.all(open.map(({ iterator }) => iterator.return?.()));
  }
}

/**
 * Makes several recorders look like one. A `capture` event says that only the TLCs that it lists are recorded from then
 * on, so it is given those of the other recorders too.
 */
export class Recorders {
  readonly #all: ConnectedTlcs[] = [];

  get tlcs(): string[] {
    return [...new Set(this.#all.flatMap(({ tlcs }) => [...tlcs]))];
  }

  get types(): ConnectedTlcs["types"] {
    return this.#all.find(({ types }) => types)?.types;
  }

  /** Adds a recorder. Each of its items must go through `pass`. */
  join(): { connected: ConnectedTlcs; pass(item: Item): Item } {
    const connected = new ConnectedTlcs();
    this.#all.push(connected);
    const pass = (item: Item): Item => {
      if (isRecord(item)) return item;
      connected.apply(item);
      return item.event === "capture" ? { ...item, tlcs: this.tlcs } : item;
    };
    return { connected, pass };
  }
}
