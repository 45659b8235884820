import { type Item, isRecord, timeOf } from "../../records/batch.js";
import type { PayloadRecord } from "../../records/record.js";
import type { Column } from "../parquet/encode.js";
import { COLUMNS, type ColumnName, KINDS, type Window } from "./layout.js";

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

/** The place of each column among the cells of a row. */
const AT = {
  time: 0,
  tlc: 1,
  type: 2,
  payloadType: 3,
  size: 4,
  origin: 5,
  published: 6,
  sent: 7,
  received: 8,
  latencyMs: 9,
  publisher: 10,
  resent: 11,
} as const;
const CELLS = Object.keys(AT).length;

export interface SortedGroup {
  kind: (typeof KINDS)[number];
  rows: number[];
  tlcs: [first: string | null, last: string | null];
}

/** The rows of one window, held in buffers that the next window uses again. */
export class Rows {
  firstSeq = 0;
  count = 0;
  /** A null is NaN, and a text is its position in the state's `words`. */
  readonly #cells = new Float64Array(MOST_ROWS * CELLS);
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
    else {
      state.from = Math.min(state.from, time);
      state.until = Math.max(state.until, time);
    }
    if (line !== undefined) state.rare.line.set(row, this.#word(line));
    if (isRecord(item)) this.#addRecord(item, row, time);
    else {
      this.#cells.fill(Number.NaN, row * CELLS, (row + 1) * CELLS);
      this.#ends[row] = this.#start(row);
      state.rare.event.set(row, this.#word(item.event));
    }
    this.#cells[row * CELLS + AT.time] = Math.floor(time ?? Number.NaN);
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

  /** One column of some rows. */
  column(name: ColumnName, rows: readonly number[]): Column {
    const { rare, words } = this.#state;
    const numbers = new Float64Array(rows.length);
    const each = (value: (row: number) => number): Float64Array => {
      for (let index = 0; index < rows.length; index++) numbers[index] = value(rows[index] ?? 0);
      return numbers;
    };
    if (name === "seq") return { numbers: each((row) => this.firstSeq + row) };
    if (name === "payload") {
      const withPayload = each((row) => (this.#cell(row, AT.size) >= 0 ? row : Number.NaN));
      return { numbers: withPayload, bytesOf: (keys) => this.#payloadsOf(keys) };
    }
    if (name === "error" || name === "event" || name === "line") {
      const texts = rare[name];
      const keys = texts.size > 0 ? each((row) => texts.get(row) ?? Number.NaN) : numbers.fill(Number.NaN);
      return { numbers: keys, wordOf: (key) => words[key] ?? "" };
    }
    const field = AT[name];
    for (let index = 0; index < rows.length; index++) numbers[index] = this.#cell(rows[index] ?? 0, field);
    return COLUMNS[name] === "text" ? { numbers, wordOf: (key) => words[key] ?? "" } : { numbers };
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
    const cells = this.#cells;
    const at = row * CELLS;
    cells[at + AT.tlc] = this.#word(record.tlc);
    cells[at + AT.type] = this.#word(record.type);
    cells[at + AT.payloadType] = isByte(record.payloadType) ? (record.payloadType ?? Number.NaN) : Number.NaN;
    cells[at + AT.size] = record.size;
    cells[at + AT.origin] = storedTime(record.origin);
    cells[at + AT.published] = storedTime(record.published);
    cells[at + AT.sent] = storedTime(record.sent);
    cells[at + AT.received] = storedTime(record.received);
    cells[at + AT.latencyMs] = storedTime(record.latencyMs);
    cells[at + AT.publisher] = this.#word(record.publisher);
    cells[at + AT.resent] = Number(record.resent);
    if (record.fault !== undefined) state.rare.error.set(row, this.#word(record.fault));

    const start = this.#start(row);
    if (start + record.size > this.#payloads.length) {
      const larger = Buffer.allocUnsafeSlow(4 * start + record.size);
      this.#payloads.copy(larger, 0, 0, start);
      this.#payloads = larger;
    }
    this.#ends[row] = start + record.bytes.copy(this.#payloads, start, record.start, record.end);
    state.size += record.size;

    if (time === undefined) return;
    const stretch = state.heard.at(-1);
    if (stretch && Math.abs(time - stretch[1]) <= UNBROKEN_MS) stretch[1] = Math.max(stretch[1], time);
    else state.heard.push([time, time]);
  }

  #payloadsOf(rows: Float64Array): Buffer {
    const bytes = Buffer.allocUnsafe(rows.reduce((sum, row) => sum + 4 + this.#cell(row, AT.size), 0));
    let at = 0;
    for (const row of rows) {
      at = bytes.writeUInt32LE(this.#cell(row, AT.size), at);
      at += this.#payloads.copy(bytes, at, this.#start(row), this.#ends[row]);
    }
    return bytes;
  }

  #cell(row: number, field: number): number {
    return this.#cells[row * CELLS + field] ?? Number.NaN;
  }

  #start(row: number): number {
    return row === 0 ? 0 : (this.#ends[row - 1] ?? 0);
  }

  #word(text: string | null): number {
    if (text === null) return Number.NaN;
    const { words, positions } = this.#state;
    const known = positions.get(text);
    if (known !== undefined) return known;
    positions.set(text, words.length);
    this.#state.size += text.length;
    return words.push(text) - 1;
  }
}

interface State {
  from: number;
  until: number;
  hasUntimed: boolean;
  size: number;
  heard: Window["heard"];
  words: string[];
  positions: Map<string, number>;
  /** The columns that few rows have, as positions in `words` by row. */
  rare: Record<"error" | "event" | "line", Map<number, number>>;
  rows: Record<(typeof KINDS)[number], Map<string | null, number[]>>;
}

function emptyState(): State {
  return {
    from: Infinity,
    until: -Infinity,
    hasUntimed: false,
    size: 0,
    heard: [],
    words: [],
    positions: new Map(),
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
const SURROGATE = /[\ud800-\udfff]/;
/** JSON can hold half of a surrogate pair, and UTF-8 cannot. */
const isUtf8 = (text: string | null): boolean => text === null || !SURROGATE.test(text);
