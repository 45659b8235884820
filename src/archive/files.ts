import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { isReadInFolder } from "../formats/folder.js";
import { errorCode, fileProblem, UsageError } from "../kit/errors.js";

/** A larger folder is listed twice, because the system lists it in steps and can miss a file that is being replaced. */
const LISTED_AT_ONCE = 200;

export interface Found {
  path: string;
  /** The folder that was given, if the file was found in or below one. */
  root?: string;
}

export interface ListOptions {
  /** Leave subfolders alone. */
  isFlat?: boolean;
  /** Files that need no second look. */
  isKnown?(path: string): boolean;
}

/** The files that the paths stand for. A folder gives those in and below it that may hold traffic, by name. */
export async function listFiles(paths: readonly string[], options: ListOptions = {}): Promise<Found[]> {
  const found: Found[] = [];
  for (const path of paths) {
    try {
      if (path === "-" || !(await stat(path)).isDirectory()) found.push({ path });
      else for (const file of await filesIn(path, options)) found.push({ path: file, root: path });
    } catch (error) {
      throw new UsageError(`Cannot read ${path}: ${fileProblem(error)}`);
    }
  }
  return found;
}

async function filesIn(folder: string, options: ListOptions): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  if (entries.length > LISTED_AT_ONCE) entries.push(...(await readdir(folder, { withFileTypes: true })));
  const files: string[] = [];
  for (const [name, entry] of [...new Map(entries.map((each) => [each.name, each]))].sort(byName)) {
    const path = join(folder, name);
    if (name.startsWith(".") || options.isKnown?.(path)) continue;
    if (entry.isDirectory()) files.push(...(options.isFlat ? [] : await filesIn(path, options).catch(ifClosedOff)));
    else if (/\.parquet$/i.test(name) || (await isReadInFolder(path))) files.push(path);
  }
  return files;
}

function byName([one]: [string, unknown], [other]: [string, unknown]): number {
  return one < other ? -1 : 1;
}

/** Ignores a subfolder that has just been removed, and the ones at the root of a disk that only the system may open. */
function ifClosedOff(error: unknown): string[] {
  const path = error instanceof Error && "path" in error ? String(error.path) : "";
  if (errorCode(error) === "ENOENT" || /(lost\+found|System Volume Information|\$RECYCLE\.BIN)$/i.test(path)) return [];
  throw error;
}

export function noCaptures(folder: string): UsageError {
  return new UsageError(`The folder ${folder} holds no capture`, {
    hint: '"tlex stream record" writes files that end in .ndjson.gz, and "tlex archive compact" turns those into .parquet.',
  });
}
