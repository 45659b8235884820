import { setImmediate as nextTurn } from "node:timers/promises";
import type { Batch, Item } from "../records/batch.js";
import type { StreamEvent } from "../records/event.js";
import { PayloadRun } from "./payload-run.js";

// The bytes that an entry's objects take in memory. Counting them keeps many small reads within the limit too.
const ENTRY_OVERHEAD = 400;
// A batch's output should fit in the processor's cache.
const BATCH_RECORDS = 256;
// Sockets and timers get a turn at least this often while a backlog is worked off.
const LONGEST_BUSY_MS = 5;
// Reads that bring more bytes than this are efficient already, so they are not gathered.
const LARGEST_TRICKLE = 64 * 1024;

type Entry = PayloadRun | StreamEvent;

function sizeOf(entry: Entry): number {
  return ENTRY_OVERHEAD + (entry instanceof PayloadRun ? entry.size : 0);
}

const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** Blocks the thread, so that the operating system gathers what arrives meanwhile and each socket needs only one read. */
function block(ms: number): void {
  if (ms > 0) Atomics.wait(neverSignalled, 0, 0, ms);
}

/** The buffer between the sockets and a slow reader. It drops nothing: when it is full, it tells its owner to stop reading. */
export class Backlog implements AsyncIterable<Batch> {
  bytes = 0;
  isFull = false;
  #entries: Entry[] = [];
  /** The entries that are being handed over now, last first. */
  #pending: Entry[] = [];
  #ended = false;
  #wake: (() => void) | undefined;

  constructor(
    readonly limit: number,
    private readonly gatherMs: number,
    private readonly onFullChange: (isFull: boolean) => void,
  ) {}

  push(entry: Entry): void {
    this.#entries.push(entry);
    this.#account(sizeOf(entry));
    this.#wakeReader();
  }

  /** Ends the iteration once the buffer is empty. */
  end(): void {
    this.#ended = true;
    this.#wakeReader();
  }

  /** Shows the buffered records, and leaves them in the buffer. */
  *peek(): Generator<Batch> {
    for (const entry of [...this.#pending].reverse().concat(this.#entries)) {
      const items: Item[] = [];
      if (entry instanceof PayloadRun) entry.appendRecordsTo(items);
      yield items;
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Batch> {
    while (this.#entries.length > 0 || !this.#ended) {
      const idleSince = performance.now();
      if (this.#entries.length === 0) {
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
      const started = performance.now();
      const isTrickle = started - idleSince < this.gatherMs && this.bytes < LARGEST_TRICKLE;
      yield* this.#takeAll();
      if (isTrickle) block(started + this.gatherMs - performance.now());
    }
  }

  async *#takeAll(): AsyncGenerator<Batch> {
    const pending = this.#entries.reverse();
    this.#pending = pending;
    this.#entries = [];
    let busySince = performance.now();
    while (pending.length > 0) {
      yield this.#takeBatch(pending);
      if (performance.now() - busySince < LONGEST_BUSY_MS) continue;
      await nextTurn();
      busySince = performance.now();
    }
  }

  #takeBatch(lastFirst: Entry[]): Batch {
    const items: Item[] = [];
    while (items.length < BATCH_RECORDS) {
      const entry = lastFirst.pop();
      if (!entry) break;
      if (entry instanceof PayloadRun) entry.appendRecordsTo(items);
      else items.push(entry);
      this.#account(-sizeOf(entry));
    }
    return items;
  }

  /** A full buffer counts as full until it is half empty, so that a slow reader is reported once and not thousands of times. */
  #account(change: number): void {
    this.bytes += change;
    const isFull = this.bytes >= (this.isFull ? this.limit / 2 : this.limit);
    if (isFull === this.isFull) return;
    this.isFull = isFull;
    this.onFullChange(isFull);
  }

  /** Wakes the reader after this turn of the event loop, so that all sockets that were ready share one batch and one write. */
  #wakeReader(): void {
    if (this.#wake) setImmediate(this.#wake);
    this.#wake = undefined;
  }
}
