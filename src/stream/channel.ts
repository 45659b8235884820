import type { TlexClient } from "../api/client.js";
import { TlcInUse } from "../api/holders.js";
import { sessionTlcs, withTlcs } from "../api/sessions.js";
import type { Session, SessionRequest } from "../api/types.js";
import { AppError, AuthError, errorMessage, UnreachableError, UsageError } from "../kit/errors.js";
import { onAbort, sleep } from "../kit/timers.js";
import { listSome, plural } from "../kit/values/text.js";
import { isoTime, type StreamEvent } from "../records/event.js";
import { Backoff, STEADY_MS } from "./backoff.js";
import { Connection, type Ending } from "./connection.js";
import type { PayloadRun } from "./payload-run.js";
import type { Route } from "./socket.js";
import { termsOf } from "./terms.js";

/** What a channel needs from the subscription that it is part of. */
export interface ChannelHost {
  /** Without one, no new session can be made. */
  client: TlexClient | undefined;
  request: Omit<SessionRequest, "tlcs">;
  ca: string | undefined;
  proxyEnv: Route["proxyEnv"];
  maxRetries: number;
  signal: AbortSignal;
  isPaused(): boolean;
  /** The time after which a connection that has ended may have missed payloads. */
  completeUntil(connection: Connection): number;
  onPayloads(run: PayloadRun): void;
  onEvent(event: StreamEvent): void;
  onWarning(text: string): void;
  onClockOffset(offsetMs: number, limitMs: number): void;
  /** The service refused a session, perhaps for a TLC that is no longer registered. */
  onRefusal(): void;
  /** Some TLCs went to a channel of their own, which is yet to be connected. */
  onSplit(channel: Channel): void;
}

interface Link {
  session: Session;
  connection: Connection;
}

/** A stretch without a connection that has not ended yet. */
interface OpenGap {
  from: number;
  reason: string;
}

/** Up to a hundred TLCs, kept connected through one session after another. */
export class Channel {
  /** The TLCs that it should carry. */
  #wanted: readonly string[];
  /** The TLCs that the events so far say it carries. */
  #announced: readonly string[];
  #link: Link | undefined;
  #gap: OpenGap | undefined;
  /** To reconnect, since a connection last brought a payload or held. */
  #attempts = 0;
  #updates = Promise.resolve();
  readonly #stop = new AbortController();
  readonly #backoff = new Backoff();
  readonly #release: () => void;

  /** A channel that is `late` joins a running subscription, so its TLCs are news. */
  constructor(
    private readonly host: ChannelHost,
    tlcs: readonly string[],
    late = false,
  ) {
    this.#wanted = tlcs;
    this.#announced = late ? [] : tlcs;
    this.#release = onAbort(host.signal, () => this.#stop.abort());
  }

  get tlcs(): readonly string[] {
    return this.#wanted;
  }

  get connection(): Connection | undefined {
    return this.#link?.connection;
  }

  /** One attempt, with a new session or with one made earlier. */
  async connect(earlier?: Session): Promise<void> {
    const { host } = this;
    const { signal } = this.#stop;
    const session = earlier ?? (await this.#createSession());
    const terms = termsOf(session);
    // A session that we asked to be encrypted is never opened in the clear, whatever the answer says.
    terms.tls ||= !earlier && host.request.securityMode === "TLSv1.2";
    await Connection.open(terms, {
      ca: host.ca,
      proxyEnv: host.proxyEnv,
      signal,
      onOpen: (connection) => this.#onOpen({ session, connection }),
      onPayloads: host.onPayloads,
      onClockOffset: (offset) => host.onClockOffset(offset, terms.clockLimitMs),
    });
  }

  /** Resolves when it is stopped, and rejects when it gives up. */
  async keepConnected(): Promise<void> {
    try {
      while (!this.#stop.signal.aborted || this.#link) {
        if (!this.#link) await this.#reconnect();
        else this.#onEnd(this.#link.connection, await this.#link.connection.ended);
      }
    } finally {
      this.#closeGap(Date.now());
      if (this.#wanted.length === 0) this.#announce([]);
      this.#release();
    }
  }

  /** Changes its TLCs without interrupting the others. With none left it stops. */
  carry(tlcs: readonly string[]): void {
    this.#wanted = tlcs;
    if (tlcs.length === 0) this.#stop.abort();
    else this.#queueUpdate();
  }

  #queueUpdate(): void {
    this.#updates = this.#updates.then(() => this.#updateSession());
  }

  async #createSession(): Promise<Session> {
    const { client, request } = this.host;
    if (!client) throw new UsageError("A new session needs a client");
    // New TLCs follow by an update, so that one that cannot be had does not keep out those we did have.
    const had = this.#wanted.filter((tlc) => this.#announced.includes(tlc));
    const tlcs = had.length > 0 ? had : this.#wanted;
    const session = await client.sessions.create({ ...request, tlcs }, { signal: this.#stop.signal });
    return sessionTlcs(session).length > 0 ? session : withTlcs(session, tlcs);
  }

  /** TLCs that another program holds are waited for apart, so that they keep no others out. Returns whether any were. */
  #setAsideHeld(error: unknown): boolean {
    const isHeld = (tlc: string): boolean => error instanceof TlcInUse && error.held.includes(tlc);
    const held = this.#wanted.filter(isHeld);
    if (held.length === 0 || held.length === this.#wanted.length) return false;
    const waiting = new Channel(this.host, held);
    waiting.#announced = this.#announced.filter(isHeld);
    waiting.#gap = waiting.#announced.length > 0 ? this.#gap : undefined;
    this.#wanted = this.#wanted.filter((tlc) => !isHeld(tlc));
    this.#announced = this.#announced.filter((tlc) => !isHeld(tlc));
    if (this.#announced.length === 0) this.#gap = undefined;
    this.host.onSplit(waiting);
    return true;
  }

  #onOpen(link: Link): void {
    const { connection, session } = link;
    this.#link = link;
    this.#closeGap(connection.openedAt);
    this.#announce(sessionTlcs(session));
    this.host.onEvent({
      time: isoTime(connection.openedAt),
      event: "connected",
      tlcs: [...this.#announced],
      session: session.token,
    });
    if (this.host.isPaused()) connection.pause();
    this.#queueUpdate();
  }

  #onEnd(connection: Connection, ending: Ending): void {
    const { reason } = ending;
    const from = this.host.completeUntil(connection);
    this.#link = undefined;
    this.host.onEvent({ time: isoTime(Date.now()), event: "disconnected", tlcs: [...this.#announced], reason });
    if (ending.cause === "closed") return;
    this.#gap = { from, reason };
    const livedMs = connection.lastHeardAt - connection.openedAt;
    this.#backoff.restart(ending, livedMs);
    if (connection.lastRecord || livedMs >= STEADY_MS) this.#attempts = 0;
  }

  async #reconnect(): Promise<void> {
    const { host } = this;
    const { signal } = this.#stop;
    let problem = this.#gap?.reason;
    for (let failures = 0; this.#attempts < host.maxRetries || !this.#gap; failures++) {
      this.#attempts++;
      const delay = this.#backoff.next();
      if (delay > 0) await sleep(delay, signal);
      if (signal.aborted) return;
      try {
        return await this.connect();
      } catch (error) {
        if (signal.aborted) return;
        if (error instanceof AuthError || error instanceof UsageError || !(error instanceof AppError)) throw error;
        if (this.#setAsideHeld(error)) {
          this.#attempts = 0;
          return;
        }
        if (error.code === "refused" || error.code === "not_found") host.onRefusal();
        // The first failure is usual, as the old session is still being cleared; and one cause is told once.
        if (failures === 1 || (failures > 1 && error.message !== problem)) {
          host.onWarning(`Still trying to connect ${listSome(this.#wanted)}. ${error.message}`);
        }
        problem = error.message;
      }
    }
    const what =
      host.maxRetries === 0
        ? "Lost the connection"
        : `Gave up after ${plural(host.maxRetries, "attempt")} to reconnect`;
    const hint = host.client
      ? 'Run "tlex doctor" to look into it.'
      : "With a URL and a token, a new session would have been made.";
    throw new UnreachableError(`${what} for ${listSome(this.#wanted)}: ${problem}`, { code: "gave_up", hint });
  }

  async #updateSession(): Promise<void> {
    const link = this.#link;
    const wanted = this.#wanted;
    const isSame = wanted.length === this.#announced.length && wanted.every((tlc) => this.#announced.includes(tlc));
    if (!link?.connection.isOpen || isSame) return;
    try {
      await this.host.client?.sessions.update(link.session, wanted, { signal: this.#stop.signal });
      if (link !== this.#link) return;
      link.session = withTlcs(link.session, wanted);
      this.#announce(wanted);
    } catch (error) {
      if (!link.connection.isOpen) return;
      if (this.#setAsideHeld(error)) this.#queueUpdate();
      else this.host.onWarning(`A change in the registry is not followed yet. ${errorMessage(error)}`);
    }
  }

  #announce(tlcs: readonly string[]): void {
    const added = tlcs.filter((tlc) => !this.#announced.includes(tlc));
    const removed = this.#announced.filter((tlc) => !tlcs.includes(tlc));
    this.#announced = tlcs;
    if (added.length + removed.length > 0)
      this.host.onEvent({ time: isoTime(Date.now()), event: "scope", added, removed });
  }

  #closeGap(until: number): void {
    if (!this.#gap) return;
    const { from, reason } = this.#gap;
    this.#gap = undefined;
    this.host.onEvent({ time: isoTime(until), event: "gap", tlcs: [...this.#announced], from, until, reason });
  }
}
