// How fast packet captures and log exports are read, and in how much memory. FILE_MESSAGES sets their size.
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { ethernet, pcap, signed } from "../formats/packets-support.js";
import { variedSpatems } from "./messages.js";
import { count, launch, TLEX, usage } from "./processes.js";

const MESSAGES = Number(process.env.FILE_MESSAGES ?? 500_000);
const TLCS = 50;

export async function files() {
  const spatems = variedSpatems(2000);
  const log = (tlc, rows) => {
    const row = (_, index) =>
      `${tlc}.csv.gz,${1772439300000 + index * 100},SPAT,${spatems[index % 2000].toString("base64")}\n`;
    return gzipSync(`source,timestamp,messageType,asn1data\n${Array.from({ length: rows }, row).join("")}`, {
      level: 1,
    });
  };
  const frames = spatems.map((message) => ethernet(signed(message)));
  const tlcs = Array.from({ length: TLCS }, (_, index) => (0x79190000 + index * 10).toString(16));
  const contents = {
    "signed.pcap": () => pcap(Array.from({ length: MESSAGES }, (_, index) => frames[index % 2000])),
    "export.csv.gz": () => log(tlcs[0], MESSAGES),
    [`${TLCS}-tlcs.zip`]: () =>
      zipSync(Object.fromEntries(tlcs.map((tlc) => [`${tlc}.csv.gz`, log(tlc, MESSAGES / TLCS)])), { level: 0 }),
  };
  const folder = mkdtempSync(join(tmpdir(), "tlex-bench-"));
  try {
    const lines = [];
    for (const [name, content] of Object.entries(contents)) {
      writeFileSync(join(folder, name), content());
      const child = launch(process.execPath, [TLEX, "stream", "replay", join(folder, name), "--json"]);
      let last = usage(child);
      const timer = setInterval(() => {
        try {
          last = usage(child);
        } catch {
          // The process has just ended.
        }
      }, 20);
      const [code] = await once(child, "close").finally(() => clearInterval(timer));
      if (code !== 0) throw new Error(`Reading ${name} exited with ${code}`);
      lines.push(
        `${name}: ${count(MESSAGES)} messages to JSON, ${count(MESSAGES / last.cpu)} a CPU second, in ${last.peak} MB`,
      );
    }
    return lines;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
