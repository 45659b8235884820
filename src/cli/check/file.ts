import { open, realpath, stat } from "node:fs/promises";
import { AppError, errorCode, fileProblem, UsageError } from "../../kit/errors.js";
import { replaceFile } from "../../kit/output/replace-file.js";

/** How every report begins, so that an earlier one can be told from a file that matters. */
export const REPORT_START = "<!doctype html>\n<!-- tlex stream check -->\n";

/** Makes sure now that a report can go to `path`, and returns what writes it there, whole or not at all. */
export function reserveReport(path: string): Promise<(page: string) => Promise<void>> {
  return reserveFile(path, refuseOtherFile);
}

/** The same for any content. It replaces an ordinary file, unless `refuse` throws. */
export async function reserveFile(
  path: string,
  refuse = refuseSpecialFile,
): Promise<(data: string | Uint8Array) => Promise<void>> {
  const target = await realpath(path).catch(() => path);
  const attempt = async (Failure: typeof AppError, data: string | Uint8Array, isTrial: boolean): Promise<void> => {
    try {
      await refuse(target, path);
      await replaceFile(target, data, { isTrial });
    } catch (error) {
      if (error instanceof AppError) throw error;
      throw new Failure(`Cannot write ${path}: ${fileProblem(error)}`, { code: "write_failed", cause: error });
    }
  };
  await attempt(UsageError, "", true);
  return (data) => attempt(AppError, data, false);
}

async function refuseSpecialFile(target: string, path: string): Promise<void> {
  const stats = await stat(target).catch(() => undefined);
  if (stats && !stats.isFile()) throw new UsageError(`${path} exists and is not an ordinary file`);
}

async function refuseOtherFile(target: string, path: string): Promise<void> {
  const stats = await stat(target).catch((error: unknown) => {
    if (errorCode(error) !== "ENOENT") throw error;
  });
  if (!stats || (stats.isFile() && (stats.size === 0 || (await isReport(target))))) return;
  throw new UsageError(`${path} exists and is not an earlier report`, {
    code: "file_exists",
    hint: "Give --html the name of a new file.",
  });
}

async function isReport(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(REPORT_START.length));
    return buffer.toString() === REPORT_START;
  } finally {
    await file.close();
  }
}
