import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { count, cpuShare, eachLine, launch, percentile, serving, TLEX, usage } from "./processes.js";

const MINUTES = 10;
const AFTER_TIME = '{"time":"2026-03-02T08:15:04.120Z","'.length;

/** National load from the sandbox, with every fault, for ten minutes. */
export async function soak() {
  const exchange = await serving("exchange", "faulty");
  const tail = launch(process.execPath, [TLEX, "stream", "tail", "--all", "--json", "--events"], {
    env: exchange.env,
    stdout: "pipe",
  });
  const totals = { records: 0, gaps: 0 };
  const recoveries = [];
  let awaited = [];
  eachLine(tail.stdout, (bytes, start, end) => {
    const isEvent = bytes[start + AFTER_TIME] === "e".charCodeAt(0);
    if (!isEvent) totals.records++;
    if (!isEvent && awaited.length === 0) return;
    const item = JSON.parse(bytes.toString("utf8", start, end));
    if (item.event === "gap") totals.gaps++;
    // A gap starts at the last byte that was read, which here is the Reconnect.
    if (item.event === "gap" && item.reason.includes("reconnect")) awaited.push(item);
    const ended = awaited.find((gap) => gap.tlcs.includes(item.tlc));
    if (ended) recoveries.push(item.received - ended.from);
    awaited = awaited.filter((gap) => gap !== ended);
  });
  const samples = [];
  for (let minute = 0; minute < MINUTES; minute++) samples.push(await sleep(60_000).then(() => usage(tail)));
  const [[code]] = await Promise.all([once(tail, "close"), tail.kill("SIGINT")]);
  const { written, faults } = await exchange.stats();
  exchange.stop();
  const slow = recoveries.filter((ms) => ms >= 250).length;
  return [
    `${faults} faults, ${totals.gaps} gaps over all sessions, exit code ${code}`,
    `${count(written)} payloads sent, ${count(totals.records)} received`,
    `Reconnect to the session's next record: median ${percentile(recoveries, 0.5)} ms, 95% within ${percentile(recoveries, 0.95)} ms, worst ${percentile(recoveries, 1)} ms; ${slow} of ${recoveries.length} took 250 ms or more`,
    `memory each minute: ${samples.map(({ memory }) => memory).join(", ")} MB; ${cpuShare(samples[0], samples.at(-1))} of a core`,
  ];
}
