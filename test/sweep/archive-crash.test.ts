import { cpSync, existsSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { Random } from "../../src/sandbox/random.js";
import { age, compactAll, namesIn, replay } from "../archive/support.js";
import { eventually, ROOT, run, scratch } from "../support/cli.js";
import { START, writeRecording } from "../support/recording.js";
import { exchange } from "../support/sandbox.js";

const SEED = Number(process.env.SEED ?? 13);
const failing = (by, at) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, "test/support/failing-disk.cjs"))}`,
  FAIL_BY: by,
  FAIL_AT: at,
});

/** Runs a command on a fresh copy of a recording, once to count its changes to the disk and then to fail at each. */
async function* eachFailure(by, args, recording) {
  const original = scratch();
  const { files } = await writeRecording(original, { seed: SEED, fileMs: 3000, ...recording });
  age(...files);
  const attempt = (at) => {
    const folder = scratch();
    cpSync(original, folder, { recursive: true, preserveTimestamps: true });
    return { folder, files, at, done: run([...args, folder], { env: failing(by, at) }), original };
  };
  const steps = Number(/steps: (\d+)/.exec((await attempt().done).stderr)[1]);
  expect(steps).toBeGreaterThan(6);
  for (let at = 1; at <= steps; at++) yield attempt(String(at));
}

describe.each([
  ["SIGKILL", "kill"],
  ["a full disk", "full"],
])("%s at any step", (_, by) => {
  it("of a compaction loses and doubles nothing, with a reader and a second compactor at work", async () => {
    const random = new Random(SEED, by);
    const codes = new Set();
    let text: string;
    for await (const { folder, files, at, done, original } of eachFailure(by, ["archive", "compact"], {
      durationMs: 6000,
    })) {
      text ??= (await replay(original)).text;
      const expectWhole = async () => expect(await replay(folder), `step ${at}`).toMatchObject({ text, warnings: [] });
      let isRunning = true;
      const ended = done.finally(() => {
        isRunning = false;
      });
      const reader = async () => {
        while (isRunning) await expectWhole().then(() => sleep(100));
      };
      // The rival starts when the first has made its draft, give or take a little.
      const rival = async (delayMs) => {
        while (isRunning && !namesIn(folder).some((name) => name.endsWith(".tmp"))) await sleep(5);
        await sleep(delayMs);
        await compactAll(folder);
      };
      const [{ code, stderr }] = await Promise.all([ended, reader(), random.chance(0.4) && rival(random.int(0, 60))]);
      codes.add(code);
      if (code === 1) expect(stderr).toMatch(/no space left on device\nNothing is lost/);
      await expectWhole();
      await compactAll(folder);
      await expectWhole();
      expect(namesIn(folder)).toEqual(files.map((path) => basename(path).replace("ndjson.gz", "parquet")));
    }
    expect([...codes].filter((code) => code !== 0)).toEqual([by === "kill" ? null : 1]);
  });
});

it("SIGKILL at any step of pruning leaves the remaining files with their maps", async () => {
  const args = ["archive", "prune", "--yes", "--keep-size", "15KB"];
  for await (const { folder, files, done } of eachFailure("kill", args, { durationMs: 10_000 })) {
    expect([(await done).code, existsSync(files.at(-1))]).toEqual([null, true]);
    const maps = async (request) => (await replay(folder, request)).lines.filter(({ type }) => type === "MAPEM");
    expect(await maps()).toHaveLength(3);
    expect(await maps({ from: START + 9500, forAnalysis: true })).toHaveLength(3);
  }
});

it("a full disk stops the recorder with its cause, and with files that are whole", async () => {
  const [sandbox, out] = [await exchange(), scratch()];
  const { code, stderr } = await run(["stream", "record", "--all", "--out", out], {
    env: { ...sandbox.env, ...failing("full", "4") },
  });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/no space left on device\nRecording has stopped/)]);
  expect(await replay(out)).toMatchObject({ warnings: [], text: expect.stringContaining("SPATEM") });
});

it("a check that follows a compacting recorder does not blame the TLCs when the recorder is killed and restarted", async () => {
  const [sandbox, out] = [await exchange(), scratch()];
  const args = ["stream", "record", "--all", "--out", out, "--compact", "--rotate", "2s"];
  const first = sandbox.start(args);
  await eventually(() => expect(namesIn(out).join()).toContain("parquet"));
  const check = sandbox.start([
    "stream",
    "check",
    "--input",
    out,
    "--follow",
    "--json",
    "--only",
    "silent,map-missing",
  ]);
  const recordedFiles = (count) => {
    const target = namesIn(out).length + count;
    return eventually(() => expect(namesIn(out).filter((name) => name[0] !== ".").length).toBeGreaterThan(target));
  };
  await recordedFiles(3);
  await first.stop("SIGKILL");
  await eventually(() => expect(check.output.stderr).toContain("The recorder has stopped"));
  await sleep(6000);
  sandbox.start([...args, "--takeover", "--yes"]);
  await eventually(() => expect(check.output.stderr).toContain("writing again"));
  await recordedFiles(5);
  const { code, json } = await check.stop();
  expect([code, json.findings]).toEqual([0, []]);
});
