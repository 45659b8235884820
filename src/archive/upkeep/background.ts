import { Worker } from "node:worker_threads";
import { errorMessage } from "../../kit/errors.js";
import { after, onAbort } from "../../kit/timers.js";
import type { Codec } from "../parquet/decode.js";
import type { Outcome } from "./compact.js";
import type { Expired, Retention } from "./prune.js";

/** A pass also runs this often, because files expire even while a recorder that is cut off closes none. */
const REPEAT_MS = 3_600_000;
/** The bundle of `worker.ts`, as seen from the chunk that holds this file. */
const WORKER = "../upkeep.cjs";

export interface UpkeepOptions {
  folder: string;
  /** Absent if files are not to be compacted. */
  codec?: Codec;
  retention: Retention;
  /** The file that the recorder is writing. */
  openFile(): string | undefined;
  onWarning(text: string): void;
  onTrace(text: string): void;
}

/** What the thread is given. */
export interface Task extends Pick<UpkeepOptions, "folder" | "codec" | "retention"> {
  open: string | undefined;
  closed: string[];
  skipped: string[];
}

export type Report = { outcome: Outcome } | { expired: Expired[] } | { warning: string };

/** Compacts and prunes a recorder's folder in a thread of its own, so that the stream never waits for that. */
export class Upkeep {
  readonly totals = { compactedFiles: 0, compactedBytes: 0, removedFiles: 0 };
  readonly #closed: string[] = [];
  /** Files that could not be compacted, and would fail in the same way again. */
  readonly #skipped: string[] = [];
  readonly #warned = new Set<string>();
  readonly #timer = setInterval(() => this.request(), REPEAT_MS).unref();
  #worker: Worker | undefined;
  #passes: Promise<void> | undefined;
  #isWanted = false;
  #endPass = (): void => {};
  #onRoomMade = (): void => {};

  constructor(private readonly options: UpkeepOptions) {}

  /** Asks for a pass over the folder. `closed` is a file that the recorder has just finished. */
  request(closed?: string): void {
    // Older files are known to be closed by the files that follow them.
    if (closed && this.#closed.push(closed) > 2) this.#closed.shift();
    this.#isWanted = true;
    this.#passes ??= this.#run();
  }

  /** Asks for a pass, and waits until it has compacted or removed a file. Returns false if it ends without that. */
  makeRoom(): Promise<boolean> {
    this.request();
    return new Promise((resolve) => {
      this.#onRoomMade = () => resolve(true);
      void this.#passes?.then(() => resolve(false));
    });
  }

  /** Waits for the passes that were asked for. Returns false if they were stopped, `patienceMs` after `hurry`. */
  async finish(hurry: AbortSignal, patienceMs: number): Promise<boolean> {
    clearInterval(this.#timer);
    let isWhole = true;
    const stop = (): void => {
      [isWhole, this.#isWanted] = [false, false];
      this.#worker?.postMessage("stop");
    };
    const cleanups: (() => void)[] = [];
    cleanups.push(onAbort(hurry, () => cleanups.push(after(patienceMs, stop))));
    await this.#passes;
    for (const cleanup of cleanups) cleanup();
    await this.#worker?.terminate();
    return isWhole;
  }

  async #run(): Promise<void> {
    while (this.#isWanted) {
      this.#isWanted = false;
      const { folder, codec, retention, openFile } = this.options;
      const task: Task = { folder, codec, retention, open: openFile(), closed: this.#closed, skipped: this.#skipped };
      await new Promise<void>((resolve) => {
        this.#endPass = resolve;
        this.#worker ??= this.#startWorker();
        this.#worker.postMessage(task);
      });
    }
    this.#passes = undefined;
  }

  /** The thread stays between passes, so that its code stays optimised. One that crashes is replaced at the next. */
  #startWorker(): Worker {
    return new Worker(new URL(WORKER, import.meta.url))
      .on("message", (report: Report | "done") => (report === "done" ? this.#endPass() : this.#take(report)))
      .on("error", (error) => this.#take({ warning: errorMessage(error) }))
      .on("exit", () => {
        this.#worker = undefined;
        this.#endPass();
      });
  }

  #take(report: Report): void {
    const { onTrace } = this.options;
    if ("warning" in report) {
      this.#warn(`${report.warning.replace(/\.$/, "")}. Recording goes on.`);
    } else if ("expired" in report) {
      this.totals.removedFiles += report.expired.length;
      for (const { file } of report.expired) onTrace(`Removed ${file}`);
      if (report.expired.length > 0) this.#onRoomMade();
    } else if (report.outcome.blockBytes !== null) {
      this.totals.compactedFiles++;
      this.totals.compactedBytes += report.outcome.blockBytes;
      onTrace(`Compacted ${report.outcome.file}`);
      this.#onRoomMade();
    } else if (report.outcome.result !== "open") {
      this.#skipped.push(report.outcome.file);
      this.#warn(`${report.outcome.file} is not compacted: ${report.outcome.reason}`);
    }
  }

  #warn(text: string): void {
    if (!this.#warned.has(text)) this.options.onWarning(text);
    this.#warned.add(text);
  }
}
