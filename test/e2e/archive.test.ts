import { basename } from "node:path";
import { describe, expect, it } from "vitest";
import { namesIn, replay } from "../archive/support.js";
import { eventually, scratch } from "../support/cli.js";
import { runHere } from "../support/in-process.js";
import { START, writeRecording } from "../support/recording.js";
import { exchange } from "../support/sandbox.js";

describe("stream record", () => {
  it("with --compact and --keep leaves only new Parquet files, which a follower has read meanwhile", async () => {
    const [sandbox, out] = [await exchange(), scratch()];
    await writeRecording(out, { tlcs: ["7919000a"], start: Date.now() - 2 * 86_400_000, durationMs: 500 });
    const follower = sandbox.start(["stream", "replay", out, "--follow", "--json", "--no-decode"]);
    await eventually(() => expect(follower.output.lines).toMatchObject([{ tlc: "7919000a", type: "MAPEM" }]));
    const flags = ["--compact", "--keep", "1d", "--rotate", "1s", "--duration", "1.5s", "--json"];
    const { code, json, stderr } = await sandbox.run(["stream", "record", "--all", "--out", out, ...flags]);
    expect([code, stderr, json.removedFiles]).toEqual([0, "", 1]);
    expect(namesIn(out)).toEqual(Array(json.files).fill(expect.stringMatching(/Z\.parquet$/)));
    const records = (await replay(out)).lines.filter(({ event }) => !event);
    expect(records).toHaveLength(sandbox.stats().written);
    await eventually(() => expect(follower.output.lines.slice(1)).toEqual(records));
  });
});

describe("tlex archive", () => {
  it("compacts, describes, and prunes only after a yes", async () => {
    const folder = scratch();
    const { files, messages } = await writeRecording(folder, { durationMs: 4000, fileMs: 2000 });
    const compacted = await runHere(["archive", "compact", folder, "--json"]);
    expect(compacted.json).toMatchObject(files.map((file) => ({ file, result: "compacted" })));
    expect((await runHere(["archive", "info", folder, "--json"])).json).toMatchObject({
      from: new Date(START).toISOString(),
      messages,
      gaps: [],
      compactedFiles: 2,
    });
    const asked = await runHere(["archive", "prune", folder, "--keep", "1d"]);
    expect(asked).toMatchObject({ code: 2, stderr: expect.stringContaining("Confirmation needed: Remove 2 files") });
    expect(namesIn(folder)).toHaveLength(2);
    expect(asked.stdout).toContain(basename(compacted.json[0].block));
    expect((await runHere(["archive", "prune", folder, "--keep", "1d", "--yes"])).code).toBe(0);
    expect(namesIn(folder)).toEqual([]);
  });

  it("refuses a period to keep that has no unit", async () => {
    expect(await runHere(["archive", "prune", scratch(), "--keep", "30", "--yes"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("has no unit"),
    });
  });
});

describe("stream replay", () => {
  it.each([
    [
      ["--tlc", "NLZH0032"],
      /There are no messages from NLZH0032. Did you mean NLZH0023\? The captures hold NLZH0023, from 2026/,
    ],
    [["--from", "2026-04-01"], /No message is in that period. The captures run from 2026-03-0\d \d\d:\d\d:00 until/],
  ])("with %j says what the captures do hold", async (flags, hint) => {
    const folder = scratch();
    await writeRecording(folder, { tlcs: ["NLZH0023"], durationMs: 1000 });
    const result = await runHere(["stream", "replay", folder, "--json", ...flags]);
    expect(result).toMatchObject({ code: 0, stdout: "", stderr: expect.stringMatching(hint) });
  });
});
