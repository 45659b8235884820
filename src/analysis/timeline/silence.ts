import type { Span } from "../watch.js";
import type { Observer } from "./facts.js";

/** From the last SPATEM, or the start of the watch, to the next SPATEM or the end of the watch. */
export interface Silence extends Span {
  /** Whether a SPATEM ended it. Otherwise it still lasts, or we stopped listening. */
  readonly isOver: boolean;
}

/** Finds the stretches of our watch in which a TLC sent no SPATEM for longer than `limit`. */
export class Silences {
  /** When we last received a SPATEM. */
  lastHeard: number | undefined;
  #quietSince: number | undefined;
  #lastPublished: number | undefined;

  constructor(
    private readonly limit: number,
    private readonly facts: Observer,
  ) {}

  listen(time: number): void {
    this.#quietSince = time;
  }

  hear(received: number, published: number): void {
    // Messages that were held up on their way to us arrive after a pause that their sender never made.
    const senderPaused = published - (this.#lastPublished ?? this.#quietSince ?? published) > this.limit;
    const silence = senderPaused && this.at(received);
    if (silence) this.facts.onSilence?.({ ...silence, isOver: true });
    this.lastHeard = received;
    this.#quietSince = received;
    this.#lastPublished = published;
  }

  stopListening(time: number): void {
    const silence = this.at(time);
    if (silence) this.facts.onSilence?.(silence);
    this.#quietSince = undefined;
    this.#lastPublished = undefined;
  }

  /** The silence that lasts at `now`, if there is one. */
  at(now: number): Silence | undefined {
    const from = this.#quietSince;
    return from !== undefined && now - from > this.limit ? { from, until: now, isOver: false } : undefined;
  }
}
