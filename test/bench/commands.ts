import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { NATIONAL_RATE } from "./load.js";
import { steady } from "./measures.js";
import { launch, serving, TLEX } from "./processes.js";

const SECONDS = 15;
const NATS_PORT = "14222";

/** `record` and `forward` at national load. */
export async function commands() {
  const folder = mkdtempSync(join(tmpdir(), "tlex-bench-"));
  const stream = (source, ...args) =>
    steady(launch(process.execPath, [TLEX, "stream", ...args, "--all"], source), SECONDS);
  const feeder = await serving("feeder", "paced", NATIONAL_RATE);
  const lines = [
    `record: ${await stream(feeder, "record", "--out", folder)}`,
    `record --metrics: ${await stream(feeder, "record", "--out", folder, "--metrics", "0")}`,
  ];
  const nats = launch("nats-server", ["-js", "-a", "127.0.0.1", "-p", NATS_PORT, "-sd", folder], {
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
  });
  await sleep(1000);
  lines.push(`forward: ${await stream(feeder, "forward", "--to", `nats://127.0.0.1:${NATS_PORT}`)}`);
  nats.kill("SIGKILL");
  feeder.stop();
  rmSync(folder, { recursive: true });
  return lines;
}
