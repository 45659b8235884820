import { UnknownFile } from "../formats/format.js";
import { readRecords } from "../formats/read.js";
import { errorCode, fileProblem, UsageError } from "../kit/errors.js";
import type { Batch } from "../records/batch.js";
import { BlockFile } from "./block/file.js";
import { readBlock } from "./block/read.js";
import type { FileBytes } from "./bytes.js";
import { tailOf } from "./journal/probe.js";
import { rangeFor, readJournal } from "./journal/read.js";
import { openOrItsBlock, type Part } from "./part.js";
import type { View } from "./view.js";

/** Reads one file of any kind. It keeps a journal open and remembers its place, so it can read on as the file grows. */
export class PartReader {
  #file: FileBytes | undefined;
  #offset = 0;
  #isDone = false;

  constructor(readonly part: Part) {}

  /** With `isGrowing`, a last line or gzip member that is not whole is left for the next call. */
  async *read(view: View, isGrowing = false): AsyncGenerator<Batch> {
    const { part } = this;
    const { options } = view;
    try {
      if (this.#isDone) return;
      if (part.kind === "other") {
        this.#isDone = true;
        return yield* readRecords(part.path, options);
      }
      this.#file ??= openOrItsBlock(part.path);
      const isBlock = part.kind === "block" || this.#file.path !== part.path;
      this.#isDone = isBlock;
      yield* isBlock ? readBlock(new BlockFile(this.#file), view) : this.#readOn(this.#file, view, isGrowing);
    } catch (error) {
      this.#isDone = true;
      if (options.signal?.aborted) return;
      if (errorCode(error) === "ENOENT") options.onDamage(`${part.path} was removed before it could be read`);
      else if (error instanceof UnknownFile && options.skipsUnknown)
        options.onDamage(`${error.message}. It is skipped.`);
      else if (error instanceof UsageError || errorCode(error) === undefined) throw error;
      else throw new UsageError(`Cannot read ${part.path}: ${fileProblem(error)}`);
    } finally {
      if (this.#isDone || !isGrowing) this.close();
    }
  }

  /** Passes over all that the file held when it was described. */
  skip(): void {
    this.#offset = this.part.size;
    this.#isDone = this.part.kind !== "journal";
  }

  close(): void {
    this.#isDone = true;
    this.#file?.close();
  }

  async *#readOn(file: FileBytes, view: View, isGrowing: boolean): AsyncGenerator<Batch> {
    const [{ size }, offset] = [file, this.#offset];
    if (size <= offset) return;
    const end = isGrowing ? (tailOf(file, size, offset)?.end ?? (offset || size)) : size;
    if (end <= offset) return;
    this.#offset = end;
    yield* readJournal(file, offset > 0 ? [offset, end] : rangeFor(file, end, view), view);
  }
}
