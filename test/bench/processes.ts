import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const TLEX = "bin/tlex.js";

// Nothing of the caller's, as a variable such as NODE_EXTRA_CA_CERTS adds to every start and flatters a ratio.
const BARE = { PATH: process.env.PATH, TLEX_CONFIG_DIR: "/nonexistent" };
const TICKS_PER_SECOND = 100;

export const sibling = (name) => fileURLToPath(new URL(`${name}.js`, import.meta.url));

/** Starts a serving process, and returns the settings that reach it. */
export async function serving(name, ...args) {
  const child = fork(sibling(name), args.map(String));
  const [env] = await once(child, "message");
  const stats = async () => (await Promise.all([once(child, "message"), child.send("stats")]))[0][0];
  return { env, stats, stop: () => child.kill() };
}

export function launch(file, args, { env, stdout = "ignore" } = {}) {
  return spawn(file, args, { env: { ...BARE, ...env }, stdio: ["ignore", stdout, "ignore"] });
}

/** The seconds that a whole process takes. */
export async function timed(file, args, options) {
  const started = performance.now();
  const [code] = await once(launch(file, args, options), "close");
  if (code !== 0) throw new Error(`${file} ${args.join(" ")} exited with ${code}`);
  return (performance.now() - started) / 1000;
}

/** CPU seconds of all threads, and resident megabytes now and at most. Linux only. */
export function usage({ pid }) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13).map(Number);
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  const megabytes = (name) => Math.round((Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)[1]) * 1024) / 1e6);
  return {
    at: performance.now() / 1000,
    cpu: (user + system) / TICKS_PER_SECOND,
    memory: megabytes("VmRSS"),
    peak: megabytes("VmHWM"),
  };
}

export const cpuShare = (from, until) => `${((100 * (until.cpu - from.cpu)) / (until.at - from.at)).toFixed(1)}%`;

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];

export const count = (value) => Math.round(value).toLocaleString("en");

/** Calls back with the range of each whole line, making no strings, so that the reader is not what is measured. */
export function eachLine(stream, onLine) {
  let rest = Buffer.alloc(0);
  stream.on("data", (chunk) => {
    const now = Date.now();
    let start = chunk.indexOf(10) + 1;
    const joined = Buffer.concat([rest, start ? chunk.subarray(0, start) : chunk]);
    if (start) onLine(joined, 0, joined.length, now);
    for (let end = start && chunk.indexOf(10, start) + 1; end; end = chunk.indexOf(10, start) + 1) {
      onLine(chunk, start, end, now);
      start = end;
    }
    rest = start ? chunk.subarray(start) : joined;
  });
}
