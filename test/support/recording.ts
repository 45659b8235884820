// Writes what `stream record` would have written of the sandbox, as fast as it can be simulated.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { BlockWriter } from "../../src/archive/block/write.js";
import { KnownMaps } from "../../src/archive/known-maps.js";
import { stemAt } from "../../src/archive/names.js";
import { captureAt } from "../../src/formats/capture/line.js";
import { timeOf } from "../../src/records/batch.js";
import { CLOSED_BY_US, isoTime } from "../../src/records/event.js";
import { NdjsonWriter } from "../../src/records/ndjson.js";
import { PayloadRecord } from "../../src/records/record.js";
import { tlcIdentifiers } from "../../src/sandbox/identifiers.js";
import { Random } from "../../src/sandbox/random.js";
import { Simulation, type SimulationOptions } from "../../src/sandbox/simulation/simulation.js";

export const START = Date.UTC(2026, 2, 2, 8);

export interface RecordingOptions extends Partial<SimulationOptions> {
  durationMs: number;
  /** A new file starts this often. Default: one hour. */
  fileMs?: number;
  /** How much time each gzip member holds. */
  memberMs?: number;
  /** Keep only the first tenth of a second of each member, to cover a long period with few messages. */
  isSparse?: boolean;
  /** End with no `disconnected`, as a recorder that is killed does. */
  isKilled?: boolean;
  /** Write Parquet blocks at once, in place of gzipped captures. */
  isCompacted?: boolean;
}

/** The items of a recording, one gzip member at a time. Times of receipt have a few milliseconds of jitter. */
export function* members(options: RecordingOptions) {
  const { tlcs: given = 3, start = START, durationMs, memberMs = 500, seed = 1 } = options;
  const tlcs = typeof given === "number" ? tlcIdentifiers(given) : [...given];
  const simulation = new Simulation({ ...options, tlcs, start });
  const random = new Random(seed, "recording");
  const publishers = new Map(tlcs.map((tlc) => [tlc, random.token()]));
  let received = start;
  for (let time = start; time < start + durationMs; time += memberMs) {
    const items = time === start ? [{ time: isoTime(start), event: "connected", tlcs, session: random.token() }] : [];
    if (options.isSparse && time > start) simulation.skipTo(time);
    const until = time + (options.isSparse ? 100 : memberMs) - 1;
    for (const { tlc, payloadType, origin, published, payload } of simulation.advance(until)) {
      if (published > received) received = published + random.int(1, 10);
      const bytes = Buffer.from(payload);
      const times = [received, origin, published, Math.max(published, received - 1)];
      items.push(new PayloadRecord(tlc, payloadType, bytes, 0, bytes.length, ...times, publishers.get(tlc)));
    }
    const isLast = time + memberMs >= start + durationMs && !options.isKilled;
    if (isLast) items.push({ time: isoTime(received), event: "disconnected", tlcs, reason: CLOSED_BY_US });
    yield { time, tlcs, items };
  }
}

/** Fills a folder, and returns its files and the number of messages in them. */
export async function writeRecording(folder: string, options: RecordingOptions) {
  const { start = START, fileMs = 3_600_000, isCompacted } = options;
  const result = { files: [], messages: 0 };
  const maps = new KnownMaps();
  let file = { period: -1, write: undefined, close: async () => {} };
  mkdirSync(folder, { recursive: true });
  for (const { time, tlcs, items } of members(options)) {
    result.messages += items.filter((item) => item instanceof PayloadRecord).length;
    const period = Math.floor((time - start) / fileMs);
    if (period !== file.period && items.length > 0) {
      await file.close();
      const path = join(folder, `${stemAt(time, 0)}.${isCompacted ? "parquet" : "ndjson.gz"}`);
      const carried = maps.take();
      for (const map of carried) maps.add(map);
      file = { period, ...(isCompacted ? block(path, time, carried) : journal(path)) };
      result.files.push(path);
      items.unshift(captureAt(timeOf(items[0]), time === start ? [] : tlcs));
    }
    if (isCompacted) for (const item of items) maps.add(item);
    if (items.length > 0) await file.write(items);
  }
  await file.close();
  return result;
}

const printer = new NdjsonWriter({ raw: false, decode: false });

/** One gzip member, as the recorder appends it. */
export const member = (items) => gzipSync(printer.write(items), { level: 3 });

function journal(path) {
  writeFileSync(path, "");
  return { write: (items) => writeFileSync(path, member(items), { flag: "a" }), close: async () => {} };
}

/** Starts a Parquet file, which carries the MAPEMs in `carried`. */
export function block(path, time, carried) {
  writeFileSync(path, "");
  const writer = new BlockWriter(async (bytes) => writeFileSync(path, bytes, { flag: "a" }), "brotli");
  const source = { name: `${stemAt(time, 0)}.ndjson.gz`, size: 0, head: "", tail: "" };
  const close = () => writer.finish({ name: `${stemAt(time, 0)}.parquet`, source }, carried);
  return { write: (items) => writer.write(items), close };
}
