import { setImmediate } from "node:timers/promises";
import { parseLine } from "../../formats/capture/line.js";
import { plural } from "../../kit/values/text.js";
import { type Batch, type Item, timeOf } from "../../records/batch.js";
import { isoTime } from "../../records/event.js";
import { PayloadRecord } from "../../records/record.js";
import { Chunk, type Codec, readerOf } from "../parquet/decode.js";
import { AFTERMATH_MS, STAND_IN_MS, StandIn, type View } from "../view.js";
import type { BlockFile } from "./file.js";
import { COLUMNS, type ColumnName, type Group, type Window } from "./layout.js";

const BATCH_SIZE = 1024;

/** The items of a block in their order of arrival. Row groups that the view does not need are not read. */
export async function* readBlock(block: BlockFile, view: View): AsyncGenerator<Batch> {
  const { tlcs, windows } = block.index();
  const { isSelected } = view;
  const selected = isSelected && tlcs.map((tlc) => isSelected(tlc));
  const names = new Map(tlcs.map((tlc) => [tlc, tlc]));
  const holdsSelected = (group: Group): boolean =>
    !selected || !group.tlcs || selected.slice(group.tlcs[0], group.tlcs[1] + 1).includes(true);

  for (const window of windows) {
    const [from, until] = window.span ?? [-Infinity, Infinity];
    const isInPeriod = view.from !== Infinity && until >= view.from && from < view.until;
    if (!isInPeriod && !(view.withContext && from < view.until + AFTERMATH_MS)) continue;
    const groups: Rows[] = [];
    for (const group of window.groups) {
      if ((group.kind === "traffic" && !isInPeriod) || !holdsSelected(group)) continue;
      const bytes = block.bytesAt(group.extent);
      if (bytes) groups.push(decode(bytes, block.summary.codec, names));
      else view.options.onDamage(describeDamage(block, window, group));
    }
    const standIns = view.withStandIns && (selected || !isInPeriod) ? new StandIns(window, view) : undefined;
    for (const batch of inOrder(window, groups, view)) {
      yield standIns?.among(batch) ?? batch;
      // Nothing else here waits, and Ctrl-C and the screens need their turn.
      await setImmediate();
      if (view.options.signal?.aborted) return;
    }
    if (standIns) yield standIns.rest();
  }
}

function describeDamage({ file }: BlockFile, { span }: Window, { extent, tlcs }: Group): string {
  const whose = tlcs ? ` of ${plural(tlcs[1] - tlcs[0] + 1, "TLC")}` : "";
  const when = span ? ` between ${isoTime(span[0])} and ${isoTime(span[1])}` : "";
  return `${file.path} is damaged at byte ${extent[0]}: rows${whose}${when} are skipped`;
}

type Rows = ReturnType<Chunk["ranges"]> &
  Record<"tlc" | "publisher" | "error" | "line", (string | null)[]> &
  Record<"payloadType" | "origin" | "published" | "sent" | "received" | "seq", Float64Array>;

function decode(bytes: Buffer, codec: Codec, names: ReadonlyMap<string, string>): Rows {
  const reader = readerOf(bytes);
  const entries = Object.keys(COLUMNS).map((name) => [name, new Chunk(bytes, reader, codec)]);
  const chunks = Object.fromEntries(entries) as Record<ColumnName, Chunk>;
  return {
    tlc: chunks.tlc.texts((tlc) => names.get(tlc) ?? tlc),
    payloadType: chunks.payloadType.integers(),
    origin: chunks.origin.integers(),
    published: chunks.published.integers(),
    sent: chunks.sent.integers(),
    received: chunks.received.integers(),
    publisher: chunks.publisher.texts(),
    error: chunks.error.texts(),
    line: chunks.line.texts(),
    seq: chunks.seq.integers(),
    ...chunks.payload.ranges(),
  };
}

/** For each place in the window's order of arrival: its group, counted from 1, and its row in that group. */
function placesOf(window: Window, groups: readonly Rows[], isSelected: View["isSelected"]): [Uint16Array, Uint32Array] {
  const [groupAt, rowAt] = [new Uint16Array(window.rows), new Uint32Array(window.rows)];
  for (const [number, { seq, tlc }] of groups.entries()) {
    let last: string | null = null;
    let isWanted = true;
    for (let row = 0; row < seq.length; row++) {
      if (isSelected && tlc[row] !== last) {
        last = tlc[row] ?? null;
        isWanted = last === null || isSelected(last);
      }
      if (!isWanted) continue;
      const place = (seq[row] ?? 0) - window.firstSeq;
      groupAt[place] = number + 1;
      rowAt[place] = row;
    }
  }
  return [groupAt, rowAt];
}

function* inOrder(window: Window, groups: readonly Rows[], { isSelected, options }: View): Generator<Item[]> {
  if (groups.length === 0) return;
  const [groupAt, rowAt] = placesOf(window, groups, isSelected);
  let batch: Item[] = [];
  for (let place = 0; place < window.rows; place++) {
    const number = groupAt[place];
    const rows = number ? groups[number - 1] : undefined;
    const item = rows && itemAt(rows, rowAt[place] ?? 0, options.parse ?? parseLine);
    if (!item || batch.push(item) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

function itemAt(rows: Rows, row: number, parse: typeof parseLine): Item | undefined {
  const line = rows.line[row];
  if (line) return parse(line);
  const payloadType = orNull(rows.payloadType[row]);
  return new PayloadRecord(
    rows.tlc[row] ?? null,
    payloadType === null ? null : payloadType | 0,
    rows.bytes,
    rows.starts[row] ?? 0,
    rows.ends[row] ?? 0,
    orNull(rows.received[row]),
    orNull(rows.origin[row]),
    orNull(rows.published[row]),
    orNull(rows.sent[row]),
    rows.publisher[row] ?? null,
    rows.error[row] ?? undefined,
  );
}

function orNull(value: number | undefined): number | null {
  return value === undefined || Number.isNaN(value) ? null : value;
}

/** Stand-ins for the rows of a window that were not read, made from the stretches in which records kept coming. */
class StandIns {
  readonly #times: Iterator<number, undefined>;
  #next: number | undefined;
  #lastGiven = -Infinity;

  constructor({ heard }: Window, { from, until }: View) {
    function* times(): Generator<number, undefined> {
      for (const [start, end] of heard) {
        yield start;
        const last = Math.min(end, until + STAND_IN_MS);
        for (let time = Math.max(start + STAND_IN_MS, from); time < last; time += STAND_IN_MS) yield time;
        if (end > start) yield end;
      }
    }
    this.#times = times();
    this.#next = this.#times.next().value;
  }

  among(batch: Batch): Batch {
    const items: Item[] = [];
    for (const item of batch) {
      const time = timeOf(item) ?? this.#lastGiven;
      this.#addBefore(time, items);
      items.push(item);
      this.#lastGiven = time;
    }
    return items;
  }

  rest(): Batch {
    const items: Item[] = [];
    this.#addBefore(Infinity, items);
    return items;
  }

  #addBefore(time: number, items: Item[]): void {
    for (; this.#next !== undefined && this.#next < time; this.#next = this.#times.next().value) {
      const isNeeded = this.#next > this.#lastGiven && time - this.#lastGiven > 2 * STAND_IN_MS;
      if (isNeeded || this.#lastGiven === -Infinity) items.push(new StandIn(this.#next));
    }
  }
}
