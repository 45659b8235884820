import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { describe, expect, it } from "vitest";
import { parquetOf } from "../../src/archive/parquet/rows.js";
import { replay } from "../archive/support.js";
import { ROOT, run, scratch } from "../support/cli.js";
import { blocks } from "../support/examples.js";
import { writeRecording } from "../support/recording.js";

async function query(sql) {
  const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false", threads: "1" });
  const reader = await (await instance.connect()).runAndReadAll(sql);
  instance.closeSync();
  return JSON.parse(
    JSON.stringify(reader.getRowObjectsJS(), (_, value) => (typeof value === "bigint" ? Number(value) : value)),
  );
}

/** Every row as the line that it stands for. */
async function linesIn(glob) {
  const rows = await query(`
    SELECT * EXCLUDE (seq, filename) REPLACE (lower(hex(payload)) AS payload)
    FROM read_parquet('${glob}', filename = true) ORDER BY filename, seq`);
  return rows.map(({ event, line, error, ...record }) => (event ? JSON.parse(line) : record));
}

describe("DuckDB", () => {
  it.each(["brotli", "gzip"])("reads every field of an archive in %s, over several row groups", async (codec) => {
    const folder = scratch();
    const { messages } = await writeRecording(folder, { tlcs: 40, durationMs: 40_000, fileMs: 30_000 });
    const { lines } = await replay(folder);
    expect((await run(["archive", "compact", folder, "--codec", codec])).code).toBe(0);
    const glob = join(folder, "*.parquet");
    expect(await linesIn(glob)).toEqual(lines);
    const { tlc } = lines.at(-2);
    expect(await query(`SELECT count(tlc) AS all_, count(*) FILTER (tlc = '${tlc}') AS one FROM '${glob}'`)).toEqual([
      { all_: messages, one: lines.filter((line) => line.tlc === tlc).length },
    ]);
  });

  it("reads the fixture of version 1, and the version in its metadata", async () => {
    const path = join(ROOT, "test/fixtures/archive-v1.parquet");
    expect(await linesIn(path)).toEqual((await replay(join(ROOT, "test/fixtures/capture-v1.ndjson.gz"))).lines);
    const [{ summary }] = await query(`SELECT decode(value) AS summary FROM parquet_kv_metadata('${path}')`);
    expect(JSON.parse(summary).version).toBe(1);
  });

  it("runs the query in the docs", async () => {
    const folder = scratch();
    const { messages } = await writeRecording(folder, { durationMs: 5000, isCompacted: true });
    const [sql] = blocks("docs/reference/archive.md", "sql");
    const rows = await query(sql.replace("captures/", `${folder}/`));
    expect(rows.reduce((sum, row) => sum + row.messages, 0)).toBe(messages);
  });

  it("reads a report's rows", async () => {
    const path = join(scratch(), "report.parquet");
    const rows = [{ tlc: "7919000a", name: null, from: "2026-03-02T08:00:00.000Z", outages: 2, availability: 0.5 }];
    writeFileSync(path, parquetOf(rows, { outages: "integer" }));
    expect(await query(`FROM '${path}'`)).toEqual(rows);
  });
});
