// `npm run bench` runs the first four; `npm run bench -- commands soak` runs those named.
import { cpus } from "node:os";
import { archiveMinute, archiveRecord, archiveSize, archiveTlc } from "./archive.js";
import { commands } from "./commands.js";
import { files } from "./files.js";
import { jq } from "./jq.js";
import { maps } from "./maps.js";
import { national, startup, tenfold, throughput } from "./measures.js";
import { reports } from "./reports.js";
import { soak } from "./soak.js";
import { analysisSpeed, verdicts } from "./verdicts.js";

const MEASURES = {
  startup,
  throughput,
  national,
  tenfold,
  jq,
  files,
  commands,
  soak,
  maps,
  verdicts,
  analysisSpeed,
  archiveSize,
  archiveMinute,
  archiveTlc,
  archiveRecord,
  reports,
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(MEASURES, name));
if (unknown) throw new Error(`There is no measure ${unknown}, only ${Object.keys(MEASURES).join(", ")}`);

console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}`);
for (const name of asked.length > 0 ? asked : ["startup", "throughput", "national", "tenfold"]) {
  console.log(`\n${name}`);
  for (const line of await MEASURES[name]()) console.log(`  ${line}`);
}
