import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { errorCode, errorMessage, fileProblem, UsageError } from "../../kit/errors.js";
import { listSome, plural } from "../../kit/values/text.js";
import { DEFAULT_TLC_COUNT, tlcIdentifiers } from "../../sandbox/identifiers.js";
import { type SandboxOptions, startSandbox } from "../../sandbox/sandbox.js";
import { findRegistered } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import { type Shell, shellInUse, shellSettings } from "../text/shell-settings.js";

/** Starts a sandbox, prints how to reach it, and keeps it up until it is interrupted. */
export async function runSandbox(
  ctx: TlexContext,
  { shell, ...options }: SandboxOptions & { shell?: Shell },
): Promise<void> {
  const interrupted = ctx.runUntilInterrupted();
  const defects = options.defects?.flatMap(({ tlc, name }) =>
    findRegistered(tlc, tlcIdentifiers(options.tlcs ?? DEFAULT_TLC_COUNT)).map((found) => ({ tlc: found, name })),
  );
  const folder = await mkdtemp(join(tmpdir(), "tlex-sandbox-"));
  ctx.defer(() => rm(folder, { recursive: true, force: true }));
  const [caFile, tokenFile] = [join(folder, "certificate.pem"), join(folder, "token")];
  const onRotate = (token: string): void =>
    void writeFile(tokenFile, `${token}\n`).catch((error: unknown) => {
      ctx.log.warn(`Cannot write the new token to ${tokenFile}: ${fileProblem(error)}.`);
    });
  const sandbox = await startSandbox({ ...options, defects, onRotate }).catch((error: unknown) => {
    if (errorCode(error) !== "EADDRINUSE" && errorCode(error) !== "EACCES") throw error;
    throw new UsageError(`Cannot start the sandbox: ${errorMessage(error)}`, {
      hint: "Choose another port, or leave it to the system.",
    });
  });
  ctx.defer(() => sandbox.close());

  const { url, token, domain, tokens, tlcs, streamPort } = sandbox;
  await Promise.all([writeFile(tokenFile, `${token}\n`), writeFile(caFile, await sandbox.certificate())]);
  const env = { TLEX_URL: url, TLEX_TOKEN: token, TLEX_DOMAIN: domain, TLEX_CA_FILE: caFile };
  ctx.log.note(`The sandbox is running with ${plural(tlcs.length, "TLC")}: ${listSome(tlcs)}.`);
  if (options.faults?.some(({ name }) => name === "rotate"))
    ctx.log.note(`The token will be replaced. To follow it, pass --token-file ${tokenFile}`);
  if (ctx.out.format === "table") {
    ctx.log.note("To reach it as MONITOR_ADMIN, paste this into another terminal:\n");
    await ctx.out.write(shellSettings(shell ?? shellInUse(ctx.io.env, process.platform), env));
    ctx.log.note("\n--json also gives a token for every other role. Ctrl-C stops it.");
  } else {
    const settings = { url, token, domain, caFile, tokenFile, streamPort, tlcs, tokens, env };
    await ctx.out.line(settings, { id: () => url, reveals: true });
  }
  if (!interrupted.aborted) await once(interrupted, "abort");
}
