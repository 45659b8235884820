// BENCH_SCALE=0.1 makes the measure a tenth as large.
import { once } from "node:events";
import { join } from "node:path";
import { REPORTS } from "../../src/analysis/reports/index.js";
import { writeRecording } from "../support/recording.js";
import { inScratch } from "./archive.js";
import { count, launch, TLEX, usage } from "./processes.js";

const SCALE = Number(process.env.BENCH_SCALE ?? 1);
const MINUTE = 60_000;

/** The seconds that one report takes, and the most megabytes that it was seen to hold. */
async function measure(name, folder) {
  const started = performance.now();
  const child = launch(process.execPath, [TLEX, "report", name, "--input", folder, "--format", "csv"]);
  let peak = 0;
  const timer = setInterval(() => {
    try {
      peak = usage(child).peak;
    } catch {
      // The process has just ended.
    }
  }, 20);
  const [code] = await once(child, "close");
  clearInterval(timer);
  if (code !== 0) throw new Error(`report ${name} exited with ${code}`);
  return { seconds: (performance.now() - started) / 1000, peak };
}

/** Each report on an archive of many TLCs, and on one of a few TLCs for a long and for a short time. */
export const reports = () =>
  inScratch(async (folder) => {
    const archives = {
      "200 TLCs at 10 Hz": { tlcs: 200, durationMs: 5 * MINUTE * SCALE },
      "5 TLCs on change, short": { tlcs: 5, spat: "on-change", durationMs: 120 * MINUTE * SCALE },
      "5 TLCs on change, 4 times as long": { tlcs: 5, spat: "on-change", durationMs: 480 * MINUTE * SCALE },
    };
    const lines = [];
    for (const [title, options] of Object.entries(archives)) {
      const path = join(folder, String(lines.length));
      const { messages } = await writeRecording(path, { ...options, isCompacted: true });
      lines.push(`${title}, ${count(messages)} messages:`);
      for (const { name } of REPORTS) {
        const { seconds, peak } = await measure(name, path);
        lines.push(`  ${name}: ${seconds.toFixed(1)} s, ${count(messages / seconds)} a second, ${peak} MB`);
      }
    }
    return lines;
  });
