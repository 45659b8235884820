import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { TlexContext } from "../../src/cli/context.js";
import { program } from "../../src/cli/program.js";
import { execute } from "../../src/kit/program/run.js";
import { cleanEnv, jsonLines, type RunOptions } from "./cli.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Runs a short `tlex` command inside the test's own process, which costs far less than starting one. The time zone is
 * this process's, whatever `env` says. Use `run` for anything that depends on signals, pipes or the bundle.
 */
export async function runHere(args, { env, input }: Pick<RunOptions, "env" | "input"> = {}) {
  const [stdin, stdout, stderr] = [new PassThrough().end(input), new PassThrough(), new PassThrough()];
  const printed = [text(stdout), text(stderr)];
  const ctx = new TlexContext({ stdin, stdout, stderr, env: cleanEnv(env) });
  const earlier = SIGNALS.map((signal) => process.listeners(signal));
  const code = await execute(ctx, await program(ctx, args), args);
  // A command leaves its signal handlers for the end of its process to clear.
  for (const [index, signal] of SIGNALS.entries()) {
    for (const listener of process.listeners(signal))
      if (!earlier[index].includes(listener)) process.off(signal, listener);
  }
  stdout.end();
  stderr.end();
  const [out, err] = await Promise.all(printed);
  return {
    code,
    stdout: out,
    stderr: err,
    get json() {
      return JSON.parse(out);
    },
    get lines() {
      return jsonLines(out);
    },
  };
}
