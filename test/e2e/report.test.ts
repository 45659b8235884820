import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parquetReadObjects } from "hyparquet";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { capture, event, session, srem } from "../analysis/support.js";
import { following } from "../reports/support.js";
import { scratch } from "../support/cli.js";
import { serve } from "../support/http.js";
import { runHere } from "../support/in-process.js";

const report = (line, input, ...more) => runHere(["report", ...line.split(" "), "--input", input, ...more]);
const cycling = () => capture(session(60, following("G5 A3 R20 G10 A3 R19")));

describe("report availability, from the logs", () => {
  const PERIOD = ["--from", "2026-03-28", "--until", "2026-03-31"];
  const log = (tlc, created, ended) => ({
    ...{ token: `${tlc}${created}`, type: "TLC", created, connected: created, ended, endReason: "CLIENT_DISCONNECT" },
    details: JSON.stringify({ tlcIdentifier: tlc }),
  });
  const LOGS = [
    { ...log("steady", "2026-01-01T00:00:00Z", null), type: "tlc" },
    log("flaky", "2026-03-20T00:00:00Z", "2026-03-29T10:00:00Z"),
    log("flaky", "2026-03-29T12:00:00Z", null),
  ];

  /** This service lists a session only in the period in which it was created. */
  async function availability(...args) {
    const { url } = await serve(({ path, query }) => ({
      json: path.endsWith("/tlcs")
        ? ["steady", "flaky", "absent"].map((identifier) => ({ uuid: identifier, identifier }))
        : LOGS.filter(({ created }) => created >= query.from && created < query.until),
    }));
    const env = { TLEX_URL: url, TLEX_TOKEN: "token" };
    vi.stubEnv("TZ", "Europe/Amsterdam");
    onTestFinished(() => void vi.unstubAllEnvs());
    return runHere(["report", "availability", ...PERIOD, ...args], { env });
  }

  it("gives every registered TLC a row, the worst first in the table", async () => {
    expect((await availability()).stdout).toMatch(/\nabsent +0% .*\nflaky +97\.18% +2h +1 .*\nsteady +100% /);
  });

  it("shows the demo's TLCs as mostly up, and none as down now", async () => {
    const { json } = await runHere(["report", "availability", "--demo", "--since", "7d", "--json"]);
    expect(json.map(({ availability, outages }) => [availability.toFixed(2), outages])).toEqual([
      ["1.00", 2],
      ["1.00", 0],
      ["0.94", 7],
    ]);
  });

  it("prints many rows as one JSON array", async () => {
    const { json, stdout } = await availability("--by", "15m", "--json");
    expect([json.length, stdout]).toEqual([3 * 71 * 4, `${JSON.stringify(json, null, 2)}\n`]);
  });

  it("tells the two hours apart that the end of daylight saving gives one name", async () => {
    const period = ["--from", "2026-10-24T23:00Z", "--until", "2026-10-25T03:00Z"];
    vi.useFakeTimers({ now: Date.UTC(2026, 10), toFake: ["Date"] });
    onTestFinished(() => void vi.useRealTimers());
    const { stdout } = await availability(...period, "--by", "hour", "--tlc", "steady");
    expect(stdout.match(/(?<=^10-25 )\S+/gm)).toEqual(["01:00", "02:00+02", "02:00+01", "03:00"]);
  });

  it("are not read when --follow lacks its folder", async () => {
    expect(await availability("--follow")).toMatchObject({ code: 2, stderr: expect.stringContaining("--input") });
  });

  it("has a day of 23 hours", async () => {
    const { json } = await availability("--by", "day", "--tlc", "FLAKY", "--json");
    expect(json).toMatchObject([
      { tlc: "flaky", name: null, from: "2026-03-27T23:00:00.000Z", availability: 1, longestOutageMs: 0 },
      { localTime: "2026-03-29 00:00:00", watchedMs: 23 * 3_600_000, availability: 21 / 23, outages: 1 },
      { until: "2026-03-30T22:00:00.000Z", downMs: 0 },
    ]);
  });
});

describe("a report", () => {
  it("writes the same rows as CSV and as Parquet, with unknown values empty", async () => {
    const [input, file] = [cycling(), join(scratch(), "signals.parquet")];
    const [header, line] = (await report("signals --group 1 --format csv", input)).stdout.split("\n");
    const cells = Object.fromEntries(header.split(",").map((field, index) => [field, line.split(",")[index]]));
    expect(cells).toMatchObject({ tlc: "A", group: "01", greens: "1", cycleMedianMs: "33000", waits: "" });
    expect(await report("signals --group 1", input, "--out", file)).toMatchObject({ code: 0, stdout: "" });
    const rows = await parquetReadObjects({ file: new Uint8Array(readFileSync(file)).buffer });
    expect(rows).toMatchObject([{ tlc: "A", cycleMedianMs: 33_000n, waits: null, from: new Date(cells.from) }]);
    expect(Object.keys(rows[0]).join()).toBe(header);
  });

  it("says which groups there are when --group selects none, and does not write over its input", async () => {
    const input = cycling();
    expect(await report("signals --group 24 --json", input)).toMatchObject({
      json: [],
      stderr: expect.stringContaining("that were seen are 01, 02"),
    });
    expect((await report("signals", input, "--out", input)).code).toBe(2);
  });

  it("blames nobody for messages that were not recorded", async () => {
    const input = capture([event(0, "capture", { version: 1, types: ["SREM"] }), ...session(60, srem(5))]);
    expect(await report("priority --json", input)).toMatchObject({
      json: [],
      stderr: expect.stringContaining("recorded without SSEM"),
    });
  });

  it("watches the demo", async () => {
    const { json } = await runHere([
      "report",
      "availability",
      "--demo",
      "--count",
      "30",
      "--tlc",
      "NLZH0023",
      "--json",
    ]);
    expect(json).toMatchObject([{ tlc: "NLZH0023", availability: 1 }]);
  });
});
