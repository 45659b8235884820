// A recorded file is a row of gzip members that each hold whole lines, so it can be read from the start of any member.
import { setImmediate } from "node:timers/promises";
import { constants, crc32, gunzipSync, inflateRawSync } from "node:zlib";
import type { Break } from "../../formats/format.js";
import { gunzipLeniently } from "../../formats/gunzip.js";
import type { FileBytes } from "../bytes.js";

/** The header of a member that has no name or other optional field, up to its time. */
const MEMBER_START = Buffer.of(0x1f, 0x8b, 0x08, 0x00);
const HEADER_SIZE = 10;
const TRAILER_SIZE = 8;
/** Several times what the recorder writes at once, on disk and as text. */
const LARGEST_MEMBER = 2 * 1024 * 1024;
const LARGEST_TEXT = 16 * 1024 * 1024;
const STEP = 32 * 1024;
/** Text is handed on in pieces of about this size, because larger strings each get memory of their own from the system. */
const PIECE_SIZE = 64 * 1024;
const WITH_COUNT = { info: true, maxOutputLength: LARGEST_TEXT };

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
 * The text between two offsets. Whole members are inflated a few at a time, which takes half the time of a stream. From
 * the first place where that fails, such as damage or a very large member, the rest is streamed.
 */
export async function* inflate(file: FileBytes, start: number, end: number): AsyncGenerator<Buffer | Break> {
  let at = start;
  while (at < end) {
    const [next = end] = startsAfter(file, at + STEP, Math.min(end, at + LARGEST_MEMBER));
    const text = next - at <= LARGEST_MEMBER ? wholeMembers(file.read(at, Math.min(next, end) - at)) : undefined;
    if (!text) return yield* gunzipLeniently(file.chunks(at, end));
    for (let from = 0, to = 0; from < text.length; from = to) {
      to = text.indexOf("\n", from + PIECE_SIZE) + 1 || text.length;
      yield text.subarray(from, to);
    }
    at = next;
    // Nothing else here waits, and Ctrl-C and the screens need their turn.
    await setImmediate();
  }
}

function wholeMembers(bytes: Buffer): Buffer | undefined {
  const chunkSize = Math.min(LARGEST_TEXT, Math.max(1024, 4 * bytes.length));
  const found = attempt(() => gunzipSync(bytes, { ...WITH_COUNT, chunkSize }));
  // zlib takes zeros after a member for padding, and stops there without an error.
  return found?.engine.bytesWritten === bytes.length ? found.buffer : undefined;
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
  const found = attempt(() => inflateRawSync(bytes.subarray(HEADER_SIZE), WITH_COUNT));
  if (!found) return undefined;
  const size = HEADER_SIZE + found.engine.bytesWritten + TRAILER_SIZE;
  const isWhole = size <= bytes.length && bytes.readUInt32LE(size - TRAILER_SIZE) === crc32(found.buffer);
  return isWhole ? { size, text: found.buffer.toString() } : undefined;
}

/** What zlib gives with the options `WITH_COUNT`: the text, and how many bytes it took in. Nothing if they are unsound. */
function attempt(work: () => unknown): { buffer: Buffer; engine: { bytesWritten: number } } | undefined {
  try {
    return work() as ReturnType<typeof attempt>;
  } catch {
    return undefined;
  }
}
