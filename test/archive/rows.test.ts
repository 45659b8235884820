import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { expect, it } from "vitest";
import { parquetOf } from "../../src/archive/parquet/rows.js";

it("writes flat rows with a type for each column", async () => {
  const from = "2026-03-02T08:15:00.000Z";
  const rows = [
    { tlc: "7919000a", from, greens: 3, share: 1, ok: true, wait: null },
    { tlc: "Één", from: null, greens: null, share: 0.25, ok: null, wait: null },
  ];
  const file = parquetOf(rows, { greens: "integer", wait: "number" }).buffer;
  expect(await parquetReadObjects({ file })).toEqual([{ ...rows[0], from: new Date(from), greens: 3n }, rows[1]]);
  expect(parquetMetadata(file).schema.at(-1)).toMatchObject({ name: "wait", type: "DOUBLE" });
});

it("keeps the named columns of a file with no rows", () => {
  const { schema, num_rows } = parquetMetadata(parquetOf([], { tlc: "text", from: "time" }).buffer);
  expect([schema.slice(1).map(({ name }) => name), num_rows]).toEqual([["tlc", "from"], 0n]);
});
