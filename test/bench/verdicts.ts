import { spawn } from "@lydell/node-pty";
import { Analysis } from "../../src/analysis/analysis.js";
import { PayloadRecord } from "../../src/records/record.js";
import { tlcIdentifiers } from "../../src/sandbox/identifiers.js";
import { NATIONAL_RATE } from "./load.js";
import { steady } from "./measures.js";
import { restless, simulated } from "./messages.js";
import { count, launch, serving, TLEX } from "./processes.js";

/** How long each command is measured after it has warmed up. */
const SECONDS = Number(process.env.BENCH_SECONDS ?? 12);

function check({ env }) {
  return steady(launch(process.execPath, [TLEX, "stream", "check", "--all", "--duration", "1h"], { env }), SECONDS);
}

function top({ env }) {
  const options = { cols: 160, rows: 44, env: { ...env, TERM: "xterm-256color" } };
  const child = spawn(process.execPath, [TLEX, "stream", "top", "--all"], options);
  child.onData(() => {});
  return steady(child, SECONDS, { exited: new Promise((resolve) => child.onExit(resolve)) });
}

/** `check` and `top` with all rules at national load, on SPATEMs that differ from one to the next. */
export async function verdicts() {
  const street = await serving("restless-feeder", 2 * SECONDS + 40);
  const lines = [
    `check, with every group's marks new in every SPATEM: ${await check(street)}`,
    `top at 160×44, on the same: ${await top(street)}`,
  ];
  street.stop();
  const noise = await serving("feeder", "paced", NATIONAL_RATE);
  lines.push(`top, with every value drawn at random, so that most rules fire: ${await top(noise)}`);
  noise.stop();
  return lines;
}

/** The analysis alone, with no reading or drawing. */
export function analysisSpeed() {
  const tlcs = tlcIdentifiers(10);
  const options = { tlcs, start: Date.UTC(2026, 2, 2, 8), seconds: 10 * SECONDS };
  return Object.entries({ "sandbox traffic": simulated, "every mark new in every SPATEM": restless }).map(
    ([name, source]) => {
      const publications = [...source(options)].map((each) => ({ ...each, payload: Buffer.from(each.payload) }));
      const rates = Array.from({ length: 20 }, () => {
        const analysis = new Analysis();
        const before = process.cpuUsage();
        for (const { tlc, payloadType, payload, origin, published: at } of publications) {
          analysis.add(
            new PayloadRecord(tlc, payloadType, payload, 0, payload.length, at + 9, origin, at, at + 1, "p"),
          );
        }
        const { user, system } = process.cpuUsage(before);
        return (publications.length * 1e6) / (user + system);
      });
      return `${name}: ${count(rates.sort((a, b) => a - b)[10])} messages a second of CPU`;
    },
  );
}
