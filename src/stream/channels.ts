import { setMaxListeners } from "node:events";
import { MOST_TLCS_PER_SESSION } from "../api/sessions.js";
import type { Session } from "../api/types.js";
import { onAbort } from "../kit/timers.js";
import type { Batch } from "../records/batch.js";
import { isoTime, type StreamEvent } from "../records/event.js";
import { Backlog } from "./backlog.js";
import { Channel } from "./channel.js";
import type { ChannelHost } from "./channel-host.js";
import { clockOffsetJudge } from "./clock-offset.js";
import { Coverage } from "./coverage.js";
import { Pauses } from "./pauses.js";
import type { RegistryWatch } from "./registry-watch.js";
import type { StreamOptions, Subscription } from "./stream-options.js";
import { TokenRenewal } from "./token.js";

const DEFAULT_BUFFER_BYTES = 64 * 1024 * 1024;
// A damaged stream could invent a reason for each datagram.
const MOST_SKIP_WARNINGS = 256;

/** TLCs that start in one session. */
export interface Group {
  tlcs: readonly string[];
  /** A session for them that was made earlier. */
  session?: Session;
  /** The start does not fail if these TLCs are refused, and they have no gap until they have been connected. */
  isOptional?: boolean;
}

/** The TLCs in groups that each fit a session. */
export function inSessions(tlcs: readonly string[]): string[][] {
  const size = MOST_TLCS_PER_SESSION;
  return Array.from({ length: Math.ceil(tlcs.length / size) }, (_, index) =>
    tlcs.slice(index * size, (index + 1) * size),
  );
}

/** Joins many channels into one backlog. Each channel fails and recovers on its own. When one gives up, all stop. */
export class Channels implements Subscription {
  readonly #running = new Map<Channel, Promise<void>>();
  readonly #stop = new AbortController();
  readonly #backlog: Backlog;
  readonly #pauses = new Pauses({
    onStall: (from, until) => this.#skipTime(from, { stalledMs: until - from }),
    onClockStep: (from, until) =>
      this.#skipTime(Math.min(from, until), { stalledMs: Math.max(0, until - from), clockStepMs: until - from }),
  });
  readonly #skipped = new Set<string>();
  readonly #host: ChannelHost;
  readonly #release: () => void;
  #watch: RegistryWatch | undefined;
  #started: Promise<unknown> = Promise.resolve();
  #failure: unknown;
  #closed: Promise<void> | undefined;
  #optional: ReadonlySet<string> = new Set();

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
      maxRetries: () => this.#maxRetries(),
      renewal: new TokenRenewal(access.client, options, this.#stop.signal),
      signal: this.#stop.signal,
      channels: () => this.#running.keys(),
      isLockedOut: () => !options.keepGoing && !this.#hasConnection(),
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
      onClockOffset: clockOffsetJudge((text) => options.onWarning?.(text)),
      onSkipped: (reason) => this.#warnOfSkipped(reason),
      onRefusal: () => this.#watch?.checkNow(),
      onSplit: (channel) => this.#keep(channel, channel.keepConnected()),
    };
    this.#release = onAbort(options.signal, () => queueMicrotask(() => void this.close()));
  }

  get tlcs(): string[] {
    return [...this.#running.keys()].flatMap(({ tlcs, coverage }) =>
      tlcs.filter((tlc) => !this.#optional.has(tlc) || coverage.tlcs.includes(tlc)),
    );
  }

  aliveAt(tlc: string): number | undefined {
    for (const { tlcs, connection } of this.#running.keys()) if (tlcs.includes(tlc)) return connection?.lastHeardAt;
    return undefined;
  }

  get bufferedBytes(): number {
    return this.#backlog.bytes;
  }

  get bufferLimit(): number {
    return this.#backlog.limit;
  }

  buffered(): Iterable<Batch> {
    return this.#backlog.peek();
  }

  /** Emits a gap for the time in which the run waited for the service before it could start. */
  missed(tlcs: readonly string[], { from, reason }: { from: number; reason: string }): void {
    const until = Date.now();
    this.#emit({ time: isoTime(until), event: "gap", tlcs: [...tlcs], from, until, reason });
  }

  async start(groups: readonly Group[]): Promise<void> {
    this.#optional = new Set(groups.flatMap(({ tlcs, isOptional }) => (isOptional ? tlcs : [])));
    const attempts = groups.map(({ tlcs, session, isOptional }) => {
      const channel = new Channel(this.#host, tlcs, new Coverage(isOptional ? [] : tlcs, this.#host.onEvent));
      const mayFail = !session && (isOptional || this.options.keepGoing);
      const attempt = mayFail ? channel.connectMost() : channel.connect(session);
      this.#keep(
        channel,
        attempt.then(() => channel.keepConnected()),
      );
      return attempt;
    });
    // After a refusal the other sessions are left to connect, because only a Bye frees their TLCs at once.
    const outcomes = Promise.allSettled(attempts);
    this.#started = outcomes;
    const refusal = (await outcomes).find((result) => result.status === "rejected");
    if (!refusal || this.options.signal?.aborted) return;
    await this.close();
    throw refusal.reason;
  }

  follow(watch: RegistryWatch): void {
    this.#watch = watch;
    const { signal, renewal, onWarning } = this.#host;
    const onSelection = (tlcs: string[], optional: ReadonlySet<string>): void => {
      this.#optional = optional;
      this.#reselect(tlcs);
    };
    watch.run(signal, renewal, { onSelection, onWarning }).catch((error: unknown) => this.#fail(error));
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

  /** Applies a new selection. Each TLC stays in its session. New TLCs fill the existing sessions first, and then new ones. */
  #reselect(tlcs: readonly string[]): void {
    const selected = new Set(tlcs);
    const carried = new Set([...this.#running.keys()].flatMap((channel) => channel.tlcs));
    const added = tlcs.filter((tlc) => !carried.has(tlc));
    for (const channel of this.#running.keys()) {
      if (channel.tlcs.length === 0) continue;
      const kept = channel.tlcs.filter((tlc) => selected.has(tlc));
      // A channel without a connection may be waiting for a refused TLC, and would keep new ones waiting too.
      const room = channel.connection ? MOST_TLCS_PER_SESSION - kept.length : 0;
      channel.carry([...kept, ...added.splice(0, room)]);
    }
    for (const group of inSessions(added)) {
      const channel = new Channel(this.#host, group);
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

  /** Tells the analysis not to count this stretch of the clock as time in which the TLCs were heard. */
  #skipTime(from: number, details: { stalledMs: number; clockStepMs?: number }): void {
    const tlcs = [...this.#running.keys()].flatMap(({ connection, tlcs }) =>
      connection && (details.clockStepMs !== undefined || connection.openedAt <= from) ? tlcs : [],
    );
    if (tlcs.length === 0 && details.clockStepMs === undefined) return;
    this.#emit({ time: isoTime(from), event: "behind", tlcs, bufferedBytes: this.bufferedBytes, ...details });
  }

  /** With `keepGoing`, TLCs that cannot be had do not end a run while other TLCs are connected. */
  #maxRetries(): number {
    const { maxRetries = Number.POSITIVE_INFINITY, keepGoing } = this.options;
    return keepGoing && this.#hasConnection() ? Number.POSITIVE_INFINITY : maxRetries;
  }

  #hasConnection(): boolean {
    return [...this.#running.keys()].some(({ connection }) => connection);
  }

  #warnOfSkipped(reason: string): void {
    if (this.#skipped.has(reason) || this.#skipped.size >= MOST_SKIP_WARNINGS) return;
    this.#skipped.add(reason);
    this.options.onWarning?.(`Skipping what the service sends: ${reason}.`);
  }
}
