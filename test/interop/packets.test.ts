import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { read } from "../formats/files-support.js";
import { pcap, pcapng, WRAPPINGS } from "../formats/packets-support.js";
import { KINDS, KNOWN } from "../its/support.js";
import { run } from "../support/cli.js";
import { fileWith } from "../support/sandbox.js";

const MESSAGES = KINDS.map(
  (kind) => KNOWN.find(({ type, version }) => type === kind.type && version === kind.version).bytes,
);
const tool = (name: string, ...args: string[]) => execFileSync(name, args, { stdio: "pipe" });
const tshark = (file: string, ...flags: string[]) =>
  tool("tshark", "-r", file, "-d", "udp.port==47101,eth", "-d", "udp.port==47102,its", ...flags);

it.each(WRAPPINGS)("tshark finds the same messages at the same times behind %s", async (_, linkType, wrap) => {
  const content = (linkType === 1 ? pcapng : pcap)(MESSAGES.map(wrap), { linkType });
  const shown = JSON.parse(tshark(fileWith(content), "-T", "json", "-x", "-j", "frame its").toString());
  const expected = shown.map(({ _source: { layers } }) => [
    Number(layers.frame["frame.time_epoch"].replace(".", "").slice(0, 13)),
    layers.its_raw[0],
  ]);
  expect(expected).toHaveLength(MESSAGES.length);
  expect((await read(content)).rows.map(([time, , payload]) => [time, payload])).toEqual(expected);
});

it.each(["pcap", "nsecpcap", "pcapng"])("reads what tshark saves as %s", async (format) => {
  const content = pcapng(MESSAGES.map(WRAPPINGS[0][2]));
  expect((await read(tshark(fileWith(content), "-F", format, "-w", "-"))).rows).toEqual((await read(content)).rows);
});

it("decodes tshark's hex dump", async () => {
  const input = tshark(fileWith(pcap(MESSAGES.map(WRAPPINGS[2][2]))), "--hexdump", "frames");
  const { code, lines } = await run(["decode", "--json", "--raw"], { input });
  expect([code, lines.map(({ payload }) => payload)]).toEqual([0, MESSAGES.map((bytes) => bytes.toString("hex"))]);
});
