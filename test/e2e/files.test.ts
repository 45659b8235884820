import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, it } from "vitest";
import { csv, HEADER, rowAt, spatemOf, TLC } from "../formats/files-support.js";
import { ethernet, pcapng, signed } from "../formats/packets-support.js";
import { scratch } from "../support/cli.js";
import { runHere } from "../support/in-process.js";
import { fileWith } from "../support/sandbox.js";

const MESSAGES = Array.from({ length: 30 }, () => spatemOf(36_001));
const TABLE = csv([HEADER, ...MESSAGES.map((message, index) => rowAt(index * 101, message))]);

it.each([
  ["a packet capture", pcapng(MESSAGES.map((message) => ethernet(signed(message))))],
  ["a log export", Buffer.from(zipSync({ "logs/spat.csv.gz": gzipSync(TABLE) }))],
])("%s is replayed, checked and compacted, whatever its name", async (_, content) => {
  const [file, out] = [fileWith(content, "download"), join(scratch(), "archive")];
  const [replayed, checked] = await Promise.all([
    runHere(["stream", "replay", "--json"], { input: content }),
    runHere(["stream", "check", "--input", file]),
    runHere(["archive", "compact", file, "--out", out]),
  ]);
  expect(replayed.lines.map(({ tlc, latencyMs }) => [tlc, latencyMs])).toEqual(MESSAGES.map(() => [TLC, null]));
  expect(checked.stdout).toMatch(/^7919000a +\w+ +10\.\d +- +- /m);
  expect((await runHere(["decode", out, "--json"])).lines).toEqual(replayed.lines);
  expect(readFileSync(file)).toEqual(content);
});

it("takes the flags that overrule what is assumed", async () => {
  const flags = ["--column", "time=timestampDateTime", "--assume-tlc", "NLZH0023", "--count", "1", "--json"];
  const { lines, stderr } = await runHere(["stream", "replay", ...flags], { input: TABLE });
  expect([lines[0].tlc, stderr]).toEqual(["NLZH0023", expect.stringContaining('from column "timestampDateTime"')]);
});
