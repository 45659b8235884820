// Node 20 runs no TypeScript, so the benchmark's processes are bundled first.
import { build } from "rolldown";

const input = ["main", "feeder", "restless-feeder", "drain", "exchange"].map((name) => `test/bench/${name}.ts`);
await build({
  input,
  platform: "node",
  external: ["@lydell/node-pty"],
  output: { dir: "node_modules/.cache/bench", cleanDir: true },
});
await import("../node_modules/.cache/bench/main.js");
