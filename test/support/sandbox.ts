import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { TlexClient } from "../../src/api/client.js";
import { type SandboxOptions, startSandbox } from "../../src/sandbox/sandbox.js";
import { eventually, run, scratch, start } from "./cli.js";

/** A sandbox for one test, with the means to reach it: by the built command, or by the client. */
export async function exchange(options: SandboxOptions = {}) {
  const sandbox = await startSandbox(options);
  onTestFinished(() => sandbox.close());
  const envAs = (role) => ({ TLEX_URL: sandbox.url, TLEX_TOKEN: sandbox.tokens[role] });
  const env = envAs("MONITOR_ADMIN");
  const clientAs = (role) => {
    const client = new TlexClient({ url: sandbox.url, token: sandbox.tokens[role] });
    onTestFinished(() => client.close());
    return client;
  };
  return {
    ...sandbox,
    env,
    envAs,
    clientAs,
    client: clientAs("MONITOR_ADMIN"),
    run: (args, more = {}) => run(args, { ...more, env: { ...env, ...more.env } }),
    start: (args, more = {}) => start(args, { ...more, env: { ...env, ...more.env } }),
    connected: (count = 1) => eventually(() => expect(sandbox.stats().connected).toBe(count)),
    caFile: async () => fileWith(await sandbox.certificate()),
  };
}

export function fileWith(content, name = "file.txt") {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}
