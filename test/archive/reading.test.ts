import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Analysis } from "../../src/analysis/analysis.js";
import { openArchive } from "../../src/archive/archive.js";
import { archiveInfo } from "../../src/archive/info.js";
import { mapsBefore } from "../../src/archive/maps-before.js";
import { describePart } from "../../src/archive/part.js";
import { Tracks } from "../../src/archive/tracks.js";
import { readArchive } from "../../src/index.js";
import { scratch } from "../support/cli.js";
import { START, writeRecording } from "../support/recording.js";
import { compactAll, only, replay, save } from "./support.js";

const [A, B, DEAD] = ["NLZH0023", "NLZH0025", "NLZH0090"];
const root = mkdtempSync(join(tmpdir(), "tlex-test-"));
const folders = { gzip: join(root, "gzip"), parquet: join(root, "parquet") };
let files: string[];
let all: Awaited<ReturnType<typeof replay>>;

beforeAll(async () => {
  const defects = [{ tlc: DEAD, name: "silent" }];
  ({ files } = await writeRecording(folders.gzip, { tlcs: [A, B, DEAD], defects, durationMs: 90_000, fileMs: 30_000 }));
  await compactAll(folders.gzip, { out: folders.parquet });
  all = await replay(folders.gzip);
});
afterAll(() => rmSync(root, { recursive: true }));

async function findings(paths, request = {}) {
  const analysis = new Analysis();
  const { batches } = await openArchive([paths].flat(), { ...request, forAnalysis: true }, { onDamage() {} });
  for await (const batch of batches) for (const item of batch) analysis.add(item);
  analysis.finish();
  return [...analysis.tlcs.values()].flatMap((tlc) => analysis.findings(tlc).map(({ rule }) => `${tlc.id} ${rule}`));
}

describe.each(["gzip", "parquet"])("an excerpt of %s files", (kind) => {
  it("holds exactly the records of its period and TLCs", async () => {
    const moment = fc.integer({ min: START - 5000, max: START + 95_000 });
    const property = fc.asyncProperty(moment, fc.nat(20_000), fc.subarray([A, B]), async (from, length, tlcs) => {
      const until = from + length;
      const { lines } = await replay(folders[kind], { from, until, isSelected: only(...tlcs) });
      const inPeriod = all.lines.filter(({ received }) => received >= from && received < until);
      expect(lines.filter(({ event }) => !event)).toEqual(inPeriod.filter(({ tlc }) => tlcs.includes(tlc)));
    });
    await fc.assert(property, { seed: 13, numRuns: 8 });
  });

  it("opens for an analysis with who was connected, and the maps of an earlier file", async () => {
    const from = START + 70_000;
    const { lines } = await replay(folders[kind], { from, isSelected: only(A, DEAD), forAnalysis: true });
    expect(lines.slice(0, 3)).toMatchObject([
      { event: "capture", time: new Date(from).toISOString(), tlcs: [A, DEAD] },
      { type: "MAPEM", tlc: A, received: from },
      { type: "MAPEM", tlc: DEAD, received: from },
    ]);
  });

  it("shows a TLC to be silent when it alone is selected", async () => {
    const request = { from: START + 65_000, until: START + 85_000, isSelected: only(DEAD) };
    expect(await findings(folders[kind], request)).toEqual([`${DEAD} silent`]);
  });

  it("counts a duration from the first line of any TLC", async () => {
    const { lines } = await replay(folders[kind], { durationMs: 5000, isSelected: only(B) });
    const expected = all.lines.filter(({ tlc, received }) => tlc === B && received < START + 5000);
    expect(lines.filter(({ event }) => !event)).toEqual(expected);
  });

  it("does not read the files outside its period", async () => {
    const folder = scratch();
    cpSync(folders[kind], folder, { recursive: true });
    const first = join(folder, basename(files[0]).replace("ndjson.gz", kind === "gzip" ? "$&" : "parquet"));
    const bytes = readFileSync(first);
    const middle = bytes.length >> 1;
    writeFileSync(first, bytes.fill(0xff, middle, middle + 50));
    expect((await replay(folder)).warnings).not.toEqual([]);
    expect((await replay(folder, { from: START + 40_000 })).warnings).toEqual([]);
  });
});

it("an analysis of a period is told which types the recorder left out", async () => {
  const [header, ...rest] = all.lines.slice(0, 200);
  const path = save(scratch(), [{ ...header, types: ["SPATEM", "SREM"] }, ...rest]);
  const { lines } = await replay(path, { from: START + 2000, forAnalysis: true });
  expect(lines[0]).toMatchObject({ event: "capture", tlcs: [A, B, DEAD], types: ["SPATEM", "SREM"] });
});

it("the search for maps gives up at its limit, and says so", async () => {
  const [parts, warnings] = [files.map(describePart), []];
  Tracks.link(parts);
  const options = { onDamage: (text) => warnings.push(text) };
  expect(await mapsBefore(parts[2], [A], options, parts[1].size + 1)).toHaveLength(1);
  expect(await mapsBefore(parts[2], [A], options, parts[1].size)).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(/MAPEMs of 1 TLC lie more than .* back/)]);
});

describe("a large recorded file", () => {
  it("is entered near the period, and read whole if its times are out of order", async () => {
    const folder = scratch();
    const [path] = (await writeRecording(folder, { tlcs: 20, durationMs: 60_000 })).files;
    const period = { from: START + 50_000, until: START + 51_000 };
    const [bytes, { text }] = [readFileSync(path), await replay(path, period)];
    expect(text.length).toBeGreaterThan(10_000);
    writeFileSync(path, Buffer.from(bytes).fill(0xff, 200_000, 200_100));
    expect(await replay(path, period)).toMatchObject({ text, warnings: [] });
    const joined = join(folder, "joined.ndjson.gz");
    writeFileSync(joined, Buffer.concat([bytes, bytes]));
    expect((await replay(joined, period)).text).toBe(text + text);
  });
});

describe("several files", () => {
  it("that were gzipped again are still placed in time", async () => {
    const folder = scratch();
    for (const path of files) writeFileSync(join(folder, basename(path)), gzipSync(gunzipSync(readFileSync(path))));
    const request = { from: START + 59_000, until: START + 61_000, forAnalysis: true };
    expect((await replay(folder, request)).text).toBe((await replay(folders.gzip, request)).text);
    expect((await replay(folder)).text).toBe(all.text);
  });

  it("count once when they are the same: named twice, linked, copied, partly copied or compacted", async () => {
    const folder = scratch();
    symlinkSync(files[0], join(folder, "link.ndjson.gz"));
    cpSync(files[1], join(folder, "backup", "copy.ndjson.gz"));
    writeFileSync(join(folder, basename(files[2])), readFileSync(files[2]).subarray(0, 20_000));
    expect(await replay([folder, folders.gzip, files[0]])).toMatchObject({ text: all.text, warnings: [] });
    expect(await replay([folder, folders.parquet, folders.gzip])).toMatchObject({ text: all.text, warnings: [] });
  });

  it("that differ only in the middle both count", async () => {
    const folder = scratch();
    const lines = all.lines.slice(0, 100);
    save(folder, lines, "a.ndjson");
    save(folder, lines.with(50, { ...lines[50], tlc: "NLZH0099" }), "b.ndjson");
    expect((await replay(folder)).lines).toHaveLength(200);
  });

  it("of shards are merged by time, and one shard's end or rotation is nobody's silence", async () => {
    const folder = scratch();
    await writeRecording(join(folder, "1"), { tlcs: [A], durationMs: 12_000, fileMs: 5000, isKilled: true });
    const defects = [{ tlc: DEAD, name: "silent" }];
    const second = { tlcs: [B, DEAD], defects, start: START + 40, durationMs: 40_000, fileMs: 7000, isCompacted: true };
    await writeRecording(join(folder, "2"), second);
    const times = (await replay(folder)).lines.flatMap(({ received }) => received ?? []);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    const { lines } = await replay(folder, { durationMs: 2000 });
    expect(new Set(lines.flatMap(({ tlc }) => tlc ?? []))).toEqual(new Set([A, B, DEAD]));
    expect(await findings(folder)).toEqual([`${DEAD} silent`]);
    expect(await findings(folder, { from: START + 9000 })).toEqual([`${DEAD} silent`]);
  });

  it("of one message type each, as a log export has, are merged for an analysis too", async () => {
    const [folder, out] = [scratch(), scratch()];
    const records = all.lines.filter(({ tlc }) => tlc === A);
    for (const type of new Set(records.map(({ type }) => type))) {
      save(
        folder,
        records.filter((record) => record.type === type),
        `${type}.ndjson`,
      );
    }
    await compactAll(folder, { out });
    for (const input of [folder, out]) {
      const { lines } = await replay(input, { forAnalysis: true, from: START + 60_000 });
      const times = lines.flatMap(({ received }) => received ?? []);
      expect([lines[0].type, new Set(lines.map(({ type }) => type)).has("CAM")]).toEqual(["MAPEM", true]);
      expect(times).toEqual(times.toSorted((a, b) => a - b));
    }
  });

  it("are summed up alike in both forms, with the time in which nothing was recorded as a gap", async () => {
    const later = scratch();
    const { messages } = await writeRecording(later, { tlcs: [A], start: START + 200_000, durationMs: 1000 });
    for (const folder of Object.values(folders)) {
      expect(await archiveInfo([folder, later], { onDamage() {} })).toMatchObject({
        from: START,
        tlcs: [A, B, DEAD],
        messages: all.lines.filter(({ event }) => !event).length + messages,
        types: { MAPEM: 4 },
        gaps: [{ from: Date.parse(all.lines.at(-1).time), until: START + 200_000, reason: "not recording" }],
        files: 4,
      });
    }
  });

  it("that share no TLC still have a gap between them", async () => {
    const folder = scratch();
    await writeRecording(folder, { tlcs: [A], durationMs: 1000 });
    await writeRecording(folder, { tlcs: [B], start: START + 60_000, durationMs: 1000 });
    const { gaps } = await archiveInfo([folder], { onDamage() {} });
    expect(gaps).toEqual([{ from: expect.closeTo(START + 1000, -3), until: START + 60_000, reason: "not recording" }]);
  });
});

it("the library reads a period of some TLCs", async () => {
  const [from, records] = [new Date(START + 89_000), []];
  for await (const batch of readArchive(folders.parquet, { from, tlcs: ["nlzh0025"] })) records.push(...batch);
  const expected = all.lines.filter(({ tlc, received }) => tlc === B && received >= from);
  expect(records.flatMap(({ received }) => received ?? [])).toEqual(expected.map(({ received }) => received));
  expect(expected).not.toEqual([]);
});
