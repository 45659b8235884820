import { randomBytes } from "node:crypto";
import { type FileHandle, open, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { AppError, errorCode, fileProblem } from "../../kit/errors.js";
import { hasEnded, processMark } from "../../kit/system.js";
import { sleep } from "../../kit/timers.js";
import { isDiskFull } from "../disk.js";

const DRAFT_NAME = /^\.(.+\.parquet)\.([0-9a-f]{6}-\d+)-[0-9a-f]{8}\.tmp$/;
/** A draft that has not changed for this long is abandoned, whoever made it. */
const ABANDONED_MS = 10 * 60_000;
/** On Windows, a virus scanner or a reader can hold a file for a moment. */
const RETRY_DELAYS_MS = [20, 100, 500];

/**
 * A hidden file that becomes `target` in one step, once it is whole and on disk. Each process has drafts of its own, so
 * no lock is needed, and none is left behind by a crash.
 */
export class Draft {
  static async create(target: string): Promise<Draft> {
    const name = `.${basename(target)}.${processMark()}-${randomBytes(4).toString("hex")}.tmp`;
    const path = join(dirname(target), name);
    return new Draft(target, path, await open(path, "wx"));
  }

  private constructor(
    private readonly target: string,
    readonly path: string,
    private readonly handle: FileHandle,
  ) {}

  readonly append = (bytes: Uint8Array): Promise<void> => this.handle.writeFile(bytes);

  async close(): Promise<void> {
    await this.handle.sync();
    await this.handle.close();
  }

  async publish(): Promise<void> {
    await patiently(() => rename(this.path, this.target));
    // The new name must be on disk before anything that it replaces is removed. Windows cannot sync a folder.
    const folder = await open(dirname(this.target), "r").catch(() => undefined);
    await folder?.sync().catch(() => {});
    await folder?.close();
  }

  /** Does nothing after `publish`. */
  async discard(): Promise<void> {
    await this.handle.close().catch(() => {});
    await rm(this.path, { force: true }).catch(() => {});
  }
}

/** Removes the abandoned drafts in a folder, and returns the targets of those that are still being written. */
export async function sweepDrafts(folder: string): Promise<string[]> {
  const busy: string[] = [];
  for (const name of await readdir(folder).catch(() => [])) {
    const [, target, mark] = DRAFT_NAME.exec(name) ?? [];
    const found = target && mark && (await stat(join(folder, name)).catch(() => undefined));
    if (!found) continue;
    // A container gives each run the same process id, so a draft with our own mark is of an earlier run.
    const isAbandoned = mark === processMark() || hasEnded(mark) || Date.now() - found.mtimeMs > ABANDONED_MS;
    if (isAbandoned) await rm(join(folder, name), { force: true }).catch(() => {});
    else busy.push(join(folder, target));
  }
  return busy;
}

/** It is no fault if another process has removed it first. */
export function remove(path: string): Promise<void> {
  return patiently(() => rm(path, { force: true }));
}

async function patiently(change: () => Promise<void>): Promise<void> {
  for (const delay of RETRY_DELAYS_MS) {
    try {
      return await change();
    } catch (error) {
      if (errorCode(error) !== "EPERM" && errorCode(error) !== "EBUSY") throw error;
      await sleep(delay);
    }
  }
  return change();
}

/** Explains a failure of the file system, and leaves any other error as it is. */
export function writeFailure(what: string, cause: unknown): unknown {
  if (cause instanceof AppError || !/^E[A-Z]+$/.test(errorCode(cause) ?? "")) return cause;
  const isFull = isDiskFull(cause);
  return new AppError(`Cannot ${what}: ${fileProblem(cause)}`, {
    code: isFull ? "disk_full" : "write_failed",
    hint: `Nothing is lost. ${isFull ? 'Make room, for instance with "tlex archive prune",' : "Fix the cause"} and try again.`,
    cause,
  });
}
