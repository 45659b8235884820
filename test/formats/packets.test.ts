import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { unwrapPacket } from "../../src/formats/packets/pasted.js";
import { pcapngHeader, pcapngPackets } from "../../src/records/pcapng.js";
import { KNOWN } from "../its/support.js";
import { recordOf } from "../records/support.js";
import { hex } from "../support/wire.js";
import { read, spatemOf, sremTo, TLC } from "./files-support.js";
import {
  btp,
  common,
  ethernet,
  geonet,
  ipv4,
  pcap,
  pcapng,
  signed,
  signedData,
  timeOfPacket,
  udp,
  WRAPPINGS,
  wifi,
} from "./packets-support.js";

const MESSAGES = [spatemOf(1), sremTo(10), spatemOf(2)];
const EXPECTED = MESSAGES.map((message, index) => [timeOfPacket(index), TLC, message.toString("hex")]);
const FRAMES = MESSAGES.map((message) => ethernet(geonet(message)));
const overUdp = (content: Buffer) => ethernet(ipv4(udp(content)), "0800");
const AMERICAN = hex("0013 06 000102030405");

describe("a packet capture", () => {
  it.each([
    ...WRAPPINGS,
    ["UDP alone", 1, overUdp],
    ["GeoNetworking inside UDP", 1, (message) => overUdp(signed(message))],
    ["a vendor's header inside UDP", 1, (message) => overUdp(Buffer.concat([hex("0402 0000 aabbccdd"), message]))],
  ])("gives the messages behind %s", async (_, linkType, wrap) => {
    expect(await read(pcap(MESSAGES.map(wrap), { linkType }))).toMatchObject({ rows: EXPECTED, warnings: [] });
  });

  it.each([
    ["big-endian pcap", pcap(FRAMES, { isBig: true })],
    ["pcap in nanoseconds", pcap(FRAMES, { nano: true })],
    ["pcapng", pcapng(FRAMES)],
    ["big-endian pcapng, gzipped", gzipSync(pcapng(FRAMES, { isBig: true }))],
  ])("is read as %s", async (_, file) => {
    expect(await read(file, { chunkSize: 5 })).toMatchObject({ rows: EXPECTED, warnings: [] });
  });

  it("may have sections of different byte orders and link types", async () => {
    const radio = pcapng(
      MESSAGES.map((message) => wifi(geonet(message))),
      { linkType: 105, isBig: true },
    );
    expect((await read(Buffer.concat([pcapng(FRAMES), radio]))).rows).toEqual([...EXPECTED, ...EXPECTED]);
  });

  it("invents no sender's time, and says what it assumed", async () => {
    const { records, notes } = await read(pcap([ethernet(signed(spatemOf(1)))]));
    expect(records[0].toJSON()).toMatchObject({ origin: null, sent: null, latencyMs: null, publisher: null });
    expect(notes.join("\n")).toMatch(/named after its station id.*\n.*signatures are not verified/);
    expect((await read(pcap(FRAMES), { tlc: "NLZH0023" })).records.map(({ tlc }) => tlc)).toEqual(
      Array(3).fill("NLZH0023"),
    );
  });

  it("of our own gives back each record's TLC, time and fault", async () => {
    const records = [
      recordOf(spatemOf(1)),
      recordOf(spatemOf(2), { tlc: null, received: null }),
      recordOf(Buffer.from("hello"), { tlc: "odd name", fault: "the envelope is too short" }),
    ];
    const result = await read(Buffer.concat([pcapngHeader(), pcapngPackets(records)]));
    const essence = ({ tlc, received, fault, payload }) => [tlc, received, fault, payload];
    expect([result.records.map(essence), result.notes]).toEqual([records.map(essence), []]);
  });

  it("puts a message together from IP fragments, in any order", async () => {
    const { bytes } = KNOWN.find(({ type, bytes }) => type === "MAPEM" && bytes.length > 200);
    const whole = udp(bytes);
    const parts = [ipv4(whole.subarray(80), { place: 10 }), ipv4(whole.subarray(0, 80), { place: 0x2000 })];
    expect((await read(pcap(parts, { linkType: 101 }))).records.map(({ payload }) => payload)).toEqual([bytes]);
  });

  it("counts in one line what is not ITS", async () => {
    const others = [
      ethernet(Buffer.alloc(28), "0806"),
      overUdp(Buffer.from("hello")),
      overUdp(AMERICAN),
      ethernet(hex("12001a01 0382 00")),
    ];
    const { records, notes } = await read(pcap([...FRAMES, ...others, others[0]]));
    expect(records).toHaveLength(3);
    expect(notes.at(-1)).toBe("stdin: no ETSI message in 5 of 8 packets: 2 ARP, 1 UDP, 1 SAE J2735 SPaT, 1 encrypted.");
  });

  it("of American messages is refused by their name", async () => {
    await expect(read(pcap([wifi(AMERICAN, "88dc")], { linkType: 105 }))).rejects.toThrow(/no ETSI message.*J2735/);
  });

  it("keeps a message that its sender got wrong, but not one that the capturing tool cut off", async () => {
    const faulty = ethernet(geonet(spatemOf(1).subarray(0, -2)));
    const { records, notes } = await read(pcap([faulty, FRAMES[0]], { keeps: faulty.length }));
    expect(records.map(({ error }) => error)).toEqual([expect.stringContaining("minEndTime")]);
    expect(notes.at(-1)).toContain("1 cut off by the capturing tool");
  });

  it("is refused quickly where a packet claims gigabytes", async () => {
    const { rows, warnings } = await read(Buffer.concat([pcap(FRAMES), Buffer.alloc(16, 0x7f)]));
    expect([rows, warnings]).toEqual([EXPECTED, [expect.stringMatching(/packet 4: .* limit of 16 MiB/)]]);
  });
});

describe("a pasted packet", () => {
  const message = spatemOf(1);
  it.each([
    [ethernet(geonet(message)), "Ethernet, GeoNetworking, BTP"],
    [wifi(signed(message)), "802.11, GeoNetworking, a signature, BTP"],
    [signedData(common(message)), "a signature, GeoNetworking, BTP"],
    [btp(message), "BTP"],
    [Buffer.concat([hex("b470 0000 79"), wifi(geonet(message))]), "5 unknown bytes, 802.11, GeoNetworking, BTP"],
    [Buffer.concat([message, Buffer.alloc(9)]), "9 bytes of padding"],
  ])("is unwrapped (%#)", (packet, layers) => {
    expect(unwrapPacket(packet)).toEqual({ content: message, layers: layers.split(", ") });
  });

  it("is not made of a message with something else after it", () => {
    expect(unwrapPacket(Buffer.concat([message, message]))).toBeUndefined();
  });
});
