import { randomUUID } from "node:crypto";
import { rename, rm, writeFile } from "node:fs/promises";

interface ReplaceOptions {
  /** The permissions of the new file. Those of the file that it replaces are not kept. */
  mode?: number;
  /** Only tests whether the file could be written, and leaves it as it is. */
  isTrial?: boolean;
}

/** Writes a file whole or not at all: what was there stays until the new one is complete. */
export async function replaceFile(
  path: string,
  data: string | Uint8Array,
  { mode, isTrial }: ReplaceOptions = {},
): Promise<void> {
  const draft = `${path}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    await writeFile(draft, data, { flag: "wx", mode });
    if (!isTrial) await rename(draft, path);
  } finally {
    await rm(draft, { force: true }).catch(() => {});
  }
}
