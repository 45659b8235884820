import { combine, type Evidence, occurrence } from "./evidence.js";

/** The stretches of our watch in which a TLC sent no SPATEM. */
export class Silence {
  /** When we last received one. */
  lastHeard: number | undefined;
  #quietSince: number | undefined;
  #lastPublished: number | undefined;
  #past: Evidence | undefined;

  constructor(private readonly limit: number) {}

  listen(time: number): void {
    this.#quietSince = time;
  }

  hear(received: number, published: number): void {
    // Messages that were held up on their way to us arrive after a pause that their sender never made.
    const senderPaused = this.#lastPublished === undefined || published - this.#lastPublished > this.limit;
    if (senderPaused) this.#past = this.evidence(received);
    this.lastHeard = received;
    this.#quietSince = received;
    this.#lastPublished = published;
  }

  stopListening(time: number): void {
    this.#past = this.evidence(time);
    this.#quietSince = undefined;
    this.#lastPublished = undefined;
  }

  /** With `now`, a silence that still lasts is counted too. */
  evidence(now: number | undefined): Evidence | undefined {
    const since = this.#quietSince;
    if (now === undefined || since === undefined || now - since <= this.limit) return this.#past;
    return combine(this.#past, occurrence(since, now - since, now));
  }
}
