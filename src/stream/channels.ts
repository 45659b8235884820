import { setMaxListeners } from "node:events";
import { MOST_TLCS_PER_SESSION } from "../api/sessions.js";
import type { Session } from "../api/types.js";
import type { Environment } from "../kit/environment.js";
import { onAbort } from "../kit/timers.js";
import { formatDuration } from "../kit/values/duration.js";
import type { Batch } from "../records/batch.js";
import { isoTime, type StreamEvent } from "../records/event.js";
import { Backlog } from "./backlog.js";
import { Channel, type ChannelHost } from "./channel.js";
import { Pauses } from "./pauses.js";
import type { RegistryWatch } from "./registry-watch.js";

const DEFAULT_BUFFER_BYTES = 64 * 1024 * 1024;

export interface StreamOptions {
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
  onWarning?(text: string): void;
}

/** Batches of records and events, in order, until it is closed. Leaving the loop closes it. */
export interface Subscription extends AsyncIterable<Batch> {
  /** The TLCs that are selected now. */
  readonly tlcs: readonly string[];
  readonly bufferedBytes: number;
  readonly bufferLimit: number;
  /** Says Bye on every connection. What was read before that still comes out. */
  close(): Promise<void>;
}

/** The TLCs in groups that each fit a session. */
export function inSessions(tlcs: readonly string[]): string[][] {
  const size = MOST_TLCS_PER_SESSION;
  return Array.from({ length: Math.ceil(tlcs.length / size) }, (_, index) =>
    tlcs.slice(index * size, (index + 1) * size),
  );
}

/** Many channels into one backlog. Each fails and recovers on its own; when one gives up, all stop. */
export class Channels implements Subscription {
  readonly #running = new Map<Channel, Promise<void>>();
  readonly #stop = new AbortController();
  readonly #backlog: Backlog;
  readonly #pauses = new Pauses((from, until) => this.#onStall(from, until));
  readonly #host: ChannelHost;
  readonly #release: () => void;
  #watch: RegistryWatch | undefined;
  #started: Promise<unknown> = Promise.resolve();
  #failure: unknown;
  #closed: Promise<void> | undefined;
  #clockWarned = false;

  constructor(
    access: Pick<ChannelHost, "client" | "ca" | "request">,
    private readonly options: StreamOptions,
  ) {
    setMaxListeners(0, this.#stop.signal);
    const { bufferBytes = DEFAULT_BUFFER_BYTES, gatherMs = 0 } = options;
    this.#backlog = new Backlog(bufferBytes, gatherMs, (isFull) => this.#onFullChange(isFull));
    this.#host = {
      ...access,
      proxyEnv: options.proxyEnv,
      maxRetries: options.maxRetries ?? Number.POSITIVE_INFINITY,
      signal: this.#stop.signal,
      isPaused: () => this.#backlog.isFull,
      completeUntil: (connection) => this.#pauses.completeUntil(connection),
      onPayloads: (run) => {
        this.#pauses.check(run.received);
        this.#backlog.push(run);
      },
      onEvent: (event) => {
        this.#pauses.check(Date.now());
        this.#emit(event);
      },
      onWarning: (text) => options.onWarning?.(text),
      onClockOffset: (offset, limit) => this.#judgeClock(offset, limit),
      onRefusal: () => this.#watch?.checkNow(),
      onSplit: (channel) => this.#keep(channel, channel.keepConnected()),
    };
    this.#release = onAbort(options.signal, () => queueMicrotask(() => void this.close()));
  }

  get tlcs(): string[] {
    return [...this.#running.keys()].flatMap((channel) => channel.tlcs);
  }

  get bufferedBytes(): number {
    return this.#backlog.bytes;
  }

  get bufferLimit(): number {
    return this.#backlog.limit;
  }

  async start(groups: readonly { tlcs: readonly string[]; session?: Session }[]): Promise<void> {
    const attempts = groups.map(({ tlcs, session }) => {
      const channel = new Channel(this.#host, tlcs);
      const attempt = channel.connect(session);
      this.#keep(
        channel,
        attempt.then(() => channel.keepConnected()),
      );
      return attempt;
    });
    // The others are left to connect, as only a Bye frees their TLCs at once.
    const outcomes = Promise.allSettled(attempts);
    this.#started = outcomes;
    const refusal = (await outcomes).find((result) => result.status === "rejected");
    if (!refusal || this.options.signal?.aborted) return;
    await this.close();
    throw refusal.reason;
  }

  follow(watch: RegistryWatch): void {
    this.#watch = watch;
    const handlers = { onSelection: (tlcs: string[]) => this.#reselect(tlcs), onWarning: this.#host.onWarning };
    watch.run(this.#stop.signal, handlers).catch((error: unknown) => this.#fail(error));
  }

  close(): Promise<void> {
    this.#stop.abort();
    this.#release();
    this.#pauses.close();
    this.#closed ??= Promise.all(this.#running.values()).then(() => this.#backlog.end());
    return this.#closed;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Batch> {
    try {
      yield* this.#backlog;
    } finally {
      await this.close();
    }
    if (this.#failure) throw this.#failure;
  }

  #keep(channel: Channel, life: Promise<void>): void {
    const forget = (): void => void (channel.tlcs.length === 0 && this.#running.delete(channel));
    this.#running.set(
      channel,
      life.then(forget, (error: unknown) => this.#fail(error)),
    );
  }

  #fail(error: unknown): void {
    if (this.#stop.signal.aborted) return;
    this.#failure ??= error;
    void this.#started.then(() => this.close());
  }

  /** Each TLC stays in its session. New ones fill the room that there is, and then get sessions of their own. */
  #reselect(tlcs: readonly string[]): void {
    const selected = new Set(tlcs);
    const carried = new Set(this.tlcs);
    const added = tlcs.filter((tlc) => !carried.has(tlc));
    for (const channel of this.#running.keys()) {
      if (channel.tlcs.length === 0) continue;
      const kept = channel.tlcs.filter((tlc) => selected.has(tlc));
      // One without a connection may be waiting for a TLC that another program holds.
      const room = channel.connection ? MOST_TLCS_PER_SESSION - kept.length : 0;
      channel.carry([...kept, ...added.splice(0, room)]);
    }
    for (const group of inSessions(added)) {
      const channel = new Channel(this.#host, group, true);
      this.#keep(channel, channel.keepConnected());
    }
  }

  #emit(event: StreamEvent): void {
    this.options.onEvent?.(event);
    this.#backlog.push(event);
  }

  #onFullChange(isFull: boolean): void {
    for (const { connection } of this.#running.keys()) {
      if (isFull) connection?.pause();
      else connection?.resume();
    }
    if (!isFull) {
      this.#pauses.end();
      return;
    }
    this.#pauses.begin();
    this.#emit({ time: isoTime(Date.now()), event: "behind", tlcs: this.tlcs, bufferedBytes: this.bufferedBytes });
  }

  #onStall(from: number, until: number): void {
    const tlcs = [...this.#running.keys()].flatMap(({ connection, tlcs }) =>
      connection && connection.openedAt <= from ? tlcs : [],
    );
    if (tlcs.length === 0) return;
    const { bufferedBytes } = this;
    this.#emit({ time: isoTime(from), event: "behind", tlcs, bufferedBytes, stalledMs: until - from });
  }

  /** One warning as the offset passes half the limit, and another only after it has been well again. */
  #judgeClock(offsetMs: number, limitMs: number): void {
    const share = Math.abs(offsetMs) / limitMs;
    if (share < 0.25) this.#clockWarned = false;
    if (share <= 0.5 || this.#clockWarned) return;
    this.#clockWarned = true;
    const offset = `${formatDuration(Math.abs(offsetMs))} ${offsetMs > 0 ? "ahead of" : "behind"}`;
    this.options.onWarning?.(
      `This machine's clock is about ${offset} the service's, which ends sessions beyond ${formatDuration(limitMs)}. Synchronise it with NTP.`,
    );
  }
}
