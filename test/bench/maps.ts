import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { messageTypeOf } from "../../src/its/message.js";
import { TlcMap } from "../../src/map/tlc-map.js";
import { tlcIdentifiers } from "../../src/sandbox/identifiers.js";
import { Simulation } from "../../src/sandbox/simulation/simulation.js";
import { count, TLEX, timed } from "./processes.js";

const TLCS = Number(process.env.BENCH_TLCS ?? 1236);
const START = 1_790_000_000_000;
/** The fixture is padded to the size of a large real topology, most of which is detectors, inputs and outputs. */
const PADDING = "<output><ioName>ML1</ioName><ioType>boolean</ioType><vlogIdx>1</vlogIdx></output>\n".repeat(2500);

function heapUsed() {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  return process.memoryUsage().heapUsed;
}

function mapemsOf(tlcs) {
  const published = [...new Simulation({ start: START, tlcs }).advance(START + 1000)];
  return published.filter(({ payload }) => messageTypeOf(payload) === "MAPEM");
}

/** The maps of the whole country: holding them with their conflicts, printing them, and reading their topologies. */
export async function maps() {
  const tlcs = tlcIdentifiers(TLCS);
  const mapems = mapemsOf(tlcs);

  const [heap, cpu] = [heapUsed(), process.cpuUsage()];
  const held = mapems.map(({ payload }) => TlcMap.empty.with(payload));
  const pairs = held.reduce((sum, { conflicts }) => sum + conflicts.length, 0);
  const [ms, megabytes] = [process.cpuUsage(cpu).user / 1000, (heapUsed() - heap) / 1e6];

  const folder = mkdtempSync(join(tmpdir(), "tlex-bench-"));
  const capture = join(folder, "maps.ndjson");
  const line = ({ tlc, payload }) => `${JSON.stringify({ tlc, received: START, payload: payload.toString("hex") })}\n`;
  writeFileSync(capture, mapems.map(line).join(""));
  const topology = readFileSync("test/fixtures/topology.xml", "utf8").replace("</controller>", `${PADDING}$&`);
  for (const tlc of tlcs) writeFileSync(join(folder, `${tlc}.xml`), topology.replace("7919004A", tlc));
  const tlex = (...args) => timed(process.execPath, [TLEX, ...args, "--input", capture]);
  const geojson = await tlex("map", "show", "--format", "geojson");
  const itf = await tlex("stream", "top", "--format", "geojson", "--itf", folder);
  rmSync(folder, { recursive: true });

  return [
    `${count(held.length)} maps with ${count(pairs)} conflicts: ${count(ms)} ms of CPU, and ${megabytes.toFixed(1)} MB to hold`,
    `map show --format geojson: ${geojson.toFixed(1)} s`,
    `--itf with ${count(TLCS)} files of ${count(topology.length / 1000)} kB: ${itf.toFixed(1)} s`,
  ];
}
