import { expect, it } from "vitest";
import { pcapngHeader, pcapngPackets } from "../../src/records/pcapng.js";
import { recordOf } from "./support.js";

const hex = (text: string) => text.replace(/\s/g, "");

it("begins with a section and one interface that counts milliseconds", () => {
  expect(pcapngHeader().toString("hex")).toBe(
    hex(`0a0d0d0a 00000028 1a2b3c4d 0001 0000 ffffffffffffffff 0004 0004 746c6578 00000000 00000028
         00000001 00000028 00fc 0000 00000000 0002 0004 746c6578 0009 0001 03000000 00000000 00000028`),
  );
});

it("gives a record a padded packet with its time and TLC, and an event none", () => {
  const record = recordOf(Buffer.from("010400000007ff", "hex"), { tlc: "tlc", received: 2 ** 32 + 5 });
  const packets = pcapngPackets([{ time: "", event: "connected", tlcs: [] }, record]);
  expect(packets.toString("hex")).toBe(
    hex(`00000006 00000040 00000000 00000001 00000005 00000013 00000013
         000c 0004 69747300 00000000 010400000007ff 00 0001 0003 746c6300 00000000 00000040`),
  );
});
