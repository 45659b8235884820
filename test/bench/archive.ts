// BENCH_SCALE=0.1 makes every measure a tenth as large. BENCH_BASELINE names the bin/tlex.js of an earlier release.
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stemAt } from "../../src/archive/names.js";
import { captureAt } from "../../src/formats/capture/line.js";
import { isRecord } from "../../src/records/batch.js";
import { PayloadRecord } from "../../src/records/record.js";
import { tlcIdentifiers } from "../../src/sandbox/identifiers.js";
import { block, member, members, START, writeRecording } from "../support/recording.js";
import { NATIONAL_RATE, NATIONAL_TLCS } from "./load.js";
import { count, cpuShare, launch, percentile, serving, TLEX, timed, usage } from "./processes.js";

const SCALE = Number(process.env.BENCH_SCALE ?? 1);
const BASELINE = process.env.BENCH_BASELINE;
const [MINUTE, HOUR] = [60_000, 3_600_000];

const sizeOf = (folder) => readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
const tlex = (...args) => timed(process.execPath, [TLEX, ...args]);
const iso = (time) => new Date(time).toISOString();

async function median(run, turns = 3) {
  const seconds = [];
  for (let turn = 0; turn < turns; turn++) seconds.push(await run());
  return percentile(seconds, 0.5);
}

/** `check` exits with 6 when it finds something, which says nothing of its speed. */
async function check(program, ...args) {
  const started = performance.now();
  const [code] = await once(
    launch(process.execPath, [program, "stream", "check", "--json", "--input", ...args]),
    "close",
  );
  if (code !== 0 && code !== 6) throw new Error(`check ${args.join(" ")} exited with ${code}`);
  return (performance.now() - started) / 1000;
}

export async function inScratch(measure) {
  const folder = mkdtempSync(join(tmpdir(), "tlex-bench-"));
  try {
    return await measure(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The size of 200 sandbox TLCs, and the speed of `check` on them. */
export const archiveSize = () =>
  inScratch(async (folder) => {
    const [zipped, compacted] = [join(folder, "gzip"), join(folder, "parquet")];
    const { messages } = await writeRecording(zipped, { tlcs: 200, durationMs: 6 * MINUTE * SCALE });
    const compacting = await tlex("archive", "compact", zipped, "--out", compacted);
    const rate = (seconds) => `${count(messages / seconds)} a second`;
    const onBlocks = await median(() => check(TLEX, compacted));
    const before = BASELINE && (await check(BASELINE, zipped));
    return [
      `${count(messages)} messages of 200 TLCs: ${(sizeOf(zipped) / messages).toFixed(1)} bytes each as gzip, ${(sizeOf(compacted) / messages).toFixed(1)} as Parquet`,
      `compact: ${rate(compacting)}`,
      `check on the gzip: ${rate(await check(TLEX, zipped))}`,
      `check on the archive: ${rate(onBlocks)}`,
      ...(before
        ? [
            `check of the baseline on the gzip: ${rate(before)}; the archive is ${(before / onBlocks).toFixed(1)} times as fast`,
          ]
        : []),
    ];
  });

function later({ tlc, payloadType, bytes, start, end, received, origin, published, sent, publisher }, shift) {
  const times = [received, origin, published, sent].map((time) => time + shift);
  return new PayloadRecord(tlc, payloadType, bytes, start, end, ...times, publisher);
}

/** Hourly captures of one connection, so only the first has the MAPEMs. One hour is simulated and then repeated. */
function writeHours(folder, hours) {
  const options = { tlcs: Math.ceil(10 * SCALE), durationMs: HOUR, memberMs: 4000, isSparse: true, isKilled: true };
  const first = [...members(options)];
  const traffic = first.map(({ items }) => items.filter((item) => isRecord(item) && item.type !== "MAPEM"));
  mkdirSync(folder);
  for (let hour = 0; hour < hours; hour++) {
    const shift = hour * HOUR;
    const header = captureAt(START + shift, hour === 0 ? [] : first[0].tlcs);
    const batches = first.map(({ items }, index) =>
      hour === 0 ? items : traffic[index].map((each) => later(each, shift)),
    );
    const path = join(folder, `${stemAt(START + shift, 0)}.ndjson.gz`);
    writeFileSync(path, Buffer.concat([[header], ...batches].map(member)));
  }
  return hours * traffic.flat().length;
}

/** One minute out of 100 hourly files, against out of the one that holds it. */
export const archiveMinute = () =>
  inScratch(async (folder) => {
    const from = START + 73.5 * HOUR;
    const period = ["--from", iso(from), "--until", iso(from + MINUTE)];
    const [zipped, compacted] = [join(folder, "gzip"), join(folder, "parquet")];
    const messages = writeHours(zipped, 100);
    await tlex("archive", "compact", zipped, "--out", compacted);
    const commands = {
      replay: (path) => tlex("stream", "replay", "--json", path, ...period),
      check: (path) => check(TLEX, path, ...period),
    };
    const lines = [`${count(messages / 100)} messages a file`];
    for (const input of [zipped, compacted]) {
      for (const [name, run] of Object.entries(commands)) {
        const file = join(input, readdirSync(input).sort()[73]);
        const [all, one] = [await median(() => run(input)), await median(() => run(file))];
        const times = `${all.toFixed(2)} s from 100 files, ${one.toFixed(2)} s from one`;
        lines.push(`${name} on ${basename(input)}: ${times}, ${(all / one).toFixed(1)} times`);
      }
    }
    return lines;
  });

/** Blocks of a minute each. One minute is simulated and then repeated, as simulating takes longer than measuring. */
async function writeCountry(folder, minutes) {
  const items = [...members({ tlcs: NATIONAL_TLCS, durationMs: MINUTE })].flatMap(({ items }) => items);
  const records = items.filter(isRecord);
  for (let minute = 0; minute < minutes; minute++) {
    const shift = minute * MINUTE;
    const file = block(join(folder, `${stemAt(START + shift, 0)}.parquet`), START + shift, []);
    for (let first = 0; first < records.length; first += 1000)
      await file.write(records.slice(first, first + 1000).map((record) => later(record, shift)));
    await file.close();
  }
  return minutes * records.length;
}

/** One TLC out of the country, against all. */
export const archiveTlc = () =>
  inScratch(async (folder) => {
    const messages = await writeCountry(folder, Math.ceil(6 * SCALE));
    const replay = (...args) => tlex("stream", "replay", "--json", folder, ...args);
    const all = await replay();
    const one = await median(() => replay("--tlc", tlcIdentifiers(NATIONAL_TLCS)[600]));
    const none = await median(() => replay("--until", iso(START - HOUR)));
    return [
      `replay of ${count(messages)} messages: ${all.toFixed(2)} s for all, ${one.toFixed(2)} s for one TLC, or 1/${(all / one).toFixed(0)}`,
      `without the ${none.toFixed(2)} s that a replay of nothing takes: 1/${((all - none) / (one - none)).toFixed(0)}`,
    ];
  });

/** `record --compact` at national load, with a new file every 20 s. */
export const archiveRecord = () =>
  inScratch(async (folder) => {
    const roundMs = Math.round(20 * SCALE) * 1000;
    const feeder = await serving("feeder", "paced", NATIONAL_RATE);
    const args = ["stream", "record", "--all", "--out", folder, "--compact", "--rotate", `${roundMs}ms`];
    const child = launch(process.execPath, [TLEX, ...args], feeder);
    // Each sample is taken just before a file is closed, when the one before it should have been compacted.
    const nextSample = async () => {
      await sleep(roundMs - ((Date.now() + 500) % roundMs));
      return { ...usage(child), waiting: readdirSync(folder).filter((name) => name.endsWith(".gz")).length - 1 };
    };
    await nextSample();
    const samples = [];
    for (let round = 0; round < 4; round++) samples.push(await nextSample());
    await new Promise((resolve) => child.on("close", resolve).kill("SIGINT"));
    feeder.stop();
    const list = (field) => samples.map((sample) => sample[field]).join(", ");
    return [
      `${cpuShare(samples[0], samples.at(-1))} of a core; memory ${list("memory")} MB, at most so far ${list("peak")} MB`,
      `closed files not yet compacted when the next closed: ${list("waiting")}`,
    ];
  });
