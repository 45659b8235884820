import { basename } from "node:path";
import { formatOf } from "./open.js";

const CAPTURE_NAME = /\.(ndjson|jsonl|json)(\.gz)?$/i;

/**
 * Whether a file that was found in a folder is to be read. One that is named as a capture always is, so that damage
 * at its start is reported. Any other is read if its content is of a format that holds traffic.
 */
export async function isReadInFolder(path: string): Promise<boolean> {
  if (basename(path).startsWith(".")) return false;
  if (CAPTURE_NAME.test(path)) return true;
  const format = await formatOf(path).catch(() => undefined);
  return format?.inFolders === true;
}
