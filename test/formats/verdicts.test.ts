import { expect, it } from "vitest";
import { Analysis } from "../../src/analysis/analysis.js";
import { csv, HEADER, read, rowAt, spatemOf, sremTo, TLC, tarOf } from "./files-support.js";

const seconds = (from: number, until: number) => Array.from({ length: until - from }, (_, index) => from + index);
const log = (tlc: string, times: number[]) => times.map((second) => rowAt(second * 1000, spatemOf(36_001), tlc));

async function analyse(content: Buffer | string) {
  const analysis = new Analysis({ rules: ["silent", "unanswered-request"] });
  for (const record of (await read(content, { chunkSize: 4096 })).records) analysis.add(record);
  analysis.finish();
  const findings = [...analysis.tlcs.values()].flatMap((tlc) =>
    analysis.findings(tlc).map(({ rule }) => `${tlc.id} ${rule}`),
  );
  return { findings, blind: analysis.blind };
}

it("a TLC is blamed for a hole in its log, and not for where its log starts or ends", async () => {
  const logs = {
    "whole.csv": log(TLC, seconds(0, 60)),
    "short.csv": log("79190014", seconds(20, 40)),
    "hole.csv": log("7919001e", [...seconds(0, 20), ...seconds(40, 60)]),
  };
  const files = Object.entries(logs).map(([name, rows]) => [name, csv([HEADER, ...rows])]);
  expect(await analyse(await tarOf(Object.fromEntries(files)))).toEqual({ findings: ["7919001e silent"], blind: [] });
});

it("an export of requests alone is not judged on SPATEMs or answers", async () => {
  const rows = seconds(0, 30).map((second) => rowAt(second * 1000, sremTo(10)));
  expect(await analyse(csv([HEADER, ...rows]))).toEqual({ findings: [], blind: ["silent", "unanswered-request"] });
});
