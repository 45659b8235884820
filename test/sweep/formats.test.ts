import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, it } from "vitest";
import { csv, HEADER, read, rowAt, START, spatemOf, tarOf } from "../formats/files-support.js";
import { describeParsers } from "../formats/properties.js";

describeParsers(200);

const MIB = 1024 * 1024;

it.each([
  ["gzip", undefined, (bytes) => gzipSync(bytes)],
  ["zip", "bomb.zip", (bytes) => Buffer.from(zipSync({ "a.csv": bytes }))],
  ["zip from a pipe", undefined, (bytes) => Buffer.from(zipSync({ "a.csv": bytes }))],
])("a %s that unpacks a thousandfold is refused", async (_, name, packed) => {
  const bomb = packed(Buffer.alloc(96 * MIB, "a"));
  await expect(read(bomb, { name, chunkSize: 4096 })).rejects.toThrow("limit of 500 times its size");
});

it("a tar from a pipe may hold a file that is too large to keep in memory", async () => {
  const filler = "x".repeat(100_000);
  const large = csv([
    [...HEADER, "more"],
    ...Array.from({ length: 350 }, (_, index) => [...rowAt(100 + index * 100), filler]),
  ]);
  const tar = await tarOf({
    "a.csv": csv([HEADER, rowAt(0)]),
    "b.csv": large,
    "c.bin": Buffer.alloc(33 * MIB, 1),
    "d.csv": csv([HEADER, rowAt(35_100)]),
  });
  const { records, warnings } = await read(tar, { chunkSize: MIB });
  expect([records.map(({ received }) => (received - START) / 100), warnings]).toEqual([[...Array(352).keys()], []]);
});

it("a tar from a pipe warns when it cannot merge two files of one TLC", async () => {
  const log = (...times) => csv([HEADER, ...times.map((ms) => rowAt(ms))]);
  const tar = await tarOf({ "a.csv": log(0, 60_000), "b.bin": Buffer.alloc(33 * MIB, 1), "c.csv": log(30_000) });
  expect((await read(tar, { chunkSize: MIB })).warnings).toEqual([
    expect.stringMatching(/merge the files of 7919000a/),
  ]);
});

it("a zip of many TLCs keeps the files of each in the order of time", async () => {
  const log = (station, first) =>
    Buffer.from(csv([HEADER, ...[0, 200, 400].map((ms) => rowAt(first + ms, spatemOf(ms, station), "log"))]));
  const stations = Array.from({ length: 80 }, (_, index) => 0x79190000 + index * 10);
  const files = [100, 0].flatMap((first) =>
    stations.map((station) => [`${first}/${station}.csv`, log(station, first)]),
  );
  const { records } = await read(Buffer.from(zipSync(Object.fromEntries(files))), { name: "all.zip" });
  for (const station of stations) {
    const times = records.filter(({ tlc }) => tlc === station.toString(16)).map(({ received }) => received - START);
    expect(times).toEqual([0, 100, 200, 300, 400, 500]);
  }
});
