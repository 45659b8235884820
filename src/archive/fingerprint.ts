import { createHash } from "node:crypto";
import { basename } from "node:path";
import type { FileBytes } from "./bytes.js";

const SAMPLE_SIZE = 4096;

/** Identifies the content of a file without reading all of it. A block keeps the fingerprint of its source. */
export interface Fingerprint {
  name: string;
  size: number;
  /** Digests of the first and the last 4 KiB. */
  head: string;
  tail: string;
}

export function fingerprintOf(file: FileBytes, size = file.size): Fingerprint {
  const length = Math.min(size, SAMPLE_SIZE);
  const digest = (offset: number): string =>
    createHash("sha256").update(file.read(offset, length)).digest("base64url").slice(0, 22);
  return { name: basename(file.path), size, head: digest(0), tail: digest(size - length) };
}

/** Equal for copies of a file, whatever they are called. */
export function contentKey({ size, head, tail }: Fingerprint): string {
  return `${size} ${head} ${tail}`;
}

/** Whether the file is the one that `earlier` was taken of, even if it has grown since. */
export function startsAs(file: FileBytes, earlier: Fingerprint): boolean {
  return file.size >= earlier.size && contentKey(fingerprintOf(file, earlier.size)) === contentKey(earlier);
}
