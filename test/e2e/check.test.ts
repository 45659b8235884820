import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { startSandbox } from "../../src/sandbox/sandbox.js";
import {
  at,
  capture,
  closed,
  connected,
  event,
  gap,
  group,
  mapem,
  RED,
  session,
  simulated,
  spatem,
  spatems,
} from "../analysis/support.js";
import { ID, TLC, TOPOLOGY_PATH } from "../map/support.js";
import { run, scratch } from "../support/cli.js";
import { runHere } from "../support/in-process.js";
import { terminal } from "../support/terminal.js";

const tlcs = ["NLZH0023", "NLZH0024", "NLZH0025"];
const withDefects = (...names) =>
  capture(simulated({ tlcs, seconds: 15, defects: names.map((name) => ({ tlc: "NLZH0024", name })) }));
const check = (input, ...args) => runHere(["stream", "check", ...args, "--input", input]);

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
  expect(table.stdout).toMatch(/^NLZH0024 +error +clock +2026-03-0\d \d\d:\d\d:30 .* ahead, in \d+ messages$/m);
  expect(json.json.findings).toMatchObject([
    { tlc: "NLZH0024", rule: "clock", severity: "error", first: expect.stringMatching(/^2026-03-02T08:59:30/) },
    { tlc: "NLZH0024", rule: "no-prediction", severity: "warning", worstMs: null },
  ]);
  expect(json.json.findings[0].examples).toMatchObject([
    { time: json.json.findings[0].first, group: null, happened: expect.stringMatching(/ahead$/) },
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

test("a named TLC that the capture lacks is unknown, and an empty capture is no pass", async () => {
  const { json } = await check(withDefects(), "--tlc", "NLZH0023,NLZH0099", "--json");
  expect(json).toMatchObject({ findings: [], tlcs: [{ tlc: "NLZH0099", status: "unknown" }, { status: "ok" }] });
  expect(await check(capture([]))).toMatchObject({ code: 1, stdout: "", stderr: expect.stringMatching(/Nothing was/) });
});

test("--rules and --names hold for the TLCs that they name", async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, "names.csv"), "tlc,name\nNLZH0024,Markt\n");
  writeFileSync(join(cwd, "rules.yaml"), "tlcs:\n  Markt:\n    skip: clock\n");
  const flags = ["--rules", join(cwd, "rules.yaml"), "--names", join(cwd, "names.csv")];
  const { code, stdout } = await check(withDefects("clock", "no-prediction"), ...flags);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^NLZH0024 +Markt +warning +no-prediction /m)]);
});

describe("part of a capture", () => {
  const both = { tlcs: ["A", "B"] };
  const iso = (seconds) => new Date(at(seconds)).toISOString();
  const period = (from, until) => ["--from", iso(from), "--until", iso(until)];
  const findings = async (items, ...args) => {
    const { json } = await check(capture(items), "--json", "--skip", "map-missing", ...args);
    return json.findings.map(({ tlc, rule, worstMs }) => [tlc, rule, worstMs && Math.round(worstMs / 1000)]);
  };
  // A dies after 5 s, and B goes on to the cut end of the file.
  const dying = [connected(0, both), ...spatems(0, 5), ...spatems(6, 60, { tlc: "B" })];

  test("runs to the end of the file for one TLC too", async () => {
    expect(await findings(dying, "--tlc", "A")).toEqual([["A", "silent", 55]]);
    expect(await findings(dying.slice(1), "--tlc", "A")).toEqual([["A", "silent", 55]]);
  });

  test("holds a TLC that was dead throughout", async () => {
    expect(await findings(dying, ...period(20, 50))).toEqual([["A", "silent", 30]]);
    const alone = [connected(0), ...spatems(0, 5), closed(60)];
    expect(await findings(alone, ...period(20, 50))).toEqual([["A", "silent", 30]]);
    expect(await findings(alone, "--duration", "30s")).toEqual([["A", "silent", 25]]);
  });

  test("knows the MAPEM from before it, also from an earlier file", async () => {
    const later = spatems(20, 40, { state: { revision: 2 } });
    const items = [connected(0), mapem(0), ...spatems(0, 19), event(20, "capture", { version: 1 }), ...later];
    for (const from of [20, 25])
      expect(await findings(items, ...period(from, 40))).toEqual([["A", "map-mismatch", null]]);
  });

  test("misses the MAPEM of a session that begins in it, and not of one that began before", async () => {
    const input = capture([connected(10), ...spatems(10, 40), closed(40)]);
    const [whole, rest] = [await check(input, ...period(5, 40)), await check(input, ...period(20, 40))];
    expect([whole.code, rest.code]).toEqual([6, 0]);
    expect(whole.stdout).toContain("map-missing");
    expect(rest.stderr).toContain("Conflicts were not judged for A");
  });

  test("blames nobody for a gap or a pause between recordings that it cuts through", async () => {
    const lost = event(70, "disconnected", { reason: "silence" });
    const items = [
      connected(0),
      ...spatems(0, 20),
      event(45, "tick"),
      event(55, "tick"),
      lost,
      gap(20.5, 71),
      connected(71),
      ...spatems(71, 80),
    ];
    expect(await findings(items, ...period(10, 50))).toEqual([]);
    expect(await findings(items, ...period(30, 80))).toEqual([]);
    const again = [event(70, "capture", { version: 1, tlcs: [] }), connected(70), ...spatems(70, 80)];
    expect(await findings([connected(0), ...spatems(0, 20), ...again], ...period(10, 50))).toEqual([]);
    expect(await findings([connected(0), ...spatems(0, 20), ...again], ...period(30, 80))).toEqual([]);
  });

  test("does not take a hole that all TLCs share for the silence of the one selected", async () => {
    expect(await findings([...spatems(0, 5), spatem(5, { tlc: "B" }), ...spatems(30, 35)], "--tlc", "A")).toEqual([]);
  });
});

test("the sum says how little of the time was watched", async () => {
  const input = capture([connected(0), mapem(0), ...spatems(0, 4), gap(4, 60)]);
  expect((await check(input)).stdout).toContain("1 TLC over 1m, watched for only 4s, with 1 gap");
});

test("live, it finds the silent TLC and blames nobody for a reset", async () => {
  const sandbox = await startSandbox({ defects: [{ tlc: "NLZH0025", name: "silent" }] });
  onTestFinished(() => sandbox.close());
  const env = { TLEX_URL: sandbox.url, TLEX_TOKEN: sandbox.token };
  const rules = ["--only", "silent,map-missing", "--max-silence", "1500ms"];
  const running = run(["stream", "check", "--all", "--duration", "5s", ...rules, "--json"], { env });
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

  test("with --itf and no MAPEM, names the streets and draws the topology", async () => {
    const path = join(scratch(), "report.html");
    const input = capture(spatems(0, 3, { tlc: TLC, state: { id: ID } }));
    await check(input, "--itf", TOPOLOGY_PATH, "--html", path);
    expect(readFileSync(path, "utf8")).toMatch(/Café (&amp;|&#38;) Kerkstraat[\s\S]*Lanes, by the topology file/);
  });

  test("refuses any other file, and a place it cannot write, before it watches", async () => {
    const folder = scratch();
    const notes = join(folder, "notes.html");
    writeFileSync(notes, "mine");
    for (const path of [notes, folder, join(folder, "absent", "report.html")]) {
      const result = await runHere(["stream", "check", "--demo", "--all", "--duration", "1h", "--html", path]);
      expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(path) });
    }
    expect(readFileSync(notes, "utf8")).toBe("mine");
  });
});
