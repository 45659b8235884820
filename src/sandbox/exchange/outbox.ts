import type { Socket } from "node:net";
import type { Stats } from "./stats.js";

/** Gathers the frames of one turn of the event loop into one write, so that a write holds only whole frames. */
export class Outbox {
  readonly #socket: Socket;
  readonly #stats: Stats;
  readonly #onFlush: () => void;
  #frames: Buffer[] = [];
  #payloads = 0;

  constructor(socket: Socket, stats: Stats, onFlush: () => void) {
    this.#socket = socket;
    this.#stats = stats;
    this.#onFlush = onFlush;
  }

  add(frame: Buffer): void {
    if (this.#frames.push(frame) === 1) setImmediate(() => this.flush());
  }

  addPayload(frame: Buffer): void {
    this.#payloads++;
    this.add(frame);
  }

  flush(): void {
    const frames = this.#frames;
    const payloads = this.#payloads;
    this.#frames = [];
    this.#payloads = 0;
    if (frames.length === 0 || !this.#socket.writable) return;
    this.#socket.write(Buffer.concat(frames), (error) => {
      // A write that was cancelled by destroying the socket reports no error.
      if (!error && !this.#socket.destroyed) this.#stats.written += payloads;
    });
    this.#onFlush();
  }
}
