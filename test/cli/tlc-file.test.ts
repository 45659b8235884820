import { describe, expect, it } from "vitest";
import { parseTlcFile } from "../../src/cli/input/lists/tlc-file.js";
import { exchange, fileWith } from "../support/sandbox.js";

const BOTH = ["7919000a", "NLZH0023"];
const parse = (content, options = {}) =>
  parseTlcFile(Buffer.from(content), { name: "list.csv", registered: [], warn: () => {}, ...options });

describe("a TLC file", () => {
  it.each([
    ["a plain list", "7919000a\nNLZH0023\n"],
    ["one line", "7919000a, NLZH0023"],
    [
      "stray spaces, empty rows, duplicates and comments",
      "# mine\r\n\r\n 7919000a\u00a0\r\n7919000A\r\n;;\r\nNLZH0023\t\r\n",
    ],
    ["a header that we know", 'name,TLC ID\nMarkt,7919000a\n"Dam, noord",NLZH0023\n'],
    ["a header that we do not know", "Kruispunt;Sleutel\nMarkt;7919000a\nDam;NLZH0023\n"],
    ["a title above the header", "Export, 2 maart 2026\n2026-03-02\n\nnr;iVRI\n1;7919000a\n2;NLZH0023\n;\n"],
    ["a title above a list", "TLCs van Zuid-Holland, 2026\n7919000a\nNLZH0023\n"],
    ["tabs, and a cell of two lines", 'naam\tidentifier\n"Markt\nnoord"\t7919000a\nDam\tNLZH0023\n'],
    ["Excel's sep line and text marks", 'sep=;\ntlc;x\n"=""7919000a""";1,5\n\'NLZH0023;2,5\n'],
    ["a date column beside it", "datum,tlc\n20260302,7919000a\n20260303,NLZH0023\n"],
    ["a header that repeats", "tlc\n7919000a\ntlc\nNLZH0023\n"],
    ["a # in another column", "Nr;Gemeente;TLC\n#1;Delft;7919000a\n#N/B;Gouda;NLZH0023\n"],
    ["rows that are commented out", "tlc;naam\n#7919000b;oud\n7919000a;Markt\nNLZH0023;Dam\n"],
    ["remarks after identifiers", "7919000a # Delft, 7919000b\nNLZH0023 (Markt)\n"],
    ["two in one cell", "Regelaar;Naam\n7919000a, NLZH0023;Markt\n"],
    ["a compact date in the title", "Export;20260301\nNaam;TLC\nMarkt;7919000a\nDam;NLZH0023\n"],
    ["the road authority's own numbers beside it", "VRI nummer;UDAP ID\n101001;7919000a\n102001;NLZH0023\n"],
    ["commas in the title and in numbers", "Lijst, maart\nDelft, noord\nTLC;Lat\n7919000a;52,1\nNLZH0023;52,2\n"],
    ["PowerShell's table", "\r\nidentifier type\r\n---------- ----\r\n7919000a   VLOG\r\nNLZH0023   VLOG\r\n"],
    ["a total beneath it", "naam;tlc\nMarkt;7919000a\nDam;NLZH0023\nTotaal;2\n"],
    ["UTF-16", Buffer.from("\ufefftlc\tnaam\r\n7919000a\tCafé\r\nNLZH0023\tDam\r\n", "utf16le")],
    ["Windows-1252", Buffer.from("tlc;naam\r\n7919000a;Café \x80\r\nNLZH0023\xa0;Dam\r\n", "latin1")],
  ])("is read with %s", async (_, content) => {
    expect(await parse(content)).toEqual(BOTH);
  });

  it("keeps identifiers that only look like numbers, or that are registered", async () => {
    expect(await parse("791901e0\n00120034\n123\n", { registered: ["123"] })).toEqual(["791901e0", "00120034", "123"]);
    expect(await parse("alpha\nbeta\n")).toEqual(["alpha", "beta"]);
  });

  it("settles a doubt by the registry or by --tlc-column, and else asks", async () => {
    const content = "oud;nieuw\n7919000b;7919000a\n7919000c;NLZH0023\n";
    await expect(parse(content)).rejects.toMatchObject({
      exitCode: 2,
      hint: expect.stringMatching(/--tlc-column.*1 \("oud"\) or 2 \("nieuw"\)/),
    });
    expect(await parse(content, { registered: BOTH })).toEqual(BOTH);
    expect(await parse("VRI;Sleutel\nVRI_0101;7919000a\nVRI_0102;NLZH0023\n", { registered: BOTH })).toEqual(BOTH);
    expect(await parse(content, { column: "Nieuw" })).toEqual(BOTH);
    expect(await parse(content, { column: "2" })).toEqual(BOTH);
    await expect(parse(content, { column: "x" })).rejects.toThrow(/no column "x"/);
  });

  it.each([
    ["tlc;naam\n7919000a;Markt\n7,92E+05;Dam\n", /line 3: "7,92E\+05" .*scientific notation/],
    ["7,92E+05\n7919000a\n", /line 1: "7,92E\+05" .*scientific notation/],
    ['Lijst\n\nnaam,sleutel\nDam,"7.92E+05"\n', /line 4: "7.92E\+05"/],
    ["120034\n7919000a\n", /line 1: "120034" .*dropped a leading zero/],
    ["tlc\n79.190.001\n", /line 2: "79.190.001" .*separators/],
    ["Kruispunt;Naam\n79 190 001;Markt\n7919000a;Dam\n", /line 2: "79 190 001" .*separators/],
    ["tlc\n79190001,00\n7919000a\n", /line 2: "79190001,00" .*separators/],
    ["tlc;naam\n#N/B;Markt\n7919000a;Dam\n", /line 2: "#N\/B" .*spreadsheet's error/],
    ["7919000aa\nNLZH0023\n", /line 1: "7919000aa" is not a TLC identifier/],
    ["tlc\n\n", /lists no TLC/],
    ["", /lists no TLC/],
    ["PK\x03\x04", /workbook/],
    ['tlc\n"7919000a\n', /never closed/],
  ])("refuses %j", async (content, reason) => {
    await expect(parse(content)).rejects.toMatchObject({ exitCode: 2, message: expect.stringMatching(reason) });
  });

  it("tells of rows that have no identifier", async () => {
    const warnings = [];
    await parse("tlc;naam\n7919000a;Markt\n;Dam\n", { warn: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringMatching(/no identifier, at line 3/)]);
  });

  it("selects TLCs in their registered spelling, and has a size limit", async () => {
    const sandbox = await exchange({ simulate: false });
    const create = (path) => sandbox.run(["sessions", "create", "--tlc-file", path, "--jq", ".details.tlcIdentifiers"]);
    expect((await create(fileWith("tlc\nnlzh0025\nNLZH0023\n"))).json).toEqual(["NLZH0025", "NLZH0023"]);
    expect(await create("/dev/zero")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("over the limit of 4 MiB"),
    });
  });
});
