import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { filesIn } from "../archive/support.js";
import { eventually, jsonLines, ROOT, run, scratch, start } from "../support/cli.js";
import { runHere } from "../support/in-process.js";
import { exchange, fileWith } from "../support/sandbox.js";
import { SPATEM } from "../support/wire.js";

const T = Date.UTC(2026, 2, 2, 8, 15);
const line = (second, tlc = "NLZH0023") =>
  `${JSON.stringify({ tlc, received: T + second * 1000, payload: SPATEM.toString("hex") })}\n`;
const replay = (...args) => runHere(["stream", "replay", "--json", ...args]);
const seconds = ({ lines }) => lines.map(({ received }) => (received - T) / 1000);

describe("stream record", () => {
  it("writes every payload once, in files that rotate and each name the format and the TLCs", async () => {
    const sandbox = await exchange({ tlcs: 10 });
    const out = join(scratch(), "new", "captures");
    const { code, json } = await sandbox.run([
      "stream",
      "record",
      "--all",
      "--out",
      out,
      "--duration",
      "1.5s",
      "--rotate-size",
      "2KiB",
      "--json",
    ]);
    const files = filesIn(out);
    expect([code, json.records, json.files]).toEqual([0, sandbox.stats().written, files.length]);
    expect(files.length).toBeGreaterThan(2);
    expect(files.map(([first]) => [first.event, first.version, first.tlcs.length])).toEqual(
      files.map((_, index) => ["capture", 1, index && 10]),
    );
    const recorded = files.flat();
    expect(recorded.filter(({ payload }) => payload)).toHaveLength(json.records);
    expect((await replay(out, "--no-decode", "--events")).lines).toEqual(recorded);
  });

  it("refuses a folder that it cannot use before it makes a session", async () => {
    const sandbox = await exchange();
    const { code, stderr } = await sandbox.run(["stream", "record", "--all", "--out", fileWith("")]);
    expect([code, sandbox.stats().sessions]).toEqual([2, 0]);
    expect(stderr).toContain("it is a file, not a folder");
  });
});

describe("stream replay", () => {
  it.each([
    ["capture-v1", ["gap", "MAPEM", "SPATEM", "CAM", "SREM", "SSEM"]],
    ["capture-v1-quiet", ["tick", "scope", "behind", "MAPEM"]],
  ])("opens the fixture %s whole", async (name, kinds) => {
    const path = join(ROOT, `test/fixtures/${name}.ndjson.gz`);
    const stored = jsonLines(gunzipSync(readFileSync(path)).toString());
    expect(new Set(stored.map(({ event, type }) => event ?? type))).toEqual(
      new Set(["capture", "connected", "disconnected", ...kinds]),
    );
    expect(await replay(path, "--no-decode", "--events")).toMatchObject({ code: 0, stderr: "", lines: stored });
  });

  it("refuses a later format version", async () => {
    const { code, stderr } = await replay(
      fileWith(`{"time":"2026-03-02T08:15:00Z","event":"capture","version":2}\n${line(0)}`),
    );
    expect(code).toBe(2);
    expect(stderr).toMatch(/format version 2.*Upgrade/);
  });

  it("reads what tail printed, from stdin, with or without payloads", async () => {
    const tailed = await run(["stream", "tail", "--demo", "--json", "--events", "--count", "10"]);
    expect((await runHere(["stream", "replay", "--json", "--events"], { input: tailed.stdout })).stdout).toBe(
      tailed.stdout,
    );
  });

  it.each([
    ["UTF-8 with a mark and CRLF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["UTF-16 from PowerShell", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["UTF-16, big-endian and gzipped", (text) => gzipSync(Buffer.from(`\ufeff${text}`, "utf16le").swap16())],
    ["no last line end, and empty lines", (text) => `\n\n${text.trim()}`],
  ])("reads %s", async (_, save) => {
    const result = await replay(fileWith(save(line(0) + line(1))));
    expect([seconds(result), result.stderr]).toEqual([[0, 1], ""]);
  });

  it("reports damaged lines with their place, and reads the rest", async () => {
    const result = await replay(
      fileWith(`${line(0).slice(9)}${line(1)}{"payload":"xyz"}\n${"x".repeat(9 * 2 ** 20)}\n${line(2)}`, "c.ndjson"),
    );
    expect([result.code, seconds(result)]).toEqual([0, [1, 2]]);
    expect(result.stderr).toMatch(/c.ndjson, line 1 .*not JSON\n.*line 3 .*not hex\n.*line 4 .*longer than 8 MiB\n$/);
  });

  it("reads a folder whose last file was begun and never written", async () => {
    const folder = dirname(fileWith(gzipSync(line(0)), "1.ndjson.gz"));
    writeFileSync(join(folder, "2.ndjson.gz"), "");
    const result = await replay(folder);
    expect([result.code, seconds(result)]).toEqual([0, [0]]);
    expect(result.stderr).toMatch(/^warning: .*2.ndjson.gz is empty\n$/);
  });

  it("reads a gzip file up to where it was cut, and past a corrupt member or a hole", async () => {
    const [first, second, third] = [0, 1, 2].map((each) => gzipSync(line(each)));
    const cut = await replay(fileWith(Buffer.concat([first, second, third.subarray(0, 30)])));
    expect([cut.code, seconds(cut)]).toEqual([0, [0, 1]]);
    expect(cut.stderr).toContain("cut short");
    for (const damage of [Buffer.from(second).fill(0xff, 10, 40), Buffer.alloc(4096)]) {
      const result = await replay(fileWith(Buffer.concat([first, damage, third])));
      expect([seconds(result), result.stderr]).toEqual([[0, 2], expect.stringContaining("corrupt")]);
    }
  });

  it.each([
    ["a file of another kind", () => fileWith("tlc;name\nNLZH0023;Markt\n"), /is not a capture/],
    ["a folder with no capture", scratch, /holds no capture/],
    ["a path that is not there", () => join(scratch(), "x"), /no such file/],
  ])("refuses %s", async (_, path, reason) => {
    expect(await replay(path())).toMatchObject({ code: 2, stderr: expect.stringMatching(reason) });
  });

  it("filters by TLC, period, duration, idle time and count, in the capture's own time", async () => {
    const path = fileWith(line(0) + line(1, "7919000a") + line(2) + line(3) + line(60));
    expect(seconds(await replay(path, "--tlc", "7919*"))).toEqual([1]);
    expect(
      // A time with no zone is local, so this needs a process of its own.
      seconds(
        await run([
          "stream",
          "replay",
          "--json",
          path,
          "--from",
          "2026-03-02 08:15:01",
          "--until",
          "2026-03-02T09:15:03+01:00",
        ]),
      ),
    ).toEqual([1, 2]);
    expect(seconds(await replay(path, "--duration", "3s"))).toEqual([0, 1, 2]);
    expect(seconds(await replay(path, "--idle-timeout", "10s"))).toEqual([0, 1, 2, 3]);
    expect(seconds(await replay(path, "--tlc", "nlzh0023", "--count", "2"))).toEqual([0, 2]);
  });

  it("holds a record back until it is due, with --speed", async () => {
    const playing = start(["stream", "replay", fileWith(line(0) + line(1) + line(600)), "--json", "--speed", "10"]);
    await eventually(() => expect(seconds(playing.output)).toEqual([0, 1]));
    const stopped = await playing.stop();
    expect([stopped.code, seconds(stopped)]).toEqual([0, [0, 1]]);
  });
});
