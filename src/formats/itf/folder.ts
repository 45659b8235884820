import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { formatOf } from "../open.js";
import { itf } from "./format.js";

/** `identifiersIn` does not search a larger file. A large real topology has half a megabyte. */
const MOST_SEARCHED_BYTES = 4 * 1024 * 1024;

/** The topology files in a folder and below it, found by their content. Hidden files and folders are left out. */
export async function topologiesIn(folder: string): Promise<string[]> {
  const found: string[] = [];
  const entries = await readdir(folder, { withFileTypes: true });
  for (const entry of entries.sort((a, b) => a.name.localeCompare(b.name))) {
    const path = join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.isFIFO()) continue;
    if (entry.isDirectory()) found.push(...(await topologiesIn(path)));
    else if ((await formatOf(path).catch(() => undefined)) === itf) found.push(path);
  }
  return found;
}

/**
 * Searches a topology file for its `tlcIdentifier`, in lower case, which is far quicker than parsing it. The result is
 * empty if the search cannot tell, as for a file in UTF-16 or gzip.
 */
export async function identifiersIn(path: string): Promise<string[]> {
  try {
    if ((await stat(path)).size > MOST_SEARCHED_BYTES) return [];
    const found = [...(await readFile(path, "latin1")).matchAll(/tlcIdentifier>\s*([\w-]+)\s*<\//g)];
    // The text is copied, because a slice of a string keeps the whole file in memory.
    return found.map(([, tlc = ""]) => Buffer.from(tlc.toLowerCase()).toString());
  } catch {
    return [];
  }
}
