import { closeSync, fstatSync, openSync, readSync } from "node:fs";

const CHUNK_SIZE = 256 * 1024;

/**
 * An open file that is read at any position. It stays readable after a compactor has removed it. The reads are
 * synchronous, since opening a folder takes thousands of small ones.
 */
export class FileBytes {
  readonly #descriptor: number;
  #isOpen = true;

  /** Opens the file for one piece of work. */
  static with<T>(path: string, work: (file: FileBytes) => T): T {
    const file = new FileBytes(path);
    try {
      return work(file);
    } finally {
      file.close();
    }
  }

  constructor(readonly path: string) {
    this.#descriptor = openSync(path, "r");
  }

  get size(): number {
    return fstatSync(this.#descriptor).size;
  }

  /** Fewer bytes come only where the file ends. */
  read(offset: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    let filled = 0;
    while (filled < length) {
      const count = readSync(this.#descriptor, bytes, filled, length - filled, offset + filled);
      if (count === 0) break;
      filled += count;
    }
    return bytes.subarray(0, filled);
  }

  async *chunks(start: number, end: number): AsyncGenerator<Buffer> {
    for (let offset = start; offset < end; offset += CHUNK_SIZE) {
      yield this.read(offset, Math.min(CHUNK_SIZE, end - offset));
    }
  }

  close(): void {
    if (this.#isOpen) closeSync(this.#descriptor);
    this.#isOpen = false;
  }
}
