import { type FileHandle, open, unlink } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { errorCode } from "../../kit/errors.js";

const compress = promisify(gzip);

// Higher levels cost twice the time on these lines, for a few percent.
const LEVEL = 3;

/** One recorded file: a row of whole gzip members, which any gzip reader takes as one text. */
export class CaptureFile {
  size = 0;

  /** A new file named after `time`. A name that is taken gets a number, so nothing is ever overwritten. */
  static async create(folder: string, time: number): Promise<CaptureFile> {
    const stem = `tlex-${new Date(time).toISOString().replace(/[-:]|\.\d+/g, "")}`;
    for (let number = 0; ; number++) {
      const path = join(folder, `${stem}${number ? `_${String(number).padStart(4, "0")}` : ""}.ndjson.gz`);
      try {
        return new CaptureFile(path, await open(path, "ax"));
      } catch (error) {
        if (errorCode(error) !== "EEXIST") throw error;
      }
    }
  }

  private constructor(
    readonly path: string,
    private readonly handle: FileHandle,
  ) {}

  /** Adds all of the lines, or none: what a full disk took of them is cut off again. */
  async append(lines: Buffer): Promise<void> {
    const member = await compress(lines, { level: LEVEL });
    try {
      await this.handle.appendFile(member);
    } catch (error) {
      await this.handle.truncate(this.size);
      throw error;
    }
    this.size += member.length;
  }

  async close(): Promise<void> {
    try {
      await this.handle.sync();
    } finally {
      await this.handle.close();
      // An empty file is no gzip file.
      if (this.size === 0) await unlink(this.path);
    }
  }
}
