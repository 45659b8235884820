// A recorded file is a row of gzip members that each hold whole lines, so it can be read from the start of any member.
import { constants, crc32, gunzipSync, inflateRawSync } from "node:zlib";
import type { FileBytes } from "../bytes.js";

/** The header of a member that has no name or other optional field, up to its time. */
const MEMBER_START = Buffer.of(0x1f, 0x8b, 0x08, 0x00);
const HEADER_SIZE = 10;
const TRAILER_SIZE = 8;
/** Several times what the recorder writes at once, on disk and as text. */
const LARGEST_MEMBER = 2 * 1024 * 1024;
const LARGEST_TEXT = 16 * 1024 * 1024;
const STEP = 32 * 1024;

/** The text that `length` bytes from the start of a member give, or nothing if no member starts there. */
export function textAt(file: FileBytes, offset: number, length: number): string | undefined {
  try {
    const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: LARGEST_TEXT };
    return gunzipSync(file.read(offset, length), options).toString();
  } catch {
    return undefined;
  }
}

/** The places from `offset` on where a member seems to start. Compressed bytes can look like one by chance. */
export function* startsAfter(file: FileBytes, offset: number, end: number): Generator<number> {
  for (let at = offset; at < end; at += STEP) {
    const bytes = file.read(at, STEP + MEMBER_START.length - 1);
    for (let found = bytes.indexOf(MEMBER_START); found !== -1; found = bytes.indexOf(MEMBER_START, found + 1)) {
      yield at + found;
    }
  }
}

/**
 * The last member that is whole, and where it ends. A member that is still being written is passed over. Nothing is
 * found in a large file that was gzipped in one piece.
 */
export function lastMember(file: FileBytes, size: number, least = 0): { end: number; text: string } | undefined {
  for (let at = size; at > Math.max(least, size - 2 * LARGEST_MEMBER); at -= STEP) {
    for (const start of [...startsAfter(file, Math.max(least, at - STEP), at)].reverse()) {
      const member = memberIn(file.read(start, Math.max(0, size - start)));
      if (member) return { end: start + member.size, text: member.text };
    }
  }
  return undefined;
}

function memberIn(bytes: Buffer): { size: number; text: string } | undefined {
  try {
    const options = { info: true, maxOutputLength: LARGEST_TEXT };
    const inflated: unknown = inflateRawSync(bytes.subarray(HEADER_SIZE), options);
    const { buffer, engine } = inflated as { buffer: Buffer; engine: { bytesWritten: number } };
    const size = HEADER_SIZE + engine.bytesWritten + TRAILER_SIZE;
    const isWhole = size <= bytes.length && bytes.readUInt32LE(size - TRAILER_SIZE) === crc32(buffer);
    return isWhole ? { size, text: buffer.toString() } : undefined;
  } catch {
    return undefined;
  }
}
