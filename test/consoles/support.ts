import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { createProgram as armProgram } from "../../src/consoles/arm/program.js";
import { createProgram as fudoProgram } from "../../src/consoles/fudo/program.js";
import { execute } from "../../src/kit/program/run.js";
import { type RunOptions, run, scratch } from "../support/cli.js";
import { serve } from "../support/http.js";
import { terminal } from "../support/terminal.js";
import { AZURE_TOKEN, armAppliance, fudoAppliance, PASSWORD } from "./appliances.js";

const FILES = {
  "password.txt": `${PASSWORD}\n`,
  "token.txt": `${AZURE_TOKEN}\n`,
  "secret.txt": "a-new-secret\n",
  "body.json": '{"name":"example"}',
  "keystore.jks": Buffer.from([0xfe, 0xed, 0xfe, 0xed, 0, 2]),
  "reply.pem": "signed",
};

export const PROGRAMS = { arm: armProgram, fudo: fudoProgram };

/** Runs a command in this process, which costs a small part of starting the built one. */
async function runHere(system: string, args: string[], { env, cwd, input = "" }: RunOptions) {
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  const outputs = Promise.all([buffer(stdout), buffer(stderr)]);
  const { ctx, root } = PROGRAMS[system]({ stdin: Readable.from([Buffer.from(input)]), stdout, stderr, env }, args);
  const before = process.cwd();
  process.chdir(cwd);
  const code = await execute(ctx, root, args).finally(() => process.chdir(before));
  stdout.end();
  stderr.end();
  const [bytes, notices] = await outputs;
  const result = { code, bytes, stdout: String(bytes), stderr: String(notices) };
  return Object.defineProperty(result, "json", { get: () => JSON.parse(result.stdout) });
}

/** A mock appliance, a folder with the files that examples name, and ways to run the command on them. */
async function setUp(system: string, user: string, appliance) {
  const { url, requests } = await serve(appliance);
  const cwd = scratch();
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(cwd, name), content);
  const prefix = `TLEX_${system.toUpperCase()}`;
  const env = {
    TLEX_CONFIG_DIR: scratch(),
    [`${prefix}_URL`]: url,
    [`${prefix}_USER`]: user,
    [`${prefix}_PASSWORD`]: PASSWORD,
  };
  const words = (line) => (typeof line === "string" ? line.split(" ") : line);
  const options = (more: RunOptions) => ({ program: `tlex-${system}`, cwd, ...more, env: { ...env, ...more.env } });
  return {
    url,
    cwd,
    env,
    requests,
    /** Each request but the logins as `METHOD path?query body`, decoded and without the session id. */
    sent: () =>
      requests
        .filter(({ path }) => !path.includes("/login"))
        .map(({ method, target, body }) => {
          const shown = target.replace(/^\/\w+\/\w+/, "").replace(/[?&]sessionid=\w+/, "");
          return `${method} ${decodeURIComponent(shown)} ${body}`.trim();
        }),
    run: (line, more: RunOptions = {}) => runHere(system, words(line), options(more)),
    runBuilt: (line, more: RunOptions = {}) => run(words(line), options(more)),
    terminal: (line, cols = 120) => terminal(words(line), { ...options({}), cols }),
  };
}

export const arm = (replies?) => setUp("arm", "Operator", armAppliance(replies));
export const fudo = (replies?) => setUp("fudo", "admin", fudoAppliance(replies));
