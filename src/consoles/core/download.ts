import { access, constants, lstat, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { AppError, fileProblem, UsageError } from "../../kit/errors.js";
import { formatSize } from "../../kit/values/numbers.js";
import type { Call, ConsoleContext } from "./context.js";

export interface DownloadFlags {
  out?: string;
  force?: boolean;
}

/** Saves the answer, or passes it down a pipe. The place is checked first, as a new keystore is handed out only once. */
export async function download(ctx: ConsoleContext, call: Call, name: string, flags: DownloadFlags): Promise<void> {
  const { isTerminal, format } = ctx.out;
  const path = flags.out ?? (isTerminal || format !== "table" ? name : "-");
  if (path === "-") {
    if (!isTerminal) return ctx.out.write((await ctx.send(call)).body);
    throw new UsageError("A file is not printed on a terminal", { hint: "Name a file with --out, or add a pipe." });
  }
  await checkPlace(path, flags);
  const { body } = await ctx.send(call);
  try {
    // A file that was only truncated would keep its wider permissions.
    if (flags.force) await rm(path, { force: true });
    await writeFile(path, body, { flag: "wx", mode: 0o600 });
  } catch (cause) {
    throw new AppError(`Cannot write ${path}: ${fileProblem(cause)}`, { code: "write_failed", cause });
  }
  ctx.log.success(`Saved ${path} (${formatSize(body.length)}).`);
  if (format !== "table") await ctx.out.item({ file: path, size: body.length }, { id: () => path });
}

async function checkPlace(path: string, { force }: DownloadFlags): Promise<void> {
  const hint = "Name another file with --out.";
  const existing = await lstat(path).catch(() => undefined);
  if (existing && !existing.isFile()) throw new UsageError(`Cannot write ${path}: it is not a plain file`, { hint });
  if (existing && !force) {
    throw new UsageError(`${path} already exists`, { hint: "Replace it with --force, or name another with --out." });
  }
  await access(dirname(path), constants.W_OK).catch((error: unknown) => {
    throw new UsageError(`Cannot write ${path}: ${fileProblem(error)}`, { hint });
  });
}
