import * as fs from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { BlockWriter } from "../../src/archive/block/write.js";
import { planPrune, prune } from "../../src/archive/upkeep/prune.js";
import { scratch } from "../support/cli.js";
import { member, START, writeRecording } from "../support/recording.js";
import { age, compactAll, NAME, namesIn, replay, save } from "./support.js";

const TLCS = ["NLZH0023", "NLZH0025"];
const tick = (time) => ({ time: new Date(time).toISOString(), event: "tick" });
const results = (outcomes) => outcomes.map(({ result }) => result);

async function recording(options = {}) {
  const folder = scratch();
  const { files } = await writeRecording(folder, { tlcs: TLCS, durationMs: 6000, fileMs: 2000, ...options });
  age(...files);
  return { folder, files, text: (await replay(folder)).text };
}

describe("compaction", () => {
  it("replaces each closed file, and has nothing to do the second time", async () => {
    const { folder, files, text } = await recording();
    expect(results(await compactAll(folder))).toEqual(["compacted", "compacted", "compacted"]);
    expect(namesIn(folder)).toEqual(files.map((path) => basename(path).replace("ndjson.gz", "parquet")));
    expect([await compactAll(folder), (await replay(folder)).text]).toEqual([[], text]);
  });

  it("gives a file that is named by itself the maps of the files before it", async () => {
    const { files } = await recording();
    const [{ block }] = await compactAll(files[2]);
    const { lines } = await replay(block, { forAnalysis: true });
    expect(lines.filter(({ type }) => type === "MAPEM").map(({ tlc }) => tlc)).toEqual(TLCS);
  });

  it.runIf(process.platform === "linux")("leaves a file that a program has open, however old it looks", async () => {
    const { folder, files } = await recording();
    const descriptor = fs.openSync(files[2], "a");
    expect(results(await compactAll(folder))).toEqual(["compacted", "compacted", "open"]);
    fs.closeSync(descriptor);
  });

  it("leaves a file that grows, and one whose recorder has just lost its connection", async () => {
    const { folder, files } = await recording({ isKilled: true });
    const grow = () => fs.appendFileSync(files[2], member([tick(START + 7000)]));
    const onProgress = ({ path, step }) => path === files[2] && step === "Checking" && grow();
    expect(results(await compactAll(folder, { onProgress }))).toEqual(["compacted", "compacted", "open"]);
    fs.appendFileSync(files[2], member([{ ...tick(Date.now()), event: "disconnected", tlcs: TLCS, reason: "reset" }]));
    expect(await compactAll(folder)).toMatchObject([{ result: "open", reason: expect.stringMatching(/reconnecting/) }]);
    expect(namesIn(folder).at(-1)).toBe(basename(files[2]));
  });

  it("leaves damaged files, and never removes or overwrites what is not ours", async () => {
    const { folder, files } = await recording({ durationMs: 8000 });
    fs.truncateSync(files[0], fs.statSync(files[0]).size - 5);
    fs.writeFileSync(files[1].replace("ndjson.gz", "parquet"), "my notes");
    fs.renameSync(files[2], join(folder, "incident.ndjson.gz"));
    fs.renameSync(files[3], join(folder, "target"));
    fs.symlinkSync(join(folder, "target"), files[3]);
    save(folder, ["tlc;name", "NLZH0023;Markt"], "tlex-20260101T000000Z.ndjson.gz");
    const contents = () => namesIn(folder).map((name) => [name, fs.readFileSync(join(folder, name), "hex")]);
    const [before, { text }] = [contents(), await replay(folder)];
    const outcomes = await compactAll(folder);
    expect(results(outcomes)).toEqual(["left", "left", "damaged", "left", "converted", "converted"]);
    expect(contents()).toEqual(expect.arrayContaining(before));
    expect((await replay(folder)).text).toBe(text);
    expect(results(await compactAll(folder))).toEqual(["left", "left", "damaged", "left"]);
  });

  it("keeps the source if the block does not read back the same", async () => {
    const { folder, files } = await recording({ durationMs: 1000 });
    const { write } = BlockWriter.prototype;
    const spy = vi.spyOn(BlockWriter.prototype, "write").mockImplementation(function (items, lines) {
      return write.call(this, items.toReversed(), lines);
    });
    await expect(compactAll(folder)).rejects.toMatchObject({ code: "verification_failed" });
    spy.mockRestore();
    expect(namesIn(folder)).toEqual([basename(files[0])]);
  });

  it("writes to another folder with the same subfolders, also from blocks, and leaves the sources", async () => {
    const [source, out, again] = [scratch(), scratch(), scratch()];
    save(source, [tick(START)], `a/${NAME}`);
    save(source, [tick(START + 1)], "b.ndjson");
    save(source, [tick(START + 2)], "b.jsonl");
    await compactAll(source, { out });
    await compactAll(out, { out: again, codec: "gzip" });
    expect(namesIn(again)).toEqual(["a", expect.stringMatching(/^b-\w+\.parquet$/), "b.parquet"]);
    expect((await replay(again)).text).toBe((await replay(source)).text);
    expect(await compactAll(source, { out })).toEqual([]);
  });
});

describe.each([false, true])("pruning, with compacted files: %s", (isCompacted) => {
  const plan = (folder, options) => planPrune([folder], options, { onDamage() {} });
  const keepFrom = (time) => ({ keepMs: Date.now() - time });
  const sizeOf = (folder) => namesIn(folder).reduce((sum, name) => sum + fs.statSync(join(folder, name)).size, 0);
  const maps = async (folder, request) => (await replay(folder, request)).lines.filter(({ type }) => type === "MAPEM");

  it("removes files by the time of their last line, and keeps the maps through several rounds", async () => {
    const { folder, files } = await recording({
      durationMs: 180_000,
      fileMs: 60_000,
      isSparse: true,
      memberMs: 3000,
      isCompacted,
    });
    const original = await maps(folder);
    for (const gone of [1, 2]) {
      await prune(await plan(folder, keepFrom(START + gone * 60_000 + 20_000)));
      const kept = basename(files[gone]).replace(/\..*/, ".maps.parquet");
      expect(namesIn(folder)).toEqual([kept, ...files.slice(gone).map((path) => basename(path))]);
      expect(await maps(folder)).toEqual(original);
      const given = await maps(folder, { from: START + 150_000, forAnalysis: true });
      expect(given.map(({ payload }) => payload)).toEqual(original.map(({ payload }) => payload));
    }
    await compactAll(folder);
    expect(await maps(folder, { forAnalysis: true })).toHaveLength(2);
  });

  it("gets under a size, the kept maps included, oldest first", async () => {
    const { folder, files } = await recording({ durationMs: 10_000, isCompacted });
    const keepBytes = sizeOf(folder) - fs.statSync(files[0]).size;
    const planned = await plan(folder, { keepBytes });
    await prune(planned);
    expect(planned.expired.map(({ file }) => file)).toEqual(files.slice(0, 2));
    expect(sizeOf(folder)).toBe(planned.remainingBytes);
    expect(planned.remainingBytes).toBeLessThanOrEqual(keepBytes);
  });

  it("leaves what was renamed, and what only has our name", async () => {
    const { folder, files } = await recording({ isCompacted });
    const renamed = basename(files[1]).replace(/^[^.]+/, "incident");
    fs.renameSync(files[1], join(folder, renamed));
    fs.writeFileSync(join(folder, "tlex-20200101T000000Z.parquet"), "not ours");
    save(folder, ["not ours"], "tlex-20200101T000001Z.ndjson.gz");
    await prune(await plan(folder, { keepBytes: 1 }));
    expect(namesIn(folder).filter((name) => !name.endsWith(".maps.parquet"))).toEqual([
      renamed,
      "tlex-20200101T000000Z.parquet",
      "tlex-20200101T000001Z.ndjson.gz",
    ]);
  });
});
