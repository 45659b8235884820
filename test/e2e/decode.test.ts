import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ethernet, pcap, signed } from "../formats/packets-support.js";
import { eventually, jsonLines, ROOT, start } from "../support/cli.js";
import { runHere } from "../support/in-process.js";
import { fileWith } from "../support/sandbox.js";
import { SPATEM } from "../support/wire.js";

const HEX = SPATEM.toString("hex");
const BYTES = HEX.match(/../g);
const KNOWN = jsonLines(readFileSync(join(ROOT, "test/fixtures/messages.ndjson"), "utf8"));
const payloads = ({ lines }) => lines.map(({ payload }) => payload);

describe("decode", () => {
  it("gives every known message its value, and a tree with a summary", async () => {
    const input = KNOWN.map(({ hex }) => hex).join("\r\n");
    const { code, lines } = await runHere(["decode", "--json"], { input });
    expect([code, lines.map(({ message }) => message)]).toEqual([0, KNOWN.map(({ message }) => message)]);
    const { stdout } = await runHere(["decode"], { input });
    expect(stdout.match(/^[A-Z]+ version \d, [\d,]+ bytes\n.+\n├ header$/gm)).toHaveLength(KNOWN.length);
    expect(stdout).not.toMatch(/undefined|NaN|\[object|[^\P{Cc}\n]/u);
  });

  it("takes a message as people paste it", async () => {
    const forms = [
      ...[HEX.toUpperCase(), `0x${HEX}`, BYTES.join(" "), BYTES.join(":"), BYTES.join("-"), `"${HEX}",`],
      ...[BYTES.map((byte) => `0x${byte}`).join(", "), `\\x${BYTES.join("\\x")}`],
      ...[SPATEM.toString("base64"), SPATEM.toString("base64url")],
    ];
    expect(payloads(await runHere(["decode", "--json", "--raw", ...forms]))).toEqual(forms.map(() => HEX));
    expect(payloads(await runHere(["decode", "--json", "--raw", ...BYTES]))).toEqual([HEX]);
  });

  it("reads a binary file, a UTF-16 text and binary stdin", async () => {
    const text = fileWith(Buffer.from(`\ufeff${HEX}\r\n\r\n${HEX}\r\n`, "utf16le"));
    const result = await runHere(["decode", "--json", "--raw", fileWith(SPATEM, "spat"), "-", "--file", text], {
      input: SPATEM,
    });
    expect(payloads(result)).toEqual([HEX, HEX, HEX, HEX]);
  });

  it("keeps a cut message as long as a wrapped line apart from the next", async () => {
    const lines = [HEX.slice(0, 32), HEX, HEX.slice(0, 32), HEX.slice(0, 32)];
    expect(payloads(await runHere(["decode", "--json", "--raw"], { input: lines.join("\n") }))).toEqual(lines);
  });

  it("reads a gzipped capture to the records that replay gives", async () => {
    const file = join(ROOT, "test/fixtures/capture-v1.ndjson.gz");
    const [decoded, replayed] = await Promise.all([
      runHere(["decode", file, "--json"]),
      runHere(["stream", "replay", file, "--json"]),
    ]);
    expect(decoded.lines.length).toBeGreaterThan(0);
    expect(decoded.lines).toEqual(replayed.lines);
  });

  it("unwraps a packet in hex, as a dump, in binary and in a capture, and says what was around it", async () => {
    const packet = ethernet(signed(SPATEM));
    const dump = packet
      .toString("hex")
      .match(/.{1,32}/g)
      .map((line, row) => `${(row * 16).toString(16).padStart(8, "0")}: ${line.match(/.{1,4}/g).join(" ")}  dead..`);
    const files = [fileWith(dump.join("\n")), fileWith(packet), fileWith(pcap([packet]))];
    const result = await runHere(["decode", "--json", "--raw", packet.toString("hex"), ...files]);
    expect([result.code, payloads(result)]).toEqual([0, [HEX, HEX, HEX, HEX]]);
    expect(result.stderr).toMatch(
      /^Took the SPATEM out of a packet with Ethernet, GeoNetworking, a signature, BTP. Signatures are not verified/,
    );
  });

  it("names a J2735 message as such, and keeps it as bytes", async () => {
    const { code, json, stderr } = await runHere(["decode", "--json", "001306000102030405"]);
    expect([code, json.error, json.payload]).toEqual([0, undefined, "001306000102030405"]);
    expect(stderr).toContain("SAE J2735 SPaT");
  });

  it("fails for an IVIM that is cut short, and not for one of a later version", async () => {
    expect((await runHere(["decode", "02060000000100"])).code).toBe(1);
    expect((await runHere(["decode", "03060000000100"])).code).toBe(0);
  });

  it("blames the right line in JSON of many lines, and reads the rest", async () => {
    const lines = JSON.stringify(KNOWN[0].message, null, 2).split("\n");
    const faults = [lines.with(2, '"protocolVersion": 1 1,'), lines.with(4, '"stationID": -1')];
    const input = `${[...faults, lines].flat().join("\n")}\n${"[".repeat(20_000)}\n`;
    const result = await runHere(["decode", "--json"], { input });
    expect([result.code, result.lines.map(({ message }) => message)]).toEqual([2, [KNOWN[0].message]]);
    expect(result.stderr).toMatch(
      new RegExp(`line 3 .*not JSON\n.*line ${lines.length + 5} .*stationId.*\n.*limit of 256`),
    );
  });

  it("answers a pipe line by line", async () => {
    const running = start(["decode", "--format", "ndjson"]);
    running.child.stdin.write(`${HEX}\n`);
    await eventually(() => expect(running.output.lines).toHaveLength(1));
  });

  it("gives a file of another kind one line", async () => {
    const { code, stderr } = await runHere(["decode"], { input: "Dear colleague,\nsee below.\n".repeat(500) });
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^error: stdin .* seems to be text.*\n.*\n$/)]);
  });

  it("finds messages below a long introduction", async () => {
    const { code, lines } = await runHere(["decode", "--json"], { input: `${"Some words.\n".repeat(30)}${HEX}\n` });
    expect([code, lines.length]).toEqual([2, 1]);
  });

  it("shows units in the tree", async () => {
    const { stdout } = await runHere(["decode", HEX]);
    expect(stdout).toMatch(/^SPATEM version 1, 27 bytes\n02 green 12s\+\n/);
    expect(stdout).toContain("moy: 86895 (day 61, 08:15 UTC)");
    expect(stdout).toContain("minEndTime: 9160 (hh:15:16.0)");
  });

  it("keeps the bytes of a message that does not decode, and names the field", async () => {
    const { code, json } = await runHere(["decode", "--json", HEX.slice(0, -4)]);
    expect(code).toBe(1);
    expect(json).toMatchObject({
      type: "SPATEM",
      payload: HEX.slice(0, -4),
      error: expect.stringContaining("minEndTime"),
    });
  });

  it.each([
    [`${HEX}0`, /line 2 is not a message: it has an odd number of hex digits/],
    [HEX.replace("0", "O"), /line 2 .* which has no "O"/],
    ["ff".repeat(70_000), /70000 bytes, and a frame holds 65535/],
  ])("names what is wrong with a line, and prints the others (%#)", async (bad, reason) => {
    const { code, lines, stderr } = await runHere(["decode", "--format", "ndjson"], {
      input: `${HEX}\n${bad}\n${HEX}\n`,
    });
    expect([code, lines.length]).toEqual([2, 2]);
    expect(JSON.parse(stderr).error.message).toMatch(reason);
  });
});
