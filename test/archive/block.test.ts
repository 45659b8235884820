import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { describe, expect, it } from "vitest";
import { parquetOf } from "../../src/archive/parquet/rows.js";
import { ROOT, scratch } from "../support/cli.js";
import { START } from "../support/recording.js";
import { SPATEM } from "../support/wire.js";
import { compactAll, namesIn, replay, save } from "./support.js";

const FIXTURE = join(ROOT, "test/fixtures/archive-v1.parquet");
const FIXTURE_SOURCE = join(ROOT, "test/fixtures/capture-v1.ndjson.gz");
const payload = SPATEM.toString("hex");

const time = fc.oneof(
  { weight: 8, arbitrary: fc.integer({ min: START, max: START + 5000 }) },
  { weight: 1, arbitrary: fc.constantFrom(null, 0, -1, START + 0.5, 2 ** 48 - 1, 1 - 2 ** 48, 2 ** 48) },
);
const record = fc.record(
  {
    tlc: fc.constantFrom("NLZH0023", "7919000a", "", null, "é😀", "\ud800", 'a"\\\x1b'),
    payloadType: fc.constantFrom(0, 1, 255, 256, -1, 1.5, null),
    origin: fc.oneof(time, fc.constant(2 ** 64)),
    published: time,
    sent: time,
    received: time,
    publisher: fc.constantFrom("token", "", null),
    payload: fc.oneof(
      fc.constantFrom(payload, "", "0105000000010000"),
      fc.uint8Array({ maxLength: 300 }).map((bytes) => Buffer.from(bytes).toString("hex")),
    ),
    type: fc.constant("UNKNOWN"),
    error: fc.constantFrom("the envelope is cut short", ""),
    site: fc.jsonValue({ maxDepth: 2 }),
  },
  { requiredKeys: ["payload"] },
);
const event = fc.constantFrom(
  { time: "2026-03-02T08:00:01.000Z", event: "tick" },
  { time: "2026-03-02T09:00:01+01:00", event: "connected", tlcs: ["NLZH0023"], node: { rack: 4 } },
  { time: "2026-03-02T08:00:02.000Z", event: "gap", tlcs: [], from: START, until: START + 2000, reason: "reset" },
  { event: "of-a-later-release" },
);

describe("a block", () => {
  it("gives the same lines in the same order as its capture, whatever they hold", async () => {
    const first = { time: "2026-03-02T08:00:00.000Z", event: "capture", version: 1, tlcs: [] };
    const lines = fc.array(fc.oneof({ weight: 9, arbitrary: record }, { weight: 1, arbitrary: event }), {
      maxLength: 400,
      size: "max",
    });
    const property = fc.asyncProperty(lines, fc.constantFrom("brotli", "gzip"), async (rest, codec) => {
      const folder = scratch();
      save(folder, [first, ...rest]);
      const before = await replay(folder);
      await compactAll(folder, { codec });
      expect(namesIn(folder)).toEqual(["tlex-20260302T080000Z.parquet"]);
      expect(await replay(folder)).toMatchObject({ text: before.text, warnings: [] });
    });
    await fc.assert(property, { seed: 13, numRuns: 6 });
  });

  it("keeps the text of lines with fields and events that this release does not know", async () => {
    const folder = scratch();
    const odd = [
      `{"tlc":"A","received":${START},"payload":"${payload}","serial":12345678901234567890}`,
      '{"time":"2026-03-02T08:00:01.000Z","event":"weather","rain":true}',
    ];
    save(folder, odd);
    const [{ block }] = await compactAll(folder, { codec: "gzip" });
    const file = new Uint8Array(readFileSync(block)).buffer;
    const rows = await parquetReadObjects({ file, compressors: { GZIP: (bytes) => gunzipSync(bytes) } });
    expect(rows.sort((a, b) => Number(a.seq - b.seq)).map(({ line }) => line)).toEqual(odd);
    expect((await replay(folder)).lines).toMatchObject([{ tlc: "A", serial: expect.any(Number) }]);
  });

  it("of version 1 opens whole", async () => {
    const { text, warnings } = await replay(FIXTURE);
    expect([text, warnings]).toEqual([(await replay(FIXTURE_SOURCE)).text, []]);
    expect(text.split("\n").length).toBeGreaterThan(10);
  });

  it("of a later version is refused", async () => {
    const path = join(scratch(), "later.parquet");
    writeFileSync(path, readFileSync(FIXTURE, "latin1").replace('{"version":1', '{"version":2'), "latin1");
    await expect(replay(path)).rejects.toThrow(/format version 2/);
  });

  it("never gives a wrong line when it is cut or a bit is flipped", async () => {
    const [bytes, path] = [readFileSync(FIXTURE), join(scratch(), "damaged.parquet")];
    const whole = await replay(FIXTURE);
    const place = fc.integer({ min: 4, max: bytes.length - 1 });
    const property = fc.asyncProperty(place, fc.integer({ min: -1, max: 7 }), async (at, bit) => {
      writeFileSync(
        path,
        bit < 0 ? bytes.subarray(0, at) : Buffer.from(bytes).fill(bytes[at] ^ (1 << bit), at, at + 1),
      );
      const result = await replay(path).catch((error) => error);
      if (result instanceof Error) return void expect(result).toMatchObject({ exitCode: 2 });
      expect(whole.text.split("\n")).toEqual(expect.arrayContaining(result.text.split("\n")));
      expect(result.warnings.length > 0).toBe(result.text !== whole.text);
    });
    await fc.assert(property, { seed: 13, numRuns: 80 });
  });

  it("is told from other Parquet files, which a folder may hold", async () => {
    const folder = scratch();
    writeFileSync(join(folder, "report.parquet"), parquetOf([{ tlc: "A" }]));
    copyFileSync(FIXTURE, join(folder, "a.parquet"));
    expect(await replay(folder)).toMatchObject({ text: (await replay(FIXTURE)).text, warnings: [] });
    await expect(replay(join(folder, "report.parquet"))).rejects.toThrow(/did not write/);
  });
});

it("gives another Parquet reader the same times, however far they jump, and the statistics to skip by", async () => {
  const origins = Array.from({ length: 700 }, (_, row) =>
    row % 11 === 0 ? null : (-1) ** row * (2 ** (row >> 4) - 1),
  );
  const lines = origins.map((origin, row) => ({ tlc: row < 9 ? "b" : "a", origin, received: 1000 + row, payload: "" }));
  const folder = scratch();
  const [{ block }] = await compactAll(save(folder, lines, "jumps.ndjson"), { codec: "gzip" });
  const file = new Uint8Array(readFileSync(block)).buffer;
  const rows = await parquetReadObjects({ file, compressors: { GZIP: (bytes) => gunzipSync(bytes) } });
  rows.sort((one, other) => Number(one.seq - other.seq));
  expect(rows.map(({ origin }) => (origin === null ? null : Number(origin)))).toEqual(
    JSON.parse(JSON.stringify(origins)),
  );
  const columns = parquetMetadata(file).row_groups[0].columns.map(({ meta_data }) => meta_data.statistics);
  expect([columns[1], columns[8]]).toMatchObject([
    { min_value: "a", max_value: "b" },
    { min_value: 1000n, max_value: 1699n },
  ]);
});
