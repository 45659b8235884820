import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { startSandbox } from "../../src/sandbox/sandbox.js";
import { capture, group, RED, session, simulated, spatems } from "../analysis/support.js";
import { run, scratch } from "../support/cli.js";
import { terminal } from "../support/terminal.js";

const tlcs = ["NLZH0023", "NLZH0024", "NLZH0025"];
const withDefects = (...names) =>
  capture(simulated({ tlcs, seconds: 15, defects: names.map((name) => ({ tlc: "NLZH0024", name })) }));
const check = (input, ...args) => run(["stream", "check", ...args, "--input", input]);

test("a healthy capture passes, with each TLC's figures", async () => {
  const { code, stdout, stderr } = await check(withDefects());
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/^NLZH0023 +ok +10\.\d +\d+ms/m);
  expect(stdout).toContain("3 TLCs over 15s: ✓ 3 healthy");
});

test("an error exits with 6, and has its evidence in every format", async () => {
  const input = withDefects("clock", "no-prediction");
  const [table, json, ndjson, csv, quiet, jq] = await Promise.all(
    [[], ["--json"], ["--format", "ndjson"], ["--format", "csv"], ["--quiet"], ["--jq", ".summary.ok"]].map((args) =>
      check(input, ...args),
    ),
  );
  expect([table, json, ndjson, csv, quiet, jq].map(({ code }) => code)).toEqual([6, 6, 6, 6, 6, 6]);
  expect(table.stdout).toMatch(/^NLZH0024 +error +clock +2026-03-02 08:59:30 .* ahead, in \d+ messages$/m);
  expect(json.json.findings).toMatchObject([
    { tlc: "NLZH0024", rule: "clock", severity: "error", first: expect.stringMatching(/^2026-03-02T08:59:30/) },
    { tlc: "NLZH0024", rule: "no-prediction", severity: "warning", worstMs: null },
  ]);
  expect(json.json.tlcs.map(({ status }) => status)).toEqual(["error", "ok", "ok"]);
  expect(ndjson.lines).toEqual(json.json.findings);
  expect(csv.stdout.split("\n")[0]).toBe("tlc,rule,severity,message,first,last,count,worstMs");
  expect([quiet.stdout, jq.stdout]).toEqual(["NLZH0024\n", "2\n"]);
});

test.each([
  ["no-prediction", [], 0],
  ["no-prediction", ["--strict"], 6],
  ["clock", ["--skip", "clock"], 0],
  ["clock", ["--only", "silent,latency"], 0],
  ["clock", ["--max-clock-offset", "10s"], 0],
  ["latency", ["--max-latency", "2s"], 0],
  ["map-missing", ["--type", "spatem"], 0],
  ["unanswered-request", ["--type", "srem"], 0],
  ["silent", ["--from", "2026-03-02T08:59:33Z"], 6],
  ["clock", ["--skip", "clok"], 2],
  ["clock", ["--only", "silent", "--type", "cam"], 2],
])("the defect %s with %j exits with %d", async (defect, args, code) => {
  expect(await check(withDefects(defect), ...args)).toMatchObject({ code });
});

test("a named TLC that the capture lacks is silent, and an empty capture is no pass", async () => {
  const { json } = await check(withDefects(), "--tlc", "NLZH0023,NLZH0099", "--json");
  expect(json.findings).toMatchObject([{ tlc: "NLZH0099", rule: "silent" }]);
  expect(await check(capture([]))).toMatchObject({ code: 1, stdout: "", stderr: expect.stringMatching(/Nothing was/) });
});

test("live, it finds the silent TLC and blames nobody for a reset", async () => {
  const sandbox = await startSandbox({ defects: [{ tlc: "NLZH0025", name: "silent" }] });
  onTestFinished(() => sandbox.close());
  const env = { TLEX_URL: sandbox.url, TLEX_TOKEN: sandbox.token };
  const running = run(["stream", "check", "--all", "--duration", "4s", "--only", "silent,map-missing", "--json"], {
    env,
  });
  await expect.poll(() => sandbox.stats().published, { timeout: 40_000, interval: 10 }).toBeGreaterThan(0);
  sandbox.inject("reset");
  const { code, json } = await running;
  expect([code, json.gaps]).toEqual([6, 1]);
  expect(json.findings).toMatchObject([{ tlc: "NLZH0025", rule: "silent" }]);
});

test("on a terminal the findings are whole, and text from messages does nothing", async () => {
  const states = [{ ...group(1, RED), movementName: "\x1b]0;owned\x07" }];
  const screen = terminal(["stream", "check", "--input", capture(session(5, spatems(0, 5, { state: { states } })))]);
  expect(await screen.exited).toBe(0);
  expect(screen.screen()).toMatch(/! no-prediction +No timing from group \\u001b\]0;owned\\u0007/);
  expect(screen.raw()).not.toContain("\x1b]0;");
});

describe("--html", () => {
  test("writes a report, and replaces an earlier one", async () => {
    const folder = scratch();
    const path = join(folder, "report.html");
    await check(withDefects("clock"), "--html", path);
    expect(readFileSync(path, "utf8")).toContain("1 with errors");
    await check(withDefects(), "--html", path);
    expect(readFileSync(path, "utf8")).toContain("No rule found anything");
    expect(readdirSync(folder)).toEqual(["report.html"]);
  });

  test("refuses any other file, and a place it cannot write, before it watches", async () => {
    const folder = scratch();
    const notes = join(folder, "notes.html");
    writeFileSync(notes, "mine");
    for (const path of [notes, folder, join(folder, "absent", "report.html")]) {
      const result = await run(["stream", "check", "--demo", "--all", "--duration", "1h", "--html", path]);
      expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(path) });
    }
    expect(readFileSync(notes, "utf8")).toBe("mine");
  });
});
