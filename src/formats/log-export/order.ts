import { UsageError } from "../../kit/errors.js";
import { formatCount } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";
import type { PayloadRecord } from "../../records/record.js";
import type { ReaderOptions } from "../format.js";

/** A table runs backwards if this many rows are older than the one before of their TLC, before any is newer. */
const STEPS_TO_TELL = 3;
const MOST_UNDECIDED = 10_000;
const MOST_HELD = 500_000;
const BATCH_SIZE = 1000;
/** Rows of one TLC that are further out of order than this were not merely overtaken on the way. */
const OUT_OF_ORDER_MS = 10_000;
const MOST_TLCS = 10_000;

/**
 * Turns a table around that has its newest row first, as a query or a spreadsheet may leave it. Read backwards, every
 * signal would seem to go from red to amber. Such a table is held in memory, and any other passes straight through.
 */
export async function* oldestFirst(
  batches: AsyncIterable<PayloadRecord[]>,
  name: string,
  { onDamage }: ReaderOptions,
): AsyncGenerator<PayloadRecord[]> {
  const direction = new Direction();
  const disorder = new Disorder(name, onDamage);
  const held: PayloadRecord[] = [];
  for await (const batch of batches) {
    for (const record of batch) held.push(record);
    if (direction.after(batch) === "forwards") {
      disorder.check(held);
      yield held.splice(0);
    } else if (held.length > MOST_HELD) {
      throw new UsageError(
        `Cannot read ${name}: it has its newest row first, and over ${formatCount(MOST_HELD)} rows`,
        {
          hint: "Sort the rows by time, oldest first.",
        },
      );
    }
  }
  if (direction.after([]) === "backwards") held.reverse().sort((a, b) => (a.received ?? 0) - (b.received ?? 0));
  disorder.check(held);
  for (let start = 0; start < held.length; start += BATCH_SIZE) yield held.slice(start, start + BATCH_SIZE);
}

class Direction {
  #known: "forwards" | "backwards" | undefined;
  #rows = 0;
  #stepsBack = 0;
  readonly #previous = new Map<string | null, number>();

  /** Which way the table runs, once the rows so far tell. */
  after(records: readonly PayloadRecord[]): "forwards" | "backwards" | undefined {
    for (const { tlc, received } of records) {
      if (this.#known) break;
      const time = received ?? 0;
      const previous = this.#previous.get(tlc) ?? time;
      this.#previous.set(tlc, time);
      if (time > previous || ++this.#rows > MOST_UNDECIDED) this.#known = "forwards";
      else if (time < previous && ++this.#stepsBack === STEPS_TO_TELL) this.#known = "backwards";
    }
    return this.#known;
  }
}

/** Warns once of rows that are out of order in any other way. */
class Disorder {
  #hasWarned = false;
  readonly #latest = new Map<string | null, number>();

  constructor(
    private readonly name: string,
    private readonly warn: (text: string) => void,
  ) {}

  check(records: readonly PayloadRecord[]): void {
    for (const { tlc, received } of records) {
      if (this.#hasWarned) return;
      const [time, latest] = [received ?? 0, this.#latest.get(tlc) ?? 0];
      if (time > latest && this.#latest.size < MOST_TLCS) this.#latest.set(tlc, time);
      this.#hasWarned = time < latest - OUT_OF_ORDER_MS;
      if (!this.#hasWarned) continue;
      this.warn(
        `${this.name} goes back in time, to ${formatLocalTime(time)}; for checks and reports, sort the rows oldest first`,
      );
    }
  }
}
