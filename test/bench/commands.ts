import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { spawn } from "@lydell/node-pty";
import { NATIONAL_RATE } from "./load.js";
import { steady } from "./measures.js";
import { launch, serving, TLEX } from "./processes.js";

const SECONDS = 15;
const NATS_PORT = "14222";

/** The other long-running commands at national load. The analysis needs timing that makes sense, so it gets the sandbox. */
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

  const exchange = await serving("exchange");
  lines.push(`check: ${await stream(exchange, "check")}`);
  const top = spawn(process.execPath, [TLEX, "stream", "top", "--all"], {
    cols: 160,
    rows: 44,
    env: { ...exchange.env, TERM: "xterm-256color" },
  });
  top.onData(() => {});
  const exited = new Promise((resolve) => top.onExit(resolve));
  lines.push(`top, at 160×44: ${await steady(top, SECONDS, { exited })}`);
  exchange.stop();
  rmSync(folder, { recursive: true });
  return lines;
}
