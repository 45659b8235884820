const MOST_SPANS = 100;

export interface Span {
  from: number;
  until: number;
}

/** The stretches of time in which we would have heard a TLC. It answers for nothing outside them. */
export class Watch {
  /** The start of the present stretch, if there is one. */
  since: number | undefined;
  /** The connection is gone, and was last known to work at this time. A gap may yet say better. */
  lostAt: number | undefined;
  #closedMs = 0;
  readonly #closed: Span[] = [];

  get isOn(): boolean {
    return this.since !== undefined && this.lostAt === undefined;
  }

  get endedAt(): number | undefined {
    return this.#closed.at(-1)?.until;
  }

  open(time: number): void {
    this.since = time;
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
