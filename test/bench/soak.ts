import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { NATIONAL_TLCS } from "./load.js";
import { count, cpuShare, eachLine, launch, percentile, serving, TLEX, usage } from "./processes.js";

const MINUTES = Number(process.env.SOAK_MINUTES ?? 10);
const TLCS = Number(process.env.SOAK_TLCS ?? NATIONAL_TLCS);
// In a shorter run the faults come more often, so that each still strikes.
const SPEED_UP = Math.max(1, 4 / MINUTES);
const AFTER_TIME = '{"time":"2026-03-02T08:15:04.120Z","'.length;

/** National load from the sandbox, with every fault, for ten minutes. SOAK_MINUTES and SOAK_TLCS scale it down. */
export async function soak() {
  const folder = mkdtempSync(join(tmpdir(), "tlex-bench-"));
  const tokenFile = join(folder, "token");
  const exchange = await serving("exchange", "faulty", TLCS, SPEED_UP, tokenFile);
  const flags = [
    "--all",
    "--json",
    "--events",
    "--token-file",
    tokenFile,
    "--refresh",
    `${Math.round(60 / SPEED_UP)}s`,
  ];
  const tail = launch(process.execPath, [TLEX, "stream", "tail", ...flags], {
    env: exchange.env,
    stdout: "pipe",
  });
  const totals = { records: 0, gaps: 0, dropped: 0 };
  const closed = once(tail, "close");
  const recoveries = [];
  let awaited = [];
  eachLine(tail.stdout, (bytes, start, end) => {
    const isEvent = bytes[start + AFTER_TIME] === "e".charCodeAt(0);
    if (!isEvent) totals.records++;
    if (!isEvent && awaited.length === 0) return;
    const item = JSON.parse(bytes.toString("utf8", start, end));
    if (item.event === "gap") totals.gaps++;
    if (item.event === "scope") totals.dropped += item.removed.length;
    // A gap starts at the last byte that was read, which here is the Reconnect.
    if (item.event === "gap" && item.reason.includes("reconnect")) awaited.push(item);
    const ended = awaited.find((gap) => gap.tlcs.includes(item.tlc));
    if (ended) recoveries.push(item.received - ended.from);
    awaited = awaited.filter((gap) => gap !== ended);
  });
  const sampleAfter = async (ms) => {
    await Promise.race([sleep(ms), closed]);
    if (tail.exitCode === null) return usage(tail);
    exchange.stop();
    throw new Error(`tail ended during the soak, with exit code ${tail.exitCode}`);
  };
  const samples = [];
  const first = await sampleAfter(1000);
  for (let minute = 0; minute < MINUTES; minute++) samples.push(await sampleAfter(60_000));
  const [[code]] = await Promise.all([closed, tail.kill("SIGINT")]);
  const { written, faults, sessions } = await exchange.stats();
  exchange.stop();
  rmSync(folder, { recursive: true });
  const slow = recoveries.filter((ms) => ms >= 250).length;
  return [
    `${faults} faults, ${totals.gaps} gaps over ${sessions} sessions, ${totals.dropped} TLCs dropped, exit code ${code}`,
    `${count(written)} payloads sent, ${count(totals.records)} received`,
    `Reconnect to the session's next record: median ${percentile(recoveries, 0.5)} ms, 95% within ${percentile(recoveries, 0.95)} ms, worst ${percentile(recoveries, 1)} ms; ${slow} of ${recoveries.length} took 250 ms or more`,
    `memory each minute: ${samples.map(({ memory }) => memory).join(", ")} MB; ${cpuShare(samples.length > 1 ? samples[0] : first, samples.at(-1))} of a core`,
  ];
}
