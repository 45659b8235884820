import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { fileProblem, UsageError } from "../kit/errors.js";

const CAPTURE_NAME = /\.(ndjson|jsonl|json)(\.gz)?$/i;

/** The files that the paths stand for: a folder gives the captures in and below it, by name, which is by time. */
export async function captureFiles(paths: readonly string[]): Promise<string[]> {
  const files: string[][] = [];
  for (const path of paths) {
    try {
      files.push(path !== "-" && (await stat(path)).isDirectory() ? await capturesIn(path) : [path]);
    } catch (error) {
      throw error instanceof UsageError ? error : new UsageError(`Cannot read ${path}: ${fileProblem(error)}`);
    }
  }
  return files.flat();
}

async function capturesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const captures = entries.filter(
    (entry) => !entry.isDirectory() && !entry.name.startsWith(".") && CAPTURE_NAME.test(entry.name),
  );
  if (captures.length === 0) {
    throw new UsageError(`The folder ${folder} holds no capture`, {
      hint: "Their names end in .ndjson or .ndjson.gz.",
    });
  }
  return captures.map((entry) => join(entry.parentPath, entry.name)).sort();
}
