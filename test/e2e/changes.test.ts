import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { shellInUse, shellSettings } from "../../src/cli/text/shell-settings.js";
import { encodeMessage } from "../../src/its/message.js";
import { jsonLines, run, scratch } from "../support/cli.js";
import { fileWith } from "../support/sandbox.js";

const START = Date.parse("2026-03-02T23:59:50Z");
const STATES = { R: "stop-And-Remain", G: "protected-Movement-Allowed", g: "permissive-Movement-Allowed" };

/** A SPATEM of groups 02 and 24, so many seconds after the start. */
function spatem(second, colours, status = "0200") {
  const states = ["02", "24"].map((movementName, index) => ({
    movementName,
    signalGroup: index + 1,
    "state-time-speed": [{ eventState: STATES[colours[index]] }],
  }));
  const spat = { intersections: [{ id: { id: 1 }, revision: 0, status, states }] };
  const payload = encodeMessage({ header: { protocolVersion: 2, messageId: 4, stationId: 1 }, spat }).toString("hex");
  return { tlc: "7919000a", received: START + second * 1000, payload };
}

const gap = {
  time: new Date(START + 23_000).toJSON(),
  event: "gap",
  tlcs: ["7919000a"],
  from: START + 21_000,
  until: START + 23_000,
  reason: "reset",
};
const CAPTURE = [
  spatem(0, "RR"),
  spatem(1, "RR"),
  spatem(2, "GR"),
  spatem(8, "GG"),
  spatem(9, "GG"),
  spatem(14, "Rg"),
  spatem(20, "Rg", "2000"),
  gap,
  spatem(24, "Gg", "2000"),
  spatem(60, "Rg", "2000"),
]
  .map((each) => `${JSON.stringify(each)}\n`)
  .join("");
const replay = (...args) => run(["stream", "replay", ...args], { input: CAPTURE });

describe("--changes", () => {
  it("says what changed, how long a state that was seen whole lasted, and where a new day starts", async () => {
    expect((await replay("--changes")).stdout.replaceAll(" 7919000a SPATEM  ", "").split("\n").slice(1, -1)).toEqual([
      "23:59:50.000 02 red, 24 red",
      "23:59:52.000 02 green after red",
      "23:59:58.000 24 green after red",
      "-- 2026-03-03 (the rows above are from 2026-03-02)",
      "00:00:04.000 02 red after 12s green, 24 permissive green after 6s protected",
      "00:00:10.000 status: failure flash (was traffic dependent operation)",
      "00:00:14.000 02 green after red",
      "00:00:50.000 02 red after green",
    ]);
  });

  it("counts only the groups of --group, keeps records whole, and stops at --count changes", async () => {
    const { lines } = await replay("--changes", "--group", "fc24", "--count", "3", "--json");
    expect(lines.map(({ received }) => (received - START) / 1000)).toEqual([0, 8, 14]);
    expect(lines[1].message.spat.intersections[0].states).toHaveLength(2);
  });
});

describe("--out", () => {
  it("writes the format of the file's name, and CSV has a summary", async () => {
    const [csv, pcapng] = ["a.csv", "a.pcapng"].map((name) => join(scratch(), name));
    expect(await replay("--out", csv, "--group", "2")).toMatchObject({ code: 0, stdout: "" });
    expect(parse(readFileSync(csv), { columns: true })[2]).toMatchObject({ tlc: "7919000a", summary: "02 green" });
    await replay("--out", pcapng);
    expect(readFileSync(pcapng).toString("hex", 0, 4)).toBe("0a0d0d0a");
  });

  it("replaces a file only once there is something to read, and never its own input", async () => {
    const path = fileWith(CAPTURE, "a.ndjson");
    expect((await replay(path, "--out", path)).stderr).toContain("among the files being read");
    const list = fileWith("tlc,name\n7919000a,Markt\n", "list.csv");
    for (const flag of ["--names", "--tlc-file"]) {
      expect((await replay(flag, list, "--out", list)).stderr).toContain("among the files being read");
    }
    expect((await replay("missing.ndjson", "--out", path)).code).toBe(2);
    expect(readFileSync(path, "utf8")).toBe(CAPTURE);
    await replay("--count", "2", "--out", path);
    expect(jsonLines(readFileSync(path, "utf8"))).toHaveLength(2);
  });
});

it("gives the sandbox's settings in the form of the shell in use", () => {
  const settings = (env, platform) => shellSettings(shellInUse(env, platform), { A: "it's" });
  expect(settings({}, "linux")).toBe("export A='it'\\''s'\n");
  expect(settings({ PROMPT: "$P$G" }, "win32")).toBe(`set "A=it's"\n`);
  const PSModulePath = "C:\\Users\\a\\Documents\\WindowsPowerShell\\Modules;C:\\Windows";
  expect(settings({ PROMPT: "$P$G", PSModulePath }, "win32")).toBe("$env:A = 'it''s'\n");
});
