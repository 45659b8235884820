import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { replay } from "../archive/support.js";
import { eventually, jsonLines, ROOT, scratch, watch } from "../support/cli.js";
import { NODES, nodeFolder } from "../support/nodes.js";
import { writeRecording } from "../support/recording.js";
import { exchange } from "../support/sandbox.js";

const folder = mkdtempSync(join(tmpdir(), "tlex-wine-"));
const onWindows = (path) => `Z:${path.replaceAll("/", "\\")}`;
const NODE = join(nodeFolder(NODES.windows[0]), "bin/node.exe");
const WINE = {
  PATH: process.env.PATH,
  WINEPREFIX: join(folder, "prefix"),
  WINEDEBUG: "-all",
  WINEDLLOVERRIDES: "mscoree,mshtml=",
  // Wine 8 fails a connection that has TCP keep-alive switched on.
  NODE_OPTIONS: `--require ${join(folder, "no-keep-alive.cjs")}`,
};

// Node cannot use a pipe that Linux made, so a Windows process starts the command and keeps what it writes.
const PARENT = `
const { args, stdout = "pipe", stallMs = 0, stopAt } = JSON.parse(process.env.JOB);
const output = stdout === "NUL" ? require("fs").openSync("\\\\\\\\.\\\\NUL", "w") : stdout;
const child = require("child_process").spawn(process.execPath, args, { stdio: ["ignore", output, "pipe"] });
const result = { stdout: "", stderr: "" };
child.stderr.on("data", (text) => (result.stderr += text));
child.stdout?.setEncoding("utf8").on("data", (text) => {
  result.stdout += text;
  if (stopAt && result.stdout.includes(stopAt)) child.kill();
});
child.stdout?.once("data", () => setTimeout(() => child.stdout.resume(), stallMs) && child.stdout.pause());
child.on("close", (code) => require("fs").writeFileSync("result.json", JSON.stringify({ ...result, code })));`;

beforeAll(() => {
  writeFileSync(join(folder, "parent.cjs"), PARENT);
  writeFileSync(join(folder, "no-keep-alive.cjs"), 'process.binding("tcp_wrap").TCP.prototype.setKeepAlive = () => 0;');
  // The suite has built dist, and a second build would pull it away from under the other tests.
  const staged = join(folder, "staged");
  mkdirSync(staged);
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  writeFileSync(join(staged, "package.json"), JSON.stringify(manifest));
  execFileSync("cp", ["-r", ...manifest.files, staged], { cwd: ROOT });
  const tarball = execFileSync("npm", ["pack", "--silent", "--offline"], { cwd: staged, encoding: "utf8" }).trim();
  execFileSync("tar", ["--extract", "--file", join(staged, tarball)], { cwd: folder });
  execFileSync("wine", ["winecfg", "-v", "win10"], { env: WINE, stdio: "ignore" });
});

afterAll(() => {
  execFileSync("sh", ["-c", "wineserver -k; wineserver -w"], { env: WINE, stdio: "ignore" });
  rmSync(folder, { recursive: true });
});

/** Runs a command of the packed tarball on node.exe. */
async function windows(args, { env = {}, cwd = scratch(), program = "tlex", ...job } = {}) {
  const JOB = JSON.stringify({ ...job, args: [onWindows(join(folder, `package/bin/${program}.js`)), ...args] });
  const options = { cwd, env: { ...WINE, TLEX_CONFIG_DIR: onWindows(cwd), ...env, JOB }, stdio: "ignore" };
  const child = spawn("wine", [NODE, onWindows(join(folder, "parent.cjs"))], options);
  await watch(child).done;
  return JSON.parse(readFileSync(join(cwd, "result.json"), "utf8"));
}

describe("on node.exe under Wine", () => {
  it("tails the demo, with TLCs as PowerShell passes them", async () => {
    const args = ["stream", "tail", "--demo", "--tlc", "NLZH0023 NLZH0024", "--type", "spatem", "--count", "40"];
    const { code, stdout } = await windows([...args, "--jq", ".tlc"]);
    expect([code, [...new Set(stdout.trim().split("\n"))].sort()]).toEqual([0, ["NLZH0023", "NLZH0024"]]);
  });

  it.each(["tlex-arm", "tlex-fudo"])("starts %s", async (program) => {
    expect((await windows(["--help"], { program })).stdout).toContain(`Usage: ${program}`);
  });

  it("stores a profile, records, and writes pcapng to a file", async () => {
    const [{ env }, cwd] = [await exchange(), scratch()];
    expect(await windows(["login"], { env, cwd })).toMatchObject({ code: 0 });
    expect(await windows(["stream", "record", "--all", "--out", "captures", "--count", "20"], { cwd })).toMatchObject({
      code: 0,
    });
    expect(readdirSync(join(cwd, "captures")).filter((name) => name.endsWith(".gz"))).toHaveLength(1);
    expect(await windows(["stream", "replay", "captures", "--out", "a.pcapng"], { cwd })).toMatchObject({ code: 0 });
    expect(
      execFileSync("tshark", ["-n", "-r", "a.pcapng"], { cwd, encoding: "utf8", stdio: "pipe" }).trim().split("\n"),
    ).toHaveLength(20);
  });

  it("records with --compact and --keep under a follower, and a compactor leaves the open file alone", async () => {
    const [{ env }, cwd] = [await exchange(), scratch()];
    const out = join(cwd, "captures");
    await writeRecording(out, { tlcs: ["7919000a"], durationMs: 500 });
    const follow = [
      "stream",
      "replay",
      onWindows(out),
      "--follow",
      "--from",
      "1h ago",
      "--json",
      "--no-decode",
      "--events",
    ];
    const follower = windows(follow, { stopAt: "closed by the client" });
    const flags = ["--compact", "--keep", "1d", "--rotate", "2s", "--duration", "12s", "--json"];
    const recorder = windows(["stream", "record", "--all", "--out", onWindows(out), ...flags], { env });
    await eventually(() => expect(readdirSync(out).length).toBeGreaterThan(2));
    const [compactor, recorded, followed] = [
      await windows(["archive", "compact", onWindows(out)]),
      await recorder,
      await follower,
    ];
    expect([compactor.code, recorded.code, recorded.stderr]).toEqual([0, 0, ""]);
    expect(await windows(["archive", "compact", onWindows(out)])).toMatchObject({ code: 0 });
    expect(readdirSync(out)).toEqual(
      Array(JSON.parse(recorded.stdout).files).fill(expect.stringMatching(/Z\.parquet$/)),
    );
    const records = (text) => jsonLines(text).filter(({ event }) => !event);
    expect(records((await replay(out)).text)).toHaveLength(JSON.parse(recorded.stdout).records);
    expect(records(followed.stdout)).toEqual(records((await replay(out)).text));
  });

  it("stops recording at a full disk with its cause, and cuts the file back to what is whole", async () => {
    const [{ env }, cwd] = [await exchange(), scratch()];
    const NODE_OPTIONS = `${WINE.NODE_OPTIONS} --require ${join(ROOT, "test/support/failing-disk.cjs")}`;
    const full = { ...env, NODE_OPTIONS, FAIL_BY: "full", FAIL_AT: "4" };
    const { code, stderr } = await windows(["stream", "record", "--all", "--out", "captures"], { env: full, cwd });
    expect([code, stderr]).toEqual([1, expect.stringContaining("no space left on device")]);
    expect((await replay(join(cwd, "captures"))).warnings).toEqual([]);
  });

  it("refuses to rotate its own token into NUL", async () => {
    const sandbox = await exchange({ simulate: false });
    const { uuid } = (await sandbox.client.tokens.list()).find(({ token }) => token === sandbox.token);
    const refused = await windows(["tokens", "rotate", uuid, "--yes"], { env: sandbox.env, stdout: "NUL" });
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("thrown away") });
    expect(await sandbox.client.tokens.get(uuid)).toMatchObject({ token: sandbox.token });
  });

  it("keeps its session while a pipe is not read for longer than the keep-alive timeout", async () => {
    const { env } = await exchange({ tlcs: 40, limits: { keepAliveTimeoutMs: 5000 } });
    const args = ["stream", "tail", "--all", "--json", "--events", "--duration", "11s"];
    const { code, stdout } = await windows(args, { env, stallMs: 10_000 });
    const events = jsonLines(stdout).filter(({ event }) => event === "connected" || event === "gap");
    expect([code, events.map(({ event }) => event), stdout.length > 1e6]).toEqual([0, ["connected"], true]);
  });

  it("prints the sandbox's settings for PowerShell", async () => {
    expect((await windows(["sandbox"], { stopAt: "TLEX_CA_FILE" })).stdout).toMatch(/^\$env:TLEX_URL = 'http:/);
  });
});
