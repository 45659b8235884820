import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pcapngHeader, pcapngPackets } from "../../src/records/pcapng.js";
import { PayloadRecord } from "../../src/records/record.js";
import { DISTINCT_MESSAGES, NATIONAL_RATE } from "./load.js";
import { variedSpatems } from "./messages.js";
import { count, cpuShare, eachLine, launch, percentile, serving, sibling, TLEX, timed, usage } from "./processes.js";

const NODE = process.execPath;
const TAIL = [TLEX, "stream", "tail", "--all", "--json"];
const FLOOD = 3_000_000;
const WARM_UP_MS = 10_000;

/** The median of each, taken in turns so that a busy moment hits all alike. */
export async function inTurns(rounds, ...runs) {
  const times = runs.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, run] of runs.entries()) times[index].push(await run());
  return times.map((each) => percentile(each, 0.5));
}

export async function startup() {
  const [node, tlex] = await inTurns(
    101,
    () => timed(NODE, ["-e", "0"]),
    () => timed(NODE, [TLEX, "--help"]),
  );
  return [
    `node -e 0: ${count(node * 1000)} ms`,
    `tlex --help: ${count(tlex * 1000)} ms, ${(tlex / node).toFixed(2)} times`,
  ];
}

export async function throughput() {
  const messages = variedSpatems(DISTINCT_MESSAGES);
  const folder = mkdtempSync(join(tmpdir(), "tlex-bench-"));
  const file = join(folder, "messages.pcapng");
  const records = messages.map(
    (bytes) => new PayloadRecord("NLZH0023", 1, bytes, 0, bytes.length, Date.now(), null, null, null, null),
  );
  writeFileSync(file, Buffer.concat([pcapngHeader(), pcapngPackets(records)]));
  const feeder = await serving("feeder", "flood", FLOOD);
  const tail = [...TAIL, "--count", String(FLOOD)];
  const [tshark, tlex, piped] = await inTurns(
    3,
    async () => messages.length / (await timed("tshark", ["-n", "-r", file, "-T", "ek"])),
    async () => FLOOD / (await timed(NODE, tail, feeder)),
    async () => FLOOD / (await timed("sh", ["-c", `test $("$@" | wc -l) = ${FLOOD}`, "sh", NODE, ...tail], feeder)),
  );
  feeder.stop();
  rmSync(folder, { recursive: true });
  return [
    `tshark -T ek, on ${count(messages.length)} messages of ${messages[0].length} bytes: ${count(tshark)} a second`,
    `tlex, socket to NDJSON: ${count(tlex)} a second, ${(tlex / tshark).toFixed(0)} times`,
    `the same through a pipe to wc -l: ${count(piped)} a second, ${(piped / tshark).toFixed(0)} times`,
  ];
}

/** What a process uses at a steady load, after it has warmed up. */
export async function steady(child, seconds, { onWarm = () => {}, exited = once(child, "close") } = {}) {
  await sleep(WARM_UP_MS);
  onWarm();
  const samples = [usage(child)];
  for (let third = 0; third < 3; third++) samples.push(await sleep((seconds * 1000) / 3).then(() => usage(child)));
  await Promise.all([exited, child.kill("SIGINT")]);
  const memory = samples.map((sample) => sample.memory).join(", ");
  return `${cpuShare(samples[0], samples[3])} of a core; memory ${memory} MB, at most ${samples[3].peak} MB`;
}

async function load(rate, seconds) {
  const feeder = await serving("feeder", "paced", rate);
  const tail = launch(NODE, TAIL, { env: feeder.env, stdout: "pipe" });
  let lines = 0;
  const delays = [];
  const sample = rate / NATIONAL_RATE;
  eachLine(tail.stdout, (bytes, start, _, now) => {
    if (lines++ % sample !== 0) return;
    const at = bytes.indexOf('"sent":', start) + '"sent":'.length;
    delays.push(now - Number(bytes.latin1Slice(at, at + 13)));
  });
  const used = await steady(tail, seconds, { onWarm: () => delays.splice(0) });
  const { sent } = await feeder.stats();
  const baseline = await steady(launch(NODE, [sibling("drain")], feeder), seconds / 3);
  feeder.stop();
  return [
    `Node reading and discarding: ${baseline}`,
    `tlex: ${used}`,
    `${count(sent)} sent, ${count(lines)} written`,
    `from the feeder's write to the reader of the pipe: median ${percentile(delays, 0.5)} ms, 99% within ${percentile(delays, 0.99)} ms`,
  ];
}

export const national = () => load(NATIONAL_RATE, 30);

export const tenfold = () => load(10 * NATIONAL_RATE, 60);
