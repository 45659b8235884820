import { expect, it } from "vitest";
import { pcapngHeader, pcapngPackets } from "../../src/records/pcapng.js";
import { recordOf } from "./support.js";

const hex = (text: string) => text.replace(/\s/g, "");

it("begins with a section and one interface that counts milliseconds", () => {
  expect(pcapngHeader().toString("hex")).toBe(
    hex(`0a0d0d0a 28000000 4d3c2b1a 0100 0000 ffffffffffffffff 0400 0400 746c6578 00000000 28000000
         01000000 28000000 fc00 0000 00000000 0200 0400 746c6578 0900 0100 03000000 00000000 28000000`),
  );
});

it("gives a record a padded packet with its time and TLC, and an event none", () => {
  const record = recordOf(Buffer.from("010400000007ff", "hex"), { tlc: "tlc", received: 2 ** 32 + 5 });
  const packets = pcapngPackets([{ time: "", event: "connected", tlcs: [] }, record]);
  expect(packets.toString("hex")).toBe(
    hex(`06000000 40000000 00000000 01000000 05000000 13000000 13000000
         000c 0004 69747300 00000000 010400000007ff 00 0100 0300 746c6300 00000000 40000000`),
  );
});

it("escapes control characters in a comment, which tshark would print as they are", () => {
  const packets = pcapngPackets([recordOf(Buffer.from("010400000007ff", "hex"), { tlc: "a\x1b[2J" })]);
  expect(packets.toString("latin1")).toContain(String.raw`a\u001b[2J`);
});
