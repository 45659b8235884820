import { existsSync } from "node:fs";
import { type FileHandle, mkdir, open, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { errorCode } from "../../kit/errors.js";
import { blockPathOf, stemAt } from "../names.js";

const compress = promisify(gzip);

// Higher levels take twice the time on these lines, for a few percent.
const LEVEL = 3;

/** One recorded file: a row of whole gzip members, which any gzip reader takes as one text. */
export class CaptureFile {
  size = 0;

  /** A new file named after `time`. A name that is taken, also by a block, gets a number, so nothing is overwritten. */
  static async create(folder: string, time: number): Promise<CaptureFile> {
    await mkdir(folder, { recursive: true });
    for (let number = 0; ; number++) {
      const path = join(folder, `${stemAt(time, number)}.ndjson.gz`);
      // The capture is looked for first, because a compactor puts the block in place before it removes the capture.
      if (existsSync(path) || existsSync(blockPathOf(path))) continue;
      try {
        // Windows cannot truncate a file that was opened for appending.
        return new CaptureFile(path, await open(path, "wx"));
      } catch (error) {
        if (errorCode(error) !== "EEXIST") throw error;
      }
    }
  }

  private constructor(
    readonly path: string,
    private readonly handle: FileHandle,
  ) {}

  /** Whether the file has been removed, moved or emptied, so that its name no longer leads to what was written. */
  async isGone(): Promise<boolean> {
    const found = await stat(this.path).catch((error: unknown) => errorCode(error));
    // Windows answers EPERM for a removed file that is still open. Any other failure shows at the next write.
    if (typeof found !== "object") return found === "ENOENT" || found === "ENOTDIR" || found === "EPERM";
    return found.size < this.size || found.ino !== (await this.handle.stat()).ino;
  }

  /** Adds all of the lines, or none: the part of them that a full disk took is cut off again. */
  async append(lines: Buffer): Promise<void> {
    const member = await compress(lines, { level: LEVEL });
    try {
      for (let done = 0; done < member.length; ) {
        done += (await this.handle.write(member, done, member.length - done, this.size + done)).bytesWritten;
      }
    } catch (error) {
      // If this fails too, the first failure is still the cause.
      await this.handle.truncate(this.size).catch(() => {});
      throw error;
    }
    this.size += member.length;
  }

  async close(): Promise<void> {
    try {
      await this.handle.sync();
    } finally {
      await this.handle.close();
      // An empty file is not valid gzip.
      if (this.size === 0) await rm(this.path, { force: true });
    }
  }
}
