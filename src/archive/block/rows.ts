import { type Item, isRecord, timeOf } from "../../records/batch.js";
import type { PayloadRecord } from "../../records/record.js";
import { type ColumnName, KINDS, type Window } from "./layout.js";

// A window is sorted in memory, and a reader holds one for each shard. Larger ones compress better.
const MOST_ROWS = 262_144;
const MOST_BYTES = 64 * 1024 * 1024;
const LONGEST_MS = 120_000;
/** A window may last longer than `LONGEST_MS` to reach this many rows. */
const FEWEST_ROWS = 32_768;
/** A row group is the least that is read for one TLC. */
const GROUP_ROWS = 8192;
/** Records that are no further apart than this are one stretch in a window's `heard`. */
const UNBROKEN_MS = 1100;
const LARGEST_TIME = 2 ** 48;

const NUMBERS = ["time", "payloadType", "origin", "published", "sent", "received", "latencyMs"] as const;
const TEXTS = ["tlc", "type", "publisher"] as const;

export interface SortedGroup {
  kind: (typeof KINDS)[number];
  rows: number[];
  tlcs: [first: string | null, last: string | null];
}

/** The rows of one window, held by column in buffers that the next window uses again. */
export class Rows {
  firstSeq = 0;
  count = 0;
  /** `NUMBERS` of each row. A null is NaN. */
  readonly #numbers = new Float64Array(MOST_ROWS * NUMBERS.length);
  /** `TEXTS` of each row, as positions in `#words`. */
  readonly #texts = new Uint32Array(MOST_ROWS * TEXTS.length);
  readonly #ends = new Uint32Array(MOST_ROWS);
  #payloads = Buffer.allocUnsafeSlow(1024 * 1024);
  #state = emptyState();

  get isFull(): boolean {
    const { from, until, size } = this.#state;
    return this.count === MOST_ROWS || size >= MOST_BYTES || (this.count >= FEWEST_ROWS && until - from >= LONGEST_MS);
  }

  /** `line` is needed for an item that its columns cannot give back: see `fitsColumns`. */
  add(item: Item, line: string | undefined): void {
    const state = this.#state;
    const row = this.count++;
    const time = timeOf(item);
    if (time === undefined) state.hasUntimed = true;
    else [state.from, state.until] = [Math.min(state.from, time), Math.max(state.until, time)];
    this.#numbers.fill(Number.NaN, row * NUMBERS.length, (row + 1) * NUMBERS.length);
    this.#numbers[row * NUMBERS.length] = Math.floor(time ?? Number.NaN);
    this.#texts.fill(0, row * TEXTS.length, (row + 1) * TEXTS.length);
    this.#ends[row] = this.#start(row);
    if (line !== undefined) {
      state.rare.line.set(row, line);
      state.size += line.length;
    }
    if (isRecord(item)) this.#addRecord(item, row, time);
    else state.rare.event.set(row, item.event);
    const tlc = isRecord(item) ? item.tlc : null;
    const byTlc = state.rows[!isRecord(item) ? "events" : item.type === "MAPEM" ? "maps" : "traffic"];
    if (!byTlc.get(tlc)?.push(row)) byTlc.set(tlc, [row]);
  }

  /** Divides the rows over row groups: by kind, then by TLC, then in their order of arrival. */
  *groups(): Generator<SortedGroup> {
    for (const kind of KINDS) {
      const byTlc = this.#state.rows[kind];
      const nameless = byTlc.get(null);
      if (nameless) yield { kind, rows: nameless, tlcs: [null, null] };
      let group: SortedGroup | undefined;
      for (const tlc of [...byTlc.keys()].filter((key) => key !== null).sort()) {
        group ??= { kind, rows: [], tlcs: [tlc, tlc] };
        group.rows = group.rows.concat(byTlc.get(tlc) ?? []);
        group.tlcs[1] = tlc;
        if (group.rows.length < GROUP_ROWS) continue;
        yield group;
        group = undefined;
      }
      if (group) yield group;
    }
  }

  /** The values of one column, as the Parquet writer takes them. */
  column(name: ColumnName, rows: readonly number[]): unknown[] {
    const { rare, words } = this.#state;
    const ofRecords = (value: (row: number) => unknown): unknown[] =>
      rows.map((row) => (rare.event.has(row) ? null : value(row)));
    const text = (row: number, field: number): string | null =>
      words[this.#texts[row * TEXTS.length + field] ?? 0] ?? null;
    switch (name) {
      case "seq":
        return rows.map((row) => BigInt(this.firstSeq + row));
      case "size":
        return ofRecords((row) => (this.#ends[row] ?? 0) - this.#start(row));
      case "payload":
        return ofRecords((row) => this.#payloads.subarray(this.#start(row), this.#ends[row]));
      case "resent":
        return ofRecords((row) => text(row, TEXTS.indexOf("publisher")) === "");
      case "error":
      case "event":
      case "line":
        return rows.map((row) => rare[name].get(row) ?? null);
      case "tlc":
      case "type":
      case "publisher": {
        const field = TEXTS.indexOf(name);
        return rows.map((row) => text(row, field));
      }
      default: {
        const field = NUMBERS.indexOf(name);
        return rows.map((row) => {
          const value = this.#numbers[row * NUMBERS.length + field] ?? Number.NaN;
          return Number.isNaN(value) ? null : name === "payloadType" ? value : BigInt(value);
        });
      }
    }
  }

  /** Describes the window, and starts the next. */
  close(): Omit<Window, "groups"> {
    const { from, until, hasUntimed, heard } = this.#state;
    const span: Window["span"] = hasUntimed ? null : [from, until];
    const window = { firstSeq: this.firstSeq, rows: this.count, span, heard };
    this.firstSeq += this.count;
    this.count = 0;
    this.#state = emptyState();
    return window;
  }

  #addRecord(record: PayloadRecord, row: number, time: number | undefined): void {
    const state = this.#state;
    const at = row * NUMBERS.length;
    this.#numbers[at + 1] = isByte(record.payloadType) ? (record.payloadType ?? Number.NaN) : Number.NaN;
    this.#numbers[at + 2] = storedTime(record.origin);
    this.#numbers[at + 3] = storedTime(record.published);
    this.#numbers[at + 4] = storedTime(record.sent);
    this.#numbers[at + 5] = storedTime(record.received);
    this.#numbers[at + 6] = storedTime(record.latencyMs);
    this.#texts[row * TEXTS.length] = this.#word(record.tlc);
    this.#texts[row * TEXTS.length + 1] = this.#word(record.type);
    this.#texts[row * TEXTS.length + 2] = this.#word(record.publisher);
    if (record.fault !== undefined) state.rare.error.set(row, record.fault);

    const start = this.#start(row);
    if (start + record.size > this.#payloads.length) {
      this.#payloads = Buffer.concat([this.#payloads.subarray(0, start)], 2 * start + record.size);
    }
    this.#ends[row] = start + record.bytes.copy(this.#payloads, start, record.start, record.end);
    state.size += record.size;

    if (time === undefined) return;
    const stretch = state.heard.at(-1);
    if (stretch && Math.abs(time - stretch[1]) <= UNBROKEN_MS) stretch[1] = Math.max(stretch[1], time);
    else state.heard.push([time, time]);
  }

  #start(row: number): number {
    return row === 0 ? 0 : (this.#ends[row - 1] ?? 0);
  }

  #word(text: string | null): number {
    const { words, positions } = this.#state;
    const known = positions.get(text);
    if (known !== undefined) return known;
    positions.set(text, words.length);
    this.#state.size += text?.length ?? 0;
    return words.push(text) - 1;
  }
}

interface State {
  from: number;
  until: number;
  hasUntimed: boolean;
  size: number;
  heard: Window["heard"];
  words: (string | null)[];
  positions: Map<string | null, number>;
  rare: Record<"error" | "event" | "line", Map<number, string>>;
  rows: Record<(typeof KINDS)[number], Map<string | null, number[]>>;
}

function emptyState(): State {
  return {
    from: Infinity,
    until: -Infinity,
    hasUntimed: false,
    size: 0,
    heard: [],
    words: [null],
    positions: new Map([[null, 0]]),
    rare: { error: new Map(), event: new Map(), line: new Map() },
    rows: { events: new Map(), maps: new Map(), traffic: new Map() },
  };
}

/** Whether the columns alone give the item back. If they do not, its line is stored beside them. */
export function fitsColumns(item: Item): boolean {
  if (!isRecord(item) || item.extra || !isByte(item.payloadType)) return false;
  const { origin, published, sent, received, tlc, publisher, fault } = item;
  const hasPlainTimes = isTime(origin) && isTime(published) && isTime(sent) && isTime(received);
  return hasPlainTimes && isUtf8(tlc) && isUtf8(publisher) && isUtf8(fault ?? null);
}

const isByte = (value: number | null): boolean => value === null || (value & 0xff) === value;
const isTime = (value: number | null): boolean =>
  value === null || (Number.isInteger(value) && Math.abs(value) < LARGEST_TIME);
const storedTime = (value: number | null): number => (value !== null && isTime(value) ? value : Number.NaN);
/** JSON can hold half of a surrogate pair, and UTF-8 cannot. */
const isUtf8 = (text: string | null): boolean => text === null || !/[\ud800-\udfff]/.test(text);
