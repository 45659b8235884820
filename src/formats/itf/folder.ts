import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { formatOf } from "../open.js";
import { itf } from "./format.js";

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
