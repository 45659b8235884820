import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { isReadInFolder } from "../../src/formats/folder.js";
import { decodeMessage } from "../../src/its/message.js";
import { fileWith } from "../support/sandbox.js";
import { csv, expectedAt, HEADER, read, rowAt, START, spatemOf, TLC } from "./files-support.js";
import { pcap, signed } from "./packets-support.js";

const WORKBOOK = Buffer.from(
  zipSync({ "[Content_Types].xml": Buffer.from("<Types/>"), "xl/workbook.xml": Buffer.from("<workbook/>") }),
);
const LINES = [0, 100].map((ms) => ({ tlc: TLC, received: START + ms, payload: spatemOf(ms / 100).toString("hex") }));

describe("a capture", () => {
  it.each([
    ["one array on one line", JSON.stringify(LINES)],
    [
      "an array as PowerShell saves it",
      Buffer.from(`\ufeff${JSON.stringify(LINES, null, 4).replaceAll("\n", "\r\n")}`, "utf16le"),
    ],
    ["an array that was copied from a chat", `\`\`\`json\n${JSON.stringify(LINES, null, 2)}\n\`\`\`\n`],
    ["records as jq prints them", LINES.map((line) => JSON.stringify({ ...line, note: '"}\\' }, null, 2)).join("\n")],
  ])("is read as %s", async (_, content) => {
    expect(await read(content, { chunkSize: 7 })).toMatchObject({ rows: expectedAt([0, 100]), warnings: [] });
  });

  it("takes field names as other tools spell them", async () => {
    const message = JSON.stringify(decodeMessage(spatemOf(0)))
      .replace(/Id"/g, 'ID"')
      .replaceAll("-", "_");
    expect((await read(`{"tlc":"${TLC}","received":${START},"message":${message}}`)).rows).toEqual(expectedAt([0]));
  });

  it.each(['"event":"tick","time":"2026-03-02T08:15:00Z","x"', '"payload":"00","x"', '"message"'])(
    "refuses deep JSON after %s",
    async (start) => {
      const deep = `{${start}:${"[".repeat(20_000)}${"]".repeat(20_000)}}\n`;
      await expect(read(deep, { chunkSize: 9999 })).rejects.toThrow(/line 1: .*limit of 256 levels/);
    },
  );
});

it.each([
  ["%PDF-1.7\n", "a PDF document"],
  [WORKBOOK, "a spreadsheet workbook"],
  [Buffer.from("fd377a585a000004", "hex"), "compressed with xz"],
  [gzipSync("<!DOCTYPE html>\n<title>Log in</title>"), "a web page"],
  ['{"type":"FeatureCollection","features":[]}', "GeoJSON"],
  ["tlc;name\nNLZH0023;Markt\n", "a table with no column of messages"],
  [Buffer.alloc(5000, "\x03\x99\n\x07"), "binary data"],
])("an unknown file gets one line that says what it seems to be (%#)", async (content, kind) => {
  await expect(read(content)).rejects.toThrow(`stdin is not a capture: it seems to be ${kind}`);
});

it("pasted messages and packets are read as records without a time", async () => {
  const { rows, warnings } = await read(
    `${spatemOf(1).toString("base64")}\nsee?\n${signed(spatemOf(2)).toString("hex")}`,
  );
  expect(rows).toEqual([1, 2].map((mark) => [null, null, spatemOf(mark).toString("hex")]));
  expect(warnings).toEqual([expect.stringContaining("line 2 is not a message")]);
});

it("a folder offers its files by their content", async () => {
  const contents = [pcap([]), gzipSync(csv([HEADER, rowAt(0)])), WORKBOOK, "tlc,name\n7919000a,Markt\n"];
  expect(await Promise.all(contents.map((content) => isReadInFolder(fileWith(content, "data"))))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});
