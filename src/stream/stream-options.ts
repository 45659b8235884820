import type { Environment } from "../kit/environment.js";
import type { Batch } from "../records/batch.js";
import type { StreamEvent } from "../records/event.js";
import type { TokenOptions } from "./token.js";

export interface StreamOptions extends TokenOptions {
  /** Start with the TLCs that can be had and keep trying the others, instead of failing at the first attempt. */
  keepGoing?: boolean;
  /** Attempts in a row to reconnect before giving up. By default there is no limit; 0 never reconnects. */
  maxRetries?: number;
  /** How much may wait for a slow reader before reading stops. 64 MiB by default. */
  bufferBytes?: number;
  /**
   * While payloads come faster than this, read only once in so many milliseconds, which saves most of the system calls.
   * It blocks the thread in between, so it is off by default.
   */
  gatherMs?: number;
  /** Sends streams through the proxy that `HTTPS_PROXY` or `HTTP_PROXY` in this environment names. */
  proxyEnv?: Environment;
  /** Closes the subscription. */
  signal?: AbortSignal;
  /** Each event as it happens. It is also in the batches, where a slow reader meets it later. */
  onEvent?(event: StreamEvent): void;
}

/** Batches of records and events, in order, until it is closed. Leaving the loop closes it. */
export interface Subscription extends AsyncIterable<Batch> {
  /** The TLCs that are selected now. */
  readonly tlcs: readonly string[];
  readonly bufferedBytes: number;
  readonly bufferLimit: number;
  /** Shows the buffered records in order, and leaves them in the buffer. */
  buffered(): Iterable<Batch>;
  /** When anything was last read, a keep-alive too, on the connection that carries a TLC now. */
  aliveAt(tlc: string): number | undefined;
  /** Says Bye on every connection. What was read before that still comes out. */
  close(): Promise<void>;
}
