import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export interface RunOptions {
  env?: Record<string, string | undefined>;
  input?: string | Buffer;
  cwd?: string;
  /** `tlex` by default. */
  program?: string;
}

/** A folder that is removed after the test. */
export function scratch() {
  const path = mkdtempSync(join(tmpdir(), "tlex-test-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

export const binPath = (program = "tlex") => join(ROOT, "bin", `${program}.js`);

/** An environment with none of the machine's own settings, profiles or proxies. */
export function cleanEnv(env: RunOptions["env"] = {}) {
  return {
    PATH: process.env.PATH,
    TZ: "UTC",
    LANG: "C.UTF-8",
    TLEX_CONFIG_DIR: env.TLEX_CONFIG_DIR ?? scratch(),
    ...env,
  };
}

/** Retries an assertion until it holds. The limit only catches a hang. */
export const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 20 });

export const jsonLines = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Follows a child process, and kills it after the test. */
export function watch(child) {
  const chunks = [];
  let stderr = "";
  child.stdout?.on("data", (chunk) => chunks.push(chunk));
  child.stderr?.setEncoding("utf8").on("data", (text) => {
    stderr += text;
  });
  child.stdin?.on("error", () => {});
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = {
    get bytes() {
      return Buffer.concat(chunks);
    },
    get stdout() {
      return this.bytes.toString();
    },
    get stderr() {
      return stderr;
    },
    get json() {
      return JSON.parse(this.stdout);
    },
    /** The whole JSON lines so far. */
    get lines() {
      return jsonLines(this.stdout.replace(/[^\n]*$/, ""));
    },
    code: undefined,
  };
  const done = new Promise((resolve) => child.on("close", (code) => resolve(Object.assign(output, { code }))));
  const stop = (signal = "SIGINT") => {
    child.kill(signal);
    return done;
  };
  return { child, output, done, stop };
}

/** Starts the built command with pipes for all three streams. Stdin stays open unless `input` is given. */
export function start(args, { env, input, cwd, program }: RunOptions = {}) {
  const child = spawn(process.execPath, [binPath(program), ...args], { env: cleanEnv(env), cwd });
  const running = watch(child);
  if (input !== undefined) child.stdin.end(input);
  return running;
}

/** Runs the built command to its end: `{ code, stdout, stderr, json, lines, bytes }`. */
export function run(args, options: RunOptions = {}) {
  return start(args, { input: "", ...options }).done;
}

/** A folder for the PATH, with the built commands under their installed names. */
export function installedCommands() {
  const folder = scratch();
  for (const program of ["tlex", "tlex-arm", "tlex-fudo"]) symlinkSync(binPath(program), join(folder, program));
  return folder;
}

/** Starts a line of bash, in a process group of its own, with the built commands on the PATH. */
export function startShell(line, { env, cwd }: RunOptions = {}) {
  const PATH = `${installedCommands()}:${env?.PATH ?? process.env.PATH}`;
  const options = { env: cleanEnv({ ...env, PATH }), cwd, detached: true, stdio: ["ignore", "pipe", "pipe"] };
  // Like an interactive shell, it outlives a Ctrl-C and gives the exit code of its command.
  return watch(spawn("bash", ["--norc", "-o", "pipefail", "-c", `trap : INT; ${line}`], options));
}

export const shell = (line, options: RunOptions = {}) => startShell(line, options).done;
