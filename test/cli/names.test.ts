import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { Chalk } from "chalk";
import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { readNames } from "../../src/cli/input/lists/names-file.js";
import { parseTlcFile } from "../../src/cli/input/lists/tlc-file.js";
import { Names } from "../../src/cli/input/names.js";
import { resolveTyped } from "../../src/cli/input/typed-tlcs.js";
import { RecordTable } from "../../src/cli/text/record-table.js";
import { ROOT, run, scratch } from "../support/cli.js";
import { exchange, fileWith } from "../support/sandbox.js";

const BOTH = ["7919000a", "79190154"];
const parse = (content) => parseTlcFile(Buffer.from(content), { name: "list", registered: [], warn: () => {} });

/** An .xlsx file with these sheets, each a list of rows. A number is stored as one. */
function workbook(...sheets) {
  const cell = (value, place) =>
    typeof value === "number"
      ? `<c r="${place}"><v>${value}</v></c>`
      : `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const row = (cells, index) =>
    `<row r="${index + 1}">${cells.map((each, column) => cell(each, "ABC"[column] + (index + 1))).join("")}</row>`;
  const each = (make) => sheets.map((_, index) => make(index + 1)).join("");
  const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const files = {
    "xl/workbook.xml": `<workbook xmlns:r="${type}"><sheets>${each((n) => `<sheet name="Blad${n}" sheetId="${n}" r:id="r${n}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((n) => `<Relationship Id="r${n}" Type="${type}/worksheet" Target="worksheets/sheet${n}.xml"/>`)}</Relationships>`,
  };
  for (const [index, rows] of sheets.entries()) {
    const data = typeof rows === "string" ? rows : rows.map(row).join("");
    files[`xl/worksheets/sheet${index + 1}.xml`] = `<worksheet><sheetData>${data}</sheetData></worksheet>`;
  }
  const entries = Object.entries(files).map(([name, text]) => [name, strToU8(text)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: "2026-03-02" }));
}

const feature = (identifier, name, more = {}) => ({
  type: "Feature",
  geometry: { type: "Point", coordinates: [5.3, 51.7] },
  properties: { id: identifier, name, identifier, ...more },
});
const GEOJSON = JSON.stringify({ features: BOTH.map((tlc) => feature(tlc, "BOS201", { regulator: 31001 })) }, null, 1);
const WORKBOOK = workbook(
  [["Toelichting"]],
  [
    ["naam", "TLC"],
    ["Markt", "7919000a"],
    ["Dam", 79190154],
  ],
);

describe("a list of TLCs", () => {
  it.each([
    ["a workbook, on its second sheet", WORKBOOK],
    ["GeoJSON", GEOJSON],
    ["GeoJSON as PowerShell saves it", Buffer.from(`\ufeff${GEOJSON.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["gzipped GeoJSON", gzipSync(GEOJSON)],
    ["a JSON list", JSON.stringify(BOTH)],
    ["the JSON of tlcs list", JSON.stringify(BOTH.map((identifier) => ({ uuid: "a-b", identifier })))],
    ["NDJSON", BOTH.map((tlc) => `{"tlc":"${tlc}"}\n`).join("")],
    ["a list inside an object", JSON.stringify({ made: "today", data: { tlcs: BOTH } })],
    ["an object by identifier", '{"7919000a":"Markt","79190154":"Dam"}'],
  ])("is read from %s", async (_, content) => {
    expect((await parse(content)).sort()).toEqual(BOTH);
  });

  it.each([
    ["a mistyped first line", "NLZH 0023\nNLZH0024\n", /line 1: "NLZH 0023" is not a TLC identifier/],
    ["a mangled cell", workbook([["tlc"], ["7919000a"], [791901]]), /row 3: "791901" is a mangled/],
    ["a huge sheet", workbook('<row r="900000"><c r="ZZ900000"><v>1</v></c></row>'), /span more than/],
    ["a zip bomb", workbook(" ".repeat(33 * 2 ** 20)), /unpacks to more than 32 MiB/],
    ["another zip file", Buffer.from(zipSync({ "a.txt": strToU8("a") })), /not an \.xlsx workbook/],
    ["broken JSON", '[\n"7919000a",\n]', /line 3, which has a comma before/],
    ["deep JSON", "[".repeat(20_000), /deeper than the limit of 256/],
    ["XML", "<?xml version='1.0'?><a/>", /seems to be XML/],
  ])("refuses %s", async (_, content, reason) => {
    await expect(parse(content)).rejects.toMatchObject({ exitCode: 2, message: expect.stringMatching(reason) });
  });

  it("gives identifiers or a usage error for cut and flipped files", async () => {
    const damaged = fc.tuple(fc.constantFrom(WORKBOOK, Buffer.from(GEOJSON)), fc.nat(), fc.nat(255), fc.boolean());
    const holds = async ([file, at, byte, cuts]) => {
      const bytes = cuts ? file.subarray(0, at % file.length) : Buffer.from(file.with(at % file.length, byte));
      const result = await parse(bytes).catch((error) => error);
      expect(Array.isArray(result) || result.exitCode === 2, String(result)).toBe(true);
    };
    await fc.assert(fc.asyncProperty(damaged, holds), { seed: 1, numRuns: 200 });
  });
});

const SHEET = `Overzicht\nGemeente;TLC;Naam;Leverancier
Helmond;NLZH0023;HEL901;Vialis
Helmond;NLZH0024;Markt Noord;Swarco
Delft;NLZH0025;HEL901;Vialis
Helmond;7919000a;HEL903;Vialis`;
const namesOf = (content) => readNames(fileWith(content), () => {});

describe("names", () => {
  it.each([
    ["a sheet", "tlc,naam,plaats\n7919000A,BOS201,Den Bosch\n", "BOS201"],
    ["two columns with no header", "7919000a;Markt\n", "Markt"],
    ["a workbook", WORKBOOK, "Markt"],
    ["GeoJSON", GEOJSON, "BOS201"],
  ])("come from %s", async (_, content, name) => {
    const names = await namesOf(content);
    expect([names.of("7919000a"), names.of("NLZH0023"), names.label("7919000a")]).toEqual([
      name,
      null,
      `7919000a ${name}`,
    ]);
  });

  it("select by columns: any value of one column, and all columns", async () => {
    const names = await namesOf(SHEET);
    const where = (...pairs) => names.where(pairs.map(([column, value]) => ({ column, value })));
    expect(where(["gemeente", "helmond"], ["Leverancier", "Via*"])).toEqual(["NLZH0023", "7919000a"]);
    expect(where(["gemeente", "Delft"], ["gemeente", "Helmond"])).toHaveLength(4);
    expect(() => where(["gemente", "Delft"])).toThrow(/no column "gemente"/);
    expect(() => where(["gemeente", "Gouda"])).toThrow(/No TLC .* has "Gouda"/);
  });

  it("are taken by --tlc, unless two TLCs share one", async () => {
    const names = await namesOf(SHEET);
    expect(resolveTyped(["markt noord", "NLZH*", "hel903 NLZH0025"], names)).toEqual([
      "NLZH0024",
      "NLZH*",
      "7919000a",
      "NLZH0025",
    ]);
    expect(resolveTyped(["HEL*"], names)).toEqual(["NLZH0023", "NLZH0025", "7919000a"]);
    expect(() => resolveTyped(["HEL901"], names)).toThrow(/Several TLCs .*NLZH0023, NLZH0025/);
    expect(resolveTyped(["HEL901"], names, [{ column: "gemeente", value: "Delft" }])).toEqual(["NLZH0025"]);
    expect(() => resolveTyped(["Markt Nord"], names)).toThrow(/no TLC in .* has that name/);
  });

  it("are not needed to understand --tlc as PowerShell and cmd pass it", () => {
    expect(resolveTyped(["NLZH0023 NLZH0024", "'7919*'"], new Names())).toEqual(["NLZH0023", "NLZH0024", "7919*"]);
  });

  it("are stored in a profile, and narrow a selection to what is registered", async () => {
    const sandbox = await exchange({ simulate: false });
    const [path, env] = [fileWith(SHEET), { TLEX_CONFIG_DIR: scratch() }];
    await sandbox.run(["login", "--names", basename(path)], { env, cwd: dirname(path) });
    expect(JSON.parse(readFileSync(join(env.TLEX_CONFIG_DIR, "tlex.json"))).profiles.default.settings.names).toBe(path);
    const created = await run(["sessions", "create", "--where", "gemeente=Helmond", "--json"], { env });
    expect(created.json.details.tlcIdentifiers).toEqual(["NLZH0023", "NLZH0024"]);
    expect(created.stderr).toContain("not registered: 1 TLC");
  });

  it("show in the stream's table as text, and a missing file from a variable stops nothing", async () => {
    const replay = [
      "stream",
      "replay",
      join(ROOT, "test/fixtures/capture-v1.ndjson.gz"),
      "--tlc",
      "NLZH0025",
      "--count",
      "1",
    ];
    const named = await run(replay, { env: { TLEX_NAMES: fileWith("tlc,name\nNLZH0025,Markt\x1b[2J\n") } });
    expect(named.stdout).toMatch(/TLC +NAME .*\n.* NLZH0025 Markt\\u001b\[2J /);
    expect(await run(replay, { env: { TLEX_NAMES: "gone.csv" } })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("without their names"),
    });
  });
});

it("keeps the apostrophe of a Dutch name, and matches with or without it", async () => {
  const path = fileWith("tlc;naam;stad\n'7919000a;'t Zand;'s-Hertogenbosch\n79190154;'Markt;s-Hertogenbosch\n");
  const names = await readNames(path, () => {});
  expect(BOTH.map((tlc) => names.of(tlc))).toEqual(["'t Zand", "Markt"]);
  expect(resolveTyped(["'t Zand"], names)).toEqual(["7919000a"]);
  for (const value of ["'s-Hertogenbosch", "’s-hertogenbosch", "s-Hertogenbosch"]) {
    expect(names.where([{ column: "stad", value }])).toEqual(BOTH);
  }
});

it("gives TLCs their names in an event's row", () => {
  const names = new Names([{ tlc: "7919000a", name: "Markt", cells: [] }]);
  const table = new RecordTable({ color: new Chalk({ level: 0 }), width: Infinity }, { names });
  const event = { time: "2026-03-02T08:15:00.000Z", event: "connected", tlcs: BOTH };
  expect(table.render([event])).toContain("connected to 7919000a Markt, 79190154");
});
