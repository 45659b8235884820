import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { csv, expectedAt, HEADER, read, rowAt, START, spatemOf, sremTo, TLC, tarOf } from "./files-support.js";

const TIMES = [0, 100, 1200];
const ROWS = TIMES.map((ms) => rowAt(ms));
const CLEAN = csv([HEADER, ...ROWS]);
const changed = (column: number, change: (cell: string) => string) =>
  ROWS.map((row) => row.with(column, change(row[column])));
const only = (...columns: number[]) => [HEADER, ...ROWS].map((row) => columns.map((column) => row[column]));

describe("a log export", () => {
  it.each([
    ["as it is", CLEAN],
    ["gzipped", gzipSync(CLEAN)],
    ["without the last line break", CLEAN.trimEnd()],
    ["with semicolons, a mark and CRLF", `\ufeffsep=;\r\n${csv([HEADER, ...ROWS], ";", "\r\n")};;;;\r\n`],
    ["in UTF-16 with tabs", Buffer.from(`\ufeff${csv([HEADER, ...ROWS], "\t")}`, "utf16le")],
    [
      "with every cell quoted, as PowerShell writes",
      `#TYPE Row\n${csv([HEADER, ...ROWS].map((row) => row.map((cell) => `"${cell}"`)))}`,
    ],
    [
      "under a title, with its header repeated",
      `Export, Den Bosch\n\n${csv([HEADER, ROWS[0], HEADER, ...ROWS.slice(1)])}`,
    ],
    ["without a header", csv(ROWS)],
    ["with other titles in another order", csv([["bericht", "ontvangen"], ...only(3, 4).slice(1)])],
    ["with its numbers rounded by a spreadsheet", csv([HEADER, ...changed(1, () => "1,77244E+12")], ";")],
    ["with seconds", csv([HEADER, ...changed(1, (ms) => String(Number(ms) / 1000))].map((row) => row.slice(0, 4)))],
    ["with microseconds", csv([HEADER, ...changed(1, (ms) => `${ms}999`)].map((row) => row.slice(0, 4)))],
    ["with hex", csv([HEADER, ...changed(3, (cell) => Buffer.from(cell, "base64").toString("hex"))])],
    [
      "with a very long cell before the message",
      csv([["time", "json", "payload"], ...ROWS.map((row) => [row[4], "x".repeat(5000), row[3]])]),
    ],
    ["with a row for each request", csv([HEADER, ROWS[0], ...ROWS])],
    [
      "with decoded JSON over several lines",
      csv([[...HEADER, "json"], ...ROWS.map((row) => [...row, '"{\n""a"": 1,\n""b"": 2\n}"'])]),
    ],
  ])("reads the same %s", async (_, content) => {
    expect(await read(content)).toMatchObject({ rows: expectedAt(TIMES), warnings: [] });
  });

  it("says what it assumed, and has no sender's time", async () => {
    const { notes, records } = await read(CLEAN);
    expect(notes).toEqual([expect.stringMatching(/"asn1data".*"timestamp".*"source".*--column/)]);
    expect(records[0].toJSON()).toMatchObject({ origin: null, latencyMs: null, payloadType: null });
  });

  it("takes the TLC from a column, else the path, else the message", async () => {
    const tlcs = async (content, options?) => (await read(content, options)).records.map(({ tlc }) => tlc);
    const bare = csv([rowAt(0, sremTo(11)), rowAt(100)].map(([, time, , payload]) => [time, payload]));
    expect(await tlcs(csv([HEADER, rowAt(0, undefined, "logs/20260302/7919001E.csv.gz")]))).toEqual(["7919001e"]);
    expect(await tlcs(bare, { name: "79190154_20260302.csv" })).toEqual(["79190154", "79190154"]);
    expect(await tlcs(bare, { name: "20260302.csv" })).toEqual([TLC, TLC]);
    expect(await tlcs(csv([["tlc", ...HEADER.slice(1)], rowAt(0, undefined, "7,92E+05")], ";"))).toEqual([TLC]);
    expect(await tlcs(CLEAN, { tlc: "NLZH0023" })).toEqual(Array(3).fill("NLZH0023"));
  });

  it("takes the columns that are named", async () => {
    const content = csv([
      [...HEADER, "Sent at", "Kruispunt"],
      [...ROWS[0], String(START - 50), "K12"],
    ]);
    const { records } = await read(content, { columns: { time: "sent at", tlc: "7" } });
    expect(records.map(({ received, tlc }) => [received, tlc])).toEqual([[START - 50, "K12"]]);
    await expect(read(content, { columns: { time: "timestmap" } })).rejects.toThrow('has no column "timestmap"');
  });

  it.each([
    ["1,77244E+12", /"1,77244E\+12" in column "timestamp" was rounded by a spreadsheet/],
    ["25-3-2026 08:15", /has no seconds/],
    ["02-03-2026 08:15:00", /ambiguous/],
  ])("is refused when its only times are like %s", async (time, cause) => {
    await expect(
      read(
        csv(
          [HEADER, ...changed(1, () => time)].map((row) => row.slice(0, 4)),
          ";",
        ),
      ),
    ).rejects.toThrow(cause);
  });

  it("loses only the row that is damaged", async () => {
    const { rows, warnings } = await read(
      csv([HEADER, ROWS[0], rowAt(200).with(2, '"SPAT'), ROWS[1], rowAt(300).with(3, "?"), ROWS[2]]),
    );
    expect(rows).toEqual(expectedAt(TIMES));
    expect(warnings).toEqual([
      expect.stringMatching(/line 3 .* quote/),
      expect.stringMatching(/line 5 .* no hex or base64/),
    ]);
  });

  it("warns once of rows that are sorted newest first", async () => {
    const { warnings } = await read(csv([HEADER, rowAt(60_000), rowAt(30_000), rowAt(0)]));
    expect(warnings).toEqual([expect.stringMatching(/goes back in time, to 2026-03-02 /)]);
  });
});

describe("a zip or tar", () => {
  const log = (...times: number[]) =>
    gzipSync(csv(times.map((ms) => [String(START + ms), spatemOf(ms / 100).toString("base64")])));
  const files = {
    "export/7919001e/b.csv.gz": log(100, 300, 400),
    "export/readme.txt": Buffer.from("Logs of March"),
    "__MACOSX/export/._a.csv.gz": Buffer.from("\0\x05\x16\x07"),
    "export/7919001e/a.csv.gz": log(0, 200, 500),
  };
  const kinds = {
    zip: async () => Buffer.from(zipSync(files)),
    tar: () => tarOf(files),
    "tar.gz": async () => gzipSync(await tarOf(files)),
  };

  describe.each(Object.keys(kinds))("%s", (kind) => {
    it.each([`export.${kind}`, undefined])("is merged by time, from %s", async (name) => {
      const { rows, warnings, notes } = await read(await kinds[kind](), { name });
      expect([rows, warnings]).toEqual([expectedAt([0, 100, 200, 300, 400, 500], "7919001e"), []]);
      expect(notes.at(-1)).toMatch(/left out 1 file without messages: export\/readme.txt/);
    });
  });

  it("may hold another, but no deeper", async () => {
    const two = Buffer.from(zipSync({ "inner.tar": await tarOf(files) }));
    expect((await read(two)).rows).toHaveLength(6);
    await expect(read(await tarOf({ "two.zip": two }))).rejects.toThrow("nested deeper than the limit of 2");
  });

  it("says what it holds when that is no traffic", async () => {
    const failure = await read(await tarOf({ "notes.txt": "Nothing" })).catch((error) => error);
    expect(failure).toMatchObject({
      message: expect.stringContaining("holds no log export"),
      hint: "It holds notes.txt.",
    });
  });
});

it("a table with its newest row first is read oldest first", async () => {
  const times = Array.from({ length: 100 }, (_, index) => index * 200);
  const { rows, warnings } = await read(csv([HEADER, ...times.toReversed().map((ms) => rowAt(ms))]));
  expect([rows, warnings]).toEqual([expectedAt(times), []]);
});

it("rows that slide back in time in small steps get a warning", async () => {
  const times = [20_000, 21_000, 17_000, 13_000, 9000];
  const { warnings } = await read(csv([HEADER, ...times.map((ms) => rowAt(ms))]));
  expect(warnings).toEqual([expect.stringContaining("goes back in time")]);
});
