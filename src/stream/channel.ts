import { TlcInUse } from "../api/holders.js";
import { MOST_TLCS_PER_SESSION, sessionTlcs, withTlcs } from "../api/sessions.js";
import type { Session } from "../api/types.js";
import { type AppError, AuthError, errorMessage, UnreachableError } from "../kit/errors.js";
import { onAbort, sleep } from "../kit/timers.js";
import { listSome, plural } from "../kit/values/text.js";
import { Admission, type Admitted } from "./admission.js";
import { Backoff, STEADY_MS } from "./backoff.js";
import type { ChannelHost } from "./channel-host.js";
import { Connection, type Ending } from "./connection.js";
import { Coverage } from "./coverage.js";
import { isRefusal, mayBeAboutTlc } from "./halving.js";
import { termsOf } from "./terms.js";

interface Link {
  session: Session;
  connection: Connection;
}

/** Keeps up to a hundred TLCs connected, through one session after another. */
export class Channel {
  #wanted: readonly string[];
  #link: Link | undefined;
  /** Attempts to reconnect since the last connection that brought a payload or lasted a second. */
  #attempts = 0;
  /** The last warning, so that a repeated failure is reported once. */
  #told: string | undefined;
  /** Whether the service accepted these TLCs the last time that it judged them. */
  #isAccepted = false;
  /** Whether the channel is waiting between two attempts to reconnect. */
  #isWaiting = false;
  #updates = Promise.resolve();
  readonly #admission: Admission | undefined;
  readonly #stop = new AbortController();
  readonly #backoff = new Backoff();
  readonly #release: () => void;

  /** A TLC that `coverage` lacks is new to the subscription: it has no gap, and a `scope` event adds it. */
  constructor(
    private readonly host: ChannelHost,
    tlcs: readonly string[],
    readonly coverage = new Coverage([], host.onEvent),
  ) {
    this.#wanted = tlcs;
    this.#admission = host.client && new Admission(host.client, host.request, host.renewal, this.#stop.signal);
    this.#release = onAbort(host.signal, () => this.#stop.abort());
  }

  get tlcs(): readonly string[] {
    return this.#wanted;
  }

  get connection(): Connection | undefined {
    return this.#link?.connection;
  }

  /** The first attempt, for all TLCs, with a new session or with one made earlier. */
  async connect(earlier?: Session): Promise<void> {
    const admitted = earlier ? { session: earlier } : await this.#admission?.forAll(this.#wanted);
    if (admitted) await this.#open(admitted, earlier !== undefined);
  }

  /** The first attempt, for the TLCs that can be had. A failure starts a gap, and `keepConnected` tries again. */
  async connectMost(): Promise<void> {
    try {
      await this.#attempt(true);
    } catch (error) {
      if (this.#stop.signal.aborted) return;
      this.coverage.refused(errorMessage(error));
      this.#tellOf(error);
    }
  }

  /** Reconnects whenever the connection ends. Resolves when the channel is stopped, and rejects when it gives up. */
  async keepConnected(): Promise<void> {
    try {
      while (!this.#stop.signal.aborted || this.#link) {
        if (!this.#link) await this.#reconnect();
        else this.#onEnd(this.#link.connection, await this.#link.connection.ended);
      }
    } finally {
      this.coverage.closeGap(Date.now());
      if (this.#wanted.length === 0) this.coverage.changeTo([]);
      this.#release();
    }
  }

  /** Sets the channel's TLCs, without interrupting those that stay. A channel with no TLCs stops. */
  carry(tlcs: readonly string[]): void {
    this.#wanted = tlcs;
    if (tlcs.length === 0) this.#stop.abort();
    else this.#queueUpdate();
  }

  async #attempt(halves: boolean): Promise<void> {
    // New TLCs are added after connecting, so that a refused new TLC does not delay the others.
    const had = this.#wanted.filter((tlc) => this.coverage.tlcs.includes(tlc));
    const admitted = await this.#admission?.forMost(had.length > 0 ? had : this.#wanted, halves);
    if (admitted) await this.#open(admitted, false);
  }

  async #open({ session, left }: Admitted, isEarlier: boolean): Promise<void> {
    const { host } = this;
    if (left) this.#setAside(left.tlcs, left.reason);
    const terms = termsOf(session);
    // A session that we asked to be encrypted is never opened in the clear, whatever the answer says.
    terms.tls ||= !isEarlier && host.request.securityMode === "TLSv1.2";
    await Connection.open(terms, {
      ca: host.ca,
      pin: host.client?.pin,
      proxyEnv: host.proxyEnv,
      signal: this.#stop.signal,
      onOpen: (connection) => this.#onOpen({ session, connection }),
      onPayloads: host.onPayloads,
      onSkipped: host.onSkipped,
      onClockOffset: (offset) => host.onClockOffset(offset, terms.clockLimitMs),
    });
  }

  /** Gives refused TLCs a channel of their own, so that they keep no others out. Returns whether any were moved. */
  #setAside(refused: readonly string[], reason: string): boolean {
    const moved = this.#wanted.filter((tlc) => refused.includes(tlc));
    if (moved.length === 0 || moved.length === this.#wanted.length) return false;
    this.#wanted = this.#wanted.filter((tlc) => !moved.includes(tlc));
    this.host.onSplit(new Channel(this.host, moved, this.coverage.split(moved, reason)));
    return true;
  }

  #onOpen(link: Link): void {
    const { connection, session } = link;
    this.#link = link;
    this.#told = undefined;
    this.#isAccepted = true;
    this.coverage.connected(connection.openedAt, sessionTlcs(session), session.token);
    if (this.host.isPaused()) connection.pause();
    this.#queueUpdate();
  }

  #onEnd(connection: Connection, ending: Ending): void {
    const from = this.host.completeUntil(connection);
    this.#link = undefined;
    this.coverage.disconnected(ending.reason, ending.cause === "closed" ? undefined : from);
    const livedMs = connection.lastHeardAt - connection.openedAt;
    this.#backoff.restart(ending, livedMs);
    if (connection.lastRecord || livedMs >= STEADY_MS) this.#attempts = 0;
  }

  /** Retries any failure. Only the limit on attempts, or a token that stays refused, makes it reject. */
  async #reconnect(): Promise<void> {
    const { signal } = this.#stop;
    let problem: unknown = this.coverage.gapReason;
    for (let failures = 0; this.#attempts < this.host.maxRetries() || !this.coverage.gapReason; failures++) {
      this.#attempts++;
      const delay = this.#backoff.next();
      this.#isWaiting = true;
      if (delay > 0) await sleep(delay, signal);
      this.#isWaiting = false;
      if (signal.aborted) return;
      for (const other of this.host.channels()) this.#absorb(other);
      try {
        // One failure is usual, while the service clears the old session. So halving and warnings start at the second.
        return await this.#attempt(failures > 0);
      } catch (error) {
        if (signal.aborted) return;
        problem = error;
        if (failures > 0) this.#tellOf(error);
        await this.#noteFailure(error);
      }
    }
    throw this.#givingUp(problem);
  }

  /** Takes over the TLCs of a channel that lost its connection with this one, so that sessions do not pile up. */
  #absorb(other: Channel): void {
    const fits = this.#wanted.length + other.#wanted.length <= MOST_TLCS_PER_SESSION;
    if (!fits || !other.#isWaiting || !this.#isAccepted || !other.#isAccepted) return;
    if (!this.coverage.join(other.coverage)) return;
    this.#wanted = [...this.#wanted, ...other.#wanted];
    other.carry([]);
  }

  /** Rejects when the token has been refused for too long. */
  async #noteFailure(error: unknown): Promise<void> {
    if (mayBeAboutTlc(error) && error !== this.#admission?.tokenRefusal) {
      this.#isAccepted = false;
      this.host.onRefusal();
    }
    if (this.#isTokenRefusal(error)) await this.#admission?.grace.refused(error);
    else if (isRefusal(error)) this.#admission?.grace.accepted();
  }

  #isTokenRefusal(error: unknown): error is AuthError {
    return error instanceof AuthError && (error === this.#admission?.tokenRefusal || this.host.isLockedOut());
  }

  #tellOf(error: unknown): void {
    // Our own failed session holds its TLCs for some seconds. That refusal is not worth a second warning.
    if (this.#told && this.#admission?.isLingering(error)) return;
    const outlook = this.#isTokenRefusal(error) ? `. ${this.#admission?.grace.outlook}` : "";
    this.#warnOnce(`Still trying to connect ${listSome(this.#wanted)}. ${errorMessage(error)}${outlook}`);
  }

  #warnOnce(text: string): void {
    if (text !== this.#told) this.host.onWarning(text);
    this.#told = text;
  }

  #givingUp(problem: unknown): AppError {
    const most = this.host.maxRetries();
    const what = most === 0 ? "Lost the connection" : `Gave up after ${plural(most, "attempt")} to reconnect`;
    const message = `${what} for ${listSome(this.#wanted)}: ${errorMessage(problem)}`;
    if (problem instanceof AuthError) return problem.restate(message);
    const hint = this.host.client
      ? 'Run "tlex doctor" to look into it.'
      : "With a URL and a token, a new session would have been made.";
    return new UnreachableError(message, { code: "gave_up", hint });
  }

  #queueUpdate(): void {
    this.#updates = this.#updates.then(() => this.#updateSession());
  }

  async #updateSession(): Promise<void> {
    const link = this.#link;
    const wanted = this.#wanted;
    const added = wanted.filter((tlc) => !this.coverage.tlcs.includes(tlc));
    if (!link?.connection.isOpen || (added.length === 0 && wanted.length === this.coverage.tlcs.length)) return;
    try {
      await this.host.client?.sessions.update(link.session, wanted, { signal: this.#stop.signal });
      if (link !== this.#link) return;
      link.session = withTlcs(link.session, wanted);
      this.coverage.changeTo(wanted);
    } catch (error) {
      if (!link.connection.isOpen) return;
      const refused = error instanceof TlcInUse ? error.held : mayBeAboutTlc(error) ? added : [];
      if (this.#setAside(refused, errorMessage(error))) this.#queueUpdate();
      else this.#warnOnce(`A change in the registry is not followed yet. ${errorMessage(error)}`);
    }
  }
}
