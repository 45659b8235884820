import type { TlexClient } from "../api/client.js";
import { type AppError, errorMessage } from "../kit/errors.js";
import { after, onAbort } from "../kit/timers.js";
import { formatDuration } from "../kit/values/duration.js";

const DEFAULT_GRACE_MS = 10 * 60_000;
// Reading the token may run a password manager, so sessions that are refused together share one read.
const SHORTEST_REREAD_MS = 3000;
const LONGEST_READ_MS = 30_000;
// Refusals further apart than this had an outage or a sleep between them, which does not count against the token.
const LONGEST_STEP_MS = 60_000;

export interface TokenOptions {
  /** Reads the token again from where it is kept, after the service refused it. */
  readToken?(signal: AbortSignal): Promise<string | undefined>;
  /** How long a refused token is retried before the subscription fails. Ten minutes by default. */
  tokenGraceMs?: number;
  onNotice?(text: string): void;
  onWarning?(text: string): void;
}

/** Takes up a token that was replaced while the run goes on. */
export class TokenRenewal {
  readonly graceMs: number;
  #reading = Promise.resolve();
  #nextReadAt = 0;
  #problem: string | undefined;

  constructor(
    private readonly client: TlexClient | undefined,
    private readonly options: TokenOptions,
    private readonly signal: AbortSignal,
  ) {
    this.graceMs = options.tokenGraceMs ?? DEFAULT_GRACE_MS;
  }

  /** Never rejects: a token that cannot be read now is a warning, and the old one stays in use. */
  renew(): Promise<void> {
    if (performance.now() >= this.#nextReadAt) {
      this.#nextReadAt = Number.POSITIVE_INFINITY;
      this.#reading = this.#read();
    }
    return this.#reading;
  }

  async #read(): Promise<void> {
    const { readToken, onNotice, onWarning } = this.options;
    const stop = new AbortController();
    const cleanups = [after(LONGEST_READ_MS, () => stop.abort()), onAbort(this.signal, () => stop.abort())];
    try {
      const token = await readToken?.(stop.signal);
      if (token && this.client?.useToken(token))
        onNotice?.("The token was replaced, and the new one is used from now on.");
      this.#problem = undefined;
    } catch (error) {
      const problem = stop.signal.aborted ? `It took over ${formatDuration(LONGEST_READ_MS)}` : errorMessage(error);
      if (problem !== this.#problem && !this.signal.aborted) onWarning?.(`Cannot read the token again. ${problem}.`);
      this.#problem = problem;
    } finally {
      for (const cleanup of cleanups) cleanup();
      this.#nextReadAt = performance.now() + SHORTEST_REREAD_MS;
    }
  }
}

/** Counts how long the token has been refused for one kind of request, and gives up when the grace period is over. */
export class TokenGrace {
  #refusedMs = 0;
  #lastAt: number | undefined;

  constructor(private readonly renewal: TokenRenewal) {}

  /** A sentence for the warning about a refusal. */
  get outlook(): string {
    return `The run ends if the token stays refused for ${formatDuration(this.renewal.graceMs)}.`;
  }

  accepted(): void {
    this.#refusedMs = 0;
    this.#lastAt = undefined;
  }

  /** Reads the token again, or rejects if it has been refused for too long. */
  async refused(refusal: AppError): Promise<void> {
    const now = performance.now();
    this.#refusedMs += Math.min(now - (this.#lastAt ?? now), LONGEST_STEP_MS);
    this.#lastAt = now;
    const { graceMs } = this.renewal;
    if (this.#refusedMs >= graceMs)
      throw refusal.restate(`The token has been refused for ${formatDuration(graceMs)}. ${refusal.message}`);
    await this.renewal.renew();
  }
}
