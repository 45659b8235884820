// Node 20 runs no TypeScript, so the benchmark's processes are bundled first.
import { build } from "rolldown";

const input = ["main", "feeder", "drain", "faulty-exchange"].map((name) => `test/bench/${name}.ts`);
await build({ input, platform: "node", output: { dir: "node_modules/.cache/bench", cleanDir: true } });
await import("../node_modules/.cache/bench/main.js");
