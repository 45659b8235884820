import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { filesIn, replay as readFolder } from "../archive/support.js";
import { eventually, run, scratch, shell } from "../support/cli.js";
import { exchange } from "../support/sandbox.js";
import { terminal } from "../support/terminal.js";

const replay = (...args) => run(["stream", "replay", "--json", ...args]);

describe("stream record", () => {
  it("rotates by time, and leaves files that read after SIGKILL", async () => {
    const sandbox = await exchange();
    const out = scratch();
    const recording = sandbox.start(["stream", "record", "--all", "--out", out, "--rotate", "1s"]);
    await eventually(() => expect(readdirSync(out).length).toBeGreaterThan(2));
    await recording.stop("SIGKILL");
    // The signal may fall before or inside a write, which can only touch the last file.
    const earlier = readdirSync(out)
      .sort()
      .map((name) => join(out, name));
    const last = earlier.pop();
    const [whole, cut] = [await replay(...earlier), await replay(last)];
    expect([whole.code, whole.stderr, cut.code]).toEqual([0, "", 0]);
    expect(whole.lines.length).toBeGreaterThan(0);
    expect(cut.stderr).toMatch(/^(warning: .*(is empty|is cut short.*)\n)?$/);
  });

  it("marks a quiet stretch, so that a check of the growing files finds the silence", async () => {
    const sandbox = await exchange({ simulate: false });
    const out = scratch();
    sandbox.start(["stream", "record", "--tlc", "NLZH0023", "--type", "spatem", "--out", out, "--rotate", "1s"]);
    await eventually(() =>
      expect(filesIn(out).at(-1)).toMatchObject([{ event: "capture", types: ["SPATEM"] }, { event: "tick" }]),
    );
    await eventually(async () => {
      const { json } = await run(["stream", "check", "--input", out, "--json"]);
      expect(json.findings).toMatchObject([{ tlc: "NLZH0023", rule: "silent" }]);
      expect(json.rules).not.toContain("map-missing");
    });
  });

  it("does not claim to have listened while it stood still", async () => {
    const sandbox = await exchange({ limits: { keepAliveTimeoutMs: 60_000 } });
    const out = scratch();
    const recording = sandbox.start(["stream", "record", "--tlc", "NLZH0023", "--out", out]);
    await eventually(() => expect(filesIn(out).flat().length).toBeGreaterThan(5));
    recording.child.kill("SIGSTOP");
    await new Promise((resolve) => setTimeout(resolve, 4000));
    recording.child.kill("SIGCONT");
    await eventually(() => expect(recording.output.stderr).toContain("stood still"));
    await recording.stop();
    const events = filesIn(out)
      .flat()
      .map(({ event }) => event);
    expect([events.includes("behind"), events.includes("tick")]).toEqual([true, false]);
  });

  it("never overwrites a file that has its name", async () => {
    const out = scratch();
    const stamp = (second) => new Date(Date.now() + second * 1000).toISOString().replace(/[-:]|\.\d+/g, "");
    const names = Array.from({ length: 60 }, (_, second) => join(out, `tlex-${stamp(second)}.ndjson.gz`));
    for (const name of names) writeFileSync(name, "mine");
    expect((await run(["stream", "record", "--demo", "--out", out, "--count", "1"])).code).toBe(0);
    expect(new Set(names.map((name) => readFileSync(name, "utf8")))).toEqual(new Set(["mine"]));
    expect(readdirSync(out).filter((name) => name.includes("_0001"))).toHaveLength(1);
  });

  it("stops with a clear error and whole files when no more can be written", async () => {
    const { env, client } = await exchange({ tlcs: 10 });
    const out = scratch();
    const { code, stderr } = await shell(`trap "" XFSZ; ulimit -f 24; tlex stream record --all --out ${out}`, { env });
    expect(code).toBe(1);
    expect(stderr).toMatch(
      /Cannot write to .*ndjson.gz: file too large\nRecording has stopped, and the files written so far are whole/,
    );
    expect(filesIn(out)[0].length).toBeGreaterThan(10);
    expect(await client.sessions.list()).toEqual([]);
  });

  it("shows its progress on a terminal", async () => {
    const screen = terminal(["stream", "record", "--demo", "--out", scratch()]);
    await screen.sees(/Recorded \d+ messages .* in \d files?$/);
  });

  it("warns when its folder is removed, and goes on in a new file", async () => {
    const [sandbox, out] = [await exchange(), join(scratch(), "captures")];
    const recording = sandbox.start(["stream", "record", "--all", "--out", out, "--json"]);
    const hasRecords = () => eventually(async () => expect((await readFolder(out)).text).toContain("SPATEM"));
    await hasRecords();
    rmSync(out, { recursive: true });
    await hasRecords();
    const { code, json, stderr } = await recording.stop();
    const { lines } = await readFolder(out);
    expect(stderr).toMatch(/^warning: .*was removed or moved while it was being written, with \d+ messages/);
    expect([code, lines[0].tlcs, json.records]).toEqual([0, sandbox.tlcs, lines.filter(({ event }) => !event).length]);
  });
});
