import { existsSync } from "node:fs";
import { access, constants, mkdir } from "node:fs/promises";
import { captureAt } from "../../formats/capture/line.js";
import type { MessageType } from "../../its/message-type.js";
import { AppError, errorCode, fileProblem, UsageError } from "../../kit/errors.js";
import { plural } from "../../kit/values/text.js";
import { type Batch, isRecord, timeOf } from "../../records/batch.js";
import { ConnectedTlcs } from "../../records/connected-tlcs.js";
import { LONGEST_UNBROKEN_MS, tickAt } from "../../records/event.js";
import { NdjsonWriter } from "../../records/ndjson.js";
import { isDiskFull } from "../disk.js";
import { blockPathOf } from "../names.js";
import { CaptureFile } from "./file.js";

// A SIGKILL loses at most this much, and a reader that follows the folder is about this far behind.
const FLUSH_MS = 500;
const TICK_MS = LONGEST_UNBROKEN_MS - 4 * FLUSH_MS;
const LARGEST_MEMBER = 1024 * 1024;

export interface RecorderOptions {
  folder: string;
  /** A new file starts at each whole multiple of this on the UTC clock. */
  rotateMs: number;
  /** A new file starts when one has reached this size on disk. */
  rotateBytes: number;
  /** The only types that are recorded, if others are left out. */
  types?: MessageType[];
  /** Called at once when a write fails, since the stream may be quiet. The next `write` or `close` throws the cause. */
  onFailure(): void;
  /** Called with each file that is finished. */
  onClosed?(path: string): void;
  /** Called when the disk is full. The write is tried again afterwards, for the last time if it gives false. */
  makeRoom?(): Promise<boolean>;
  onWarning(text: string): void;
}

/** Writes batches to a folder of gzipped captures. */
export class Recorder {
  /** What is on disk. */
  readonly totals = { records: 0, bytes: 0, files: 0 };
  readonly #writer = new NdjsonWriter({ raw: false, decode: false });
  readonly #connected = new ConnectedTlcs();
  readonly #timer = setInterval(() => this.#onTimer(), FLUSH_MS);
  #waiting = this.#nothingWaiting();
  #writes = Promise.resolve();
  #file: CaptureFile | undefined;
  #recordsInFile = 0;
  #period = 0;
  #timedAt = 0;
  /** When the last batch was taken in. Absent while we wait for the disk, because the stream may then not be idle. */
  #idleSince: number | undefined;

  /** Makes the folder and checks that it can be written, so that a mistake shows before a session is made. */
  static async prepare(folder: string): Promise<void> {
    try {
      await mkdir(folder, { recursive: true });
      await access(folder, constants.W_OK);
    } catch (error) {
      throw new UsageError(
        `Cannot record to ${folder}: ${errorCode(error) === "EEXIST" ? "it is a file, not a folder" : fileProblem(error)}`,
      );
    }
  }

  constructor(private readonly options: RecorderOptions) {}

  get path(): string | undefined {
    return this.#file?.path;
  }

  async write(batch: Batch): Promise<void> {
    this.#add(batch);
    if (this.#waiting.size >= Math.min(LARGEST_MEMBER, this.options.rotateBytes)) {
      // One member is compressed while the next fills, and no more than that may pile up.
      const earlier = this.#writes;
      this.#idleSince = undefined;
      this.#flush().catch(this.options.onFailure);
      await earlier;
    }
    this.#idleSince = Date.now();
  }

  /** Rejects if anything could not be written. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    const failure = await this.#flush().catch((error: unknown) => error);
    await this.#closeFile().catch((cause: unknown) => Promise.reject(failure ?? this.#failure(cause)));
    if (failure) throw failure;
  }

  #add(batch: Batch): void {
    const waiting = this.#waiting;
    const lines = Buffer.from(this.#writer.write(batch));
    if (waiting.size === 0) {
      waiting.since = Date.now();
      waiting.firstTime = (batch[0] && timeOf(batch[0])) ?? waiting.since;
    }
    waiting.lines.push(lines);
    waiting.size += lines.length;
    for (const item of batch) {
      if (isRecord(item)) waiting.records++;
      else this.#connected.apply(item);
    }
  }

  /** A tick shows a reader that a quiet stretch was the TLCs' silence, and not the end of the recording. */
  #onTimer(): void {
    const now = Date.now();
    // If the timer is late, the whole program stood still, and a tick would falsely say that it was listening.
    const isOnTime = now - this.#timedAt < 3 * FLUSH_MS;
    this.#timedAt = now;
    if (isOnTime && now - (this.#idleSince ?? now) >= TICK_MS && this.#connected.tlcs.size > 0) {
      this.#add([tickAt(now)]);
      this.#idleSince = now;
    }
    this.#flush().catch(this.options.onFailure);
  }

  #nothingWaiting(): Waiting {
    return { lines: [], size: 0, records: 0, since: 0, firstTime: 0, tlcs: [...this.#connected.tlcs] };
  }

  #flush(): Promise<void> {
    const waiting = this.#waiting;
    if (waiting.size === 0) return this.#writes;
    this.#waiting = this.#nothingWaiting();
    this.#writes = this.#writes.then(() => this.#storeOrMakeRoom(waiting));
    return this.#writes;
  }

  async #storeOrMakeRoom(waiting: Waiting): Promise<void> {
    const { makeRoom } = this.options;
    for (let mayRetry = true; ; ) {
      try {
        return await this.#store(waiting);
      } catch (cause) {
        if (!makeRoom || !mayRetry || !isDiskFull(cause)) throw this.#failure(cause);
        mayRetry = await makeRoom();
      }
    }
  }

  #failure(cause: unknown): AppError {
    const isFull = isDiskFull(cause);
    return new AppError(`Cannot write to ${this.path ?? this.options.folder}: ${fileProblem(cause)}`, {
      code: isFull ? "disk_full" : "write_failed",
      hint: `Recording has stopped, and the files written so far are whole. ${isFull ? "Make room" : "Fix the cause"} and start again.`,
      cause,
    });
  }

  async #store({ lines, records, since, firstTime, tlcs }: Waiting): Promise<void> {
    const period = Math.floor(since / this.options.rotateMs);
    const isFull = (this.#file?.size ?? 0) >= this.options.rotateBytes;
    if (!this.#file || period !== this.#period || isFull || (await this.#file.isGone())) {
      await this.#closeFile();
      this.#file = await CaptureFile.create(this.options.folder, since);
      this.#period = period;
    }
    const before = this.#file.size;
    const header = before === 0 ? [captureAt(firstTime, tlcs, this.options.types)] : [];
    await this.#file.append(Buffer.concat([this.#writer.write(header), ...lines]));
    if (before === 0) this.totals.files++;
    this.totals.bytes += this.#file.size - before;
    this.totals.records += records;
    this.#recordsInFile += records;
  }

  async #closeFile(): Promise<void> {
    const [file, records] = [this.#file, this.#recordsInFile];
    if (!file) return;
    const isGone = await file.isGone();
    [this.#file, this.#recordsInFile] = [undefined, 0];
    await file.close();
    if (!isGone) return this.options.onClosed?.(file.path);
    // A compactor that cannot see this process may have taken a long outage for the end of the file.
    if (existsSync(blockPathOf(file.path))) return;
    this.totals.files--;
    this.totals.bytes -= file.size;
    this.totals.records -= records;
    const problem = `${file.path} was removed or moved while it was being written, with ${plural(records, "message")}`;
    this.options.onWarning(`${problem}. Further messages go to a new file.`);
  }
}

/** Lines that are not on disk yet. */
interface Waiting {
  lines: Buffer[];
  size: number;
  records: number;
  /** When the first line was added, by the clock. */
  since: number;
  /** The time that the first line itself gives. */
  firstTime: number;
  /** The TLCs that were connected before the first line. */
  tlcs: string[];
}
