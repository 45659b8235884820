import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { TlexContext } from "../../src/cli/context.js";
import { program } from "../../src/cli/program.js";
import { execute } from "../../src/kit/program/run.js";
import { cleanEnv } from "./cli.js";

/**
 * Runs a short `tlex` command inside the test's own process, which costs far less than starting one. The time zone is
 * this process's, whatever `env` says. Use `run` for anything that depends on signals, pipes or the bundle.
 */
export async function runHere(args, { env } = {}) {
  const [stdin, stdout, stderr] = [new PassThrough().end(), new PassThrough(), new PassThrough()];
  const printed = [text(stdout), text(stderr)];
  const ctx = new TlexContext({ stdin, stdout, stderr, env: cleanEnv(env) });
  const code = await execute(ctx, await program(ctx, args), args);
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
  };
}
