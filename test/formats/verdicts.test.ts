import { expect, it } from "vitest";
import { Analysis } from "../../src/analysis/analysis.js";
import { scratch } from "../support/cli.js";
import { runHere } from "../support/in-process.js";
import { fileWith } from "../support/sandbox.js";
import { csv, HEADER, read, rowAt, START, spatemOf, sremTo, TLC, tarOf } from "./files-support.js";
import { ethernet, geonet, ipv4, pcap, udp } from "./packets-support.js";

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

const check = async (input: string, ...flags: string[]) => {
  const { json, stderr } = await runHere([
    "stream",
    "check",
    "--input",
    input,
    "--skip",
    "map-missing,no-prediction",
    "--json",
    ...flags,
  ]);
  const verdicts = json.tlcs.map(({ tlc, status }) => [
    tlc,
    status,
    ...json.findings.filter((each) => each.tlc === tlc).map(({ rule }) => rule),
  ]);
  return { verdicts: verdicts.map((words) => words.join(" ")).sort(), stderr };
};

it("a file with no SPATEM shows no TLC as healthy", async () => {
  const rows = seconds(0, 30).map((second) => rowAt(second * 1000, sremTo(10)));
  expect((await check(fileWith(csv([HEADER, ...rows])))).verdicts).toEqual([`${TLC} unknown`]);
});

/** One TLC is heard for a minute. The other is not heard from second 19 to 40, while a vehicle asks it for priority. */
function drive(wrap: (message: Buffer) => Buffer): string {
  const packets = seconds(0, 60).flatMap((second) => [
    wrap(spatemOf(36_001, 0x79190014)),
    wrap(second < 20 || second >= 40 ? spatemOf(36_001) : sremTo(10)),
  ]);
  return fileWith(pcap(packets, { timeOf: (index) => START + (index >> 1) * 1000 }));
}

it("a TLC that a radio loses and hears again is unknown, also in an archive, unless the radio stood still", async () => {
  const [file, archive] = [drive((message) => ethernet(geonet(message))), scratch()];
  await runHere(["archive", "compact", file, "--out", archive]);
  for (const input of [file, archive]) {
    expect(await check(input)).toEqual({
      verdicts: [`${TLC} unknown`, "79190014 ok"],
      stderr: expect.stringContaining(`The radio lost ${TLC}`),
    });
  }
  const availability = async (...flags: string[]) =>
    (await runHere(["report", "availability", "--input", file, "--json", ...flags])).json[0];
  expect(await availability()).toMatchObject({ tlc: TLC, watchedMs: 38_000, downMs: 0 });
  expect(await availability("--stationary")).toMatchObject({ watchedMs: 59_000, downMs: 21_000 });
});

it("a TLC that pauses on a cable is silent", async () => {
  const file = drive((message) => ethernet(ipv4(udp(message)), "0800"));
  expect((await check(file)).verdicts).toEqual([`${TLC} error silent`, "79190014 ok"]);
});

it("alerts tell a pause on a cable from one on the radio", async () => {
  const alerts = async (wrap: (message: Buffer) => Buffer) => {
    const { lines } = await runHere(["stream", "alerts", "--input", drive(wrap), "--json"]);
    return lines.filter(({ rule }) => rule === "silent").map(({ alert }) => alert);
  };
  expect(await alerts((message) => ethernet(geonet(message)))).toEqual([]);
  expect(await alerts((message) => ethernet(ipv4(udp(message)), "0800"))).toEqual(["opened", "closed"]);
});
