const MOST_SPANS = 100;

export interface Span {
  from: number;
  until: number;
}

/**
 * How a watch began: with a `session`, when the exchange resends the MAPEM; `midway` through one; or `unannounced`,
 * with a record in a capture that has no events.
 */
export type Opening = "session" | "midway" | "unannounced";

/**
 * Why a watch ended: a `gap` in our connection, we fell `behind`, the TLC was `unselected`, or the run or the
 * recording came to its `end`.
 */
export type Closing = "gap" | "behind" | "unselected" | "end";

/** The stretches of time in which we would have heard a TLC. Nothing outside them is held against it. */
export class Watch {
  /** The start of the present stretch, if there is one. */
  since: number | undefined;
  /** How the latest stretch began. */
  opening: Opening | undefined;
  /** Set while our connection is down: when it was last known to work. A `gap` event may still correct that. */
  lostAt: number | undefined;
  /** Why the connection was last lost, as its `disconnected` event gave it. */
  lostReason: string | undefined;
  /** Whether a radio lost the TLC and heard it again. The TLC may have been silent then, or only out of range. */
  wasOutOfRange = false;
  #closedMs = 0;
  readonly #closed: Span[] = [];

  get isOn(): boolean {
    return this.since !== undefined && this.lostAt === undefined;
  }

  get endedAt(): number | undefined {
    return this.#closed.at(-1)?.until;
  }

  /** The latest time up to `now` at which we were listening. */
  latest(now: number): number {
    return this.isOn ? now : (this.lostAt ?? this.endedAt ?? now);
  }

  open(time: number, opening: Opening): void {
    this.since = time;
    this.opening = opening;
  }

  lose(time: number, reason: string): void {
    this.lostAt = time;
    this.lostReason = reason;
  }

  close(time: number): void {
    if (this.since !== undefined && time >= this.since) {
      this.#closedMs += time - this.since;
      this.#closed.push({ from: this.since, until: time });
      if (this.#closed.length > MOST_SPANS) this.#joinOldest();
    }
    this.since = undefined;
    this.lostAt = undefined;
  }

  duration(now: number): number {
    return this.#closedMs + (this.since === undefined ? 0 : Math.max(0, (this.lostAt ?? now) - this.since));
  }

  /** The stretches that have ended, in order. The oldest run together when there are very many. */
  spans(): Span[] {
    return this.#closed.toSorted((a, b) => a.from - b.from);
  }

  #joinOldest(): void {
    const oldest = this.#closed.splice(0, 2);
    this.#closed.unshift({
      from: Math.min(...oldest.map(({ from }) => from)),
      until: Math.max(...oldest.map(({ until }) => until)),
    });
  }
}
