import type { Socket } from "node:net";
import { UnreachableError } from "../kit/errors.js";
import { explainNetworkError } from "../kit/http/failure.js";
import { onAbort } from "../kit/timers.js";
import { formatDuration } from "../kit/values/duration.js";
import { type Datagram, DatagramType, decodeDatagram, encodeFrame } from "../protocol/datagram.js";
import { FrameReader, HEADER_SIZE, PROTOCOL_VERSION, ProtocolError } from "../protocol/frame.js";
import { CLOSED_BY_US } from "../records/event.js";
import type { PayloadRecord } from "../records/record.js";
import { PayloadRun } from "./payload-run.js";
import { openSocket, type Route, tunnelTo } from "./socket.js";
import type { Terms } from "./terms.js";

// A token is not acknowledged: a good one shows by a first datagram, or by the connection staying open this long.
const ACCEPTANCE_MS = 500;
// After our Bye, how long we go on reading what the service had already sent.
const LINGER_MS = 500;
const FIREWALL_HINT =
  "Streams use ports of their own, which a firewall may block. They go through a proxy only with --stream-proxy.";
const WATCHDOG_TICKS = 10;

export interface Ending {
  /** `closed` means that we closed it; `lost` covers resets, silence and lost framing. */
  cause: "closed" | "reconnect" | "bye" | "lost";
  reason: string;
}

export interface ConnectionOptions extends Route {
  /** Closes the connection, or gives up opening it. */
  signal?: AbortSignal;
  /** Runs once, before any payload. */
  onOpen?(connection: Connection): void;
  onPayloads?(run: PayloadRun): void;
  /** A datagram was of an unknown type, or too short for its type. */
  onSkipped?(reason: string): void;
  /** How far our clock is ahead of the service's, plus the network's delay. */
  onClockOffset?(offsetMs: number): void;
}

/** One TCP connection to a session's listener, from the version byte to Bye. */
export class Connection {
  /** Resolves when the socket is closed and its last payload was handed over. */
  readonly ended: Promise<Ending>;
  /** When the token was sent, and when the last byte was read. */
  openedAt = 0;
  lastHeardAt = 0;

  readonly #socket: Socket;
  readonly #frames = new FrameReader();
  readonly #timers: NodeJS.Timeout[] = [];
  #phase: "connecting" | "awaitingVersion" | "awaitingAcceptance" | "open" = "connecting";
  #ending: Ending | undefined;
  #socketError: unknown;
  #framingLost = false;
  #run: PayloadRun | undefined;
  #lastRun: PayloadRun | undefined;
  #quietTicks = 0;
  #hasPaused = false;

  /** Connects and presents the token. Rejects, with the reason, if that fails or the service refuses. */
  static async open(terms: Terms, options: ConnectionOptions): Promise<Connection> {
    const tunnel = await tunnelTo(terms, options);
    return new Promise((resolve, reject) => {
      const onOpen = (opened: Connection): void => {
        options.onOpen?.(opened);
        resolve(opened);
      };
      const connection = new Connection(terms, { ...options, onOpen }, tunnel);
      void connection.ended.then((ending) => reject(connection.#openingError(ending)));
    });
  }

  private constructor(
    readonly terms: Terms,
    private readonly options: ConnectionOptions,
    tunnel: Socket | undefined,
  ) {
    const onReady = (): void => {
      this.#phase = "awaitingVersion";
      this.#socket.write(Buffer.of(PROTOCOL_VERSION));
    };
    this.#socket = openSocket(terms, { ...options, tunnel }, { onReady, onRead: (chunk) => this.#read(chunk) });
    this.#timers.push(setInterval(() => this.#watchForSilence(), terms.keepAliveMs / WATCHDOG_TICKS));
    this.#socket.on("error", (error) => {
      this.#socketError = error;
    });
    this.ended = new Promise((resolve) => this.#socket.on("close", () => resolve(this.#finish())));
    void this.ended.then(onAbort(options.signal, () => this.close()));
  }

  /** Whether it can still carry a datagram. */
  get isOpen(): boolean {
    return !this.#ending && this.#socket.writable;
  }

  get lastRecord(): PayloadRecord | undefined {
    const records: PayloadRecord[] = [];
    this.#lastRun?.appendRecordsTo(records);
    return records.at(-1);
  }

  /** Resolves when the system has taken the datagram. */
  send(datagram: Datagram): Promise<void> {
    const frame = encodeFrame(datagram);
    return new Promise((resolve) => (this.isOpen ? this.#socket.write(frame, () => resolve()) : resolve()));
  }

  /** Stops reading. Keep-alives go on, and the quiet is not held against the service. */
  pause(): void {
    if (this.#ending) return;
    this.#hasPaused = true;
    this.#socket.pause();
  }

  resume(): void {
    this.#socket.resume();
  }

  close(): void {
    this.#end({ cause: "closed", reason: CLOSED_BY_US });
  }

  #read(chunk: Buffer): void {
    if (this.#framingLost) return;
    this.lastHeardAt = Date.now();
    this.#quietTicks = 0;
    if (this.#phase === "awaitingVersion" && chunk[0] === PROTOCOL_VERSION) this.#presentToken();
    try {
      this.#frames.push(chunk, this.#onFrame);
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      this.#framingLost = true;
      this.#end({ cause: "lost", reason: error.message });
    }
    this.#handOverRun();
  }

  #presentToken(): void {
    this.#phase = "awaitingAcceptance";
    this.openedAt = this.lastHeardAt;
    void this.send({ type: "token", token: this.terms.token });
    this.#timers.push(
      setTimeout(() => this.#accept(), ACCEPTANCE_MS),
      setInterval(() => void this.send({ type: "keepAlive" }), this.terms.keepAliveMs / 3),
    );
  }

  #accept(): void {
    if (this.#phase !== "awaitingAcceptance") return;
    this.#phase = "open";
    this.options.onOpen?.(this);
  }

  readonly #onFrame = (bytes: Buffer, start: number, end: number): void => {
    const type = bytes[start];
    if (type !== DatagramType.bye) this.#accept();
    if (type !== DatagramType.payloadWithTlc && type !== DatagramType.payload) {
      this.#onControl(decodeDatagram(bytes, start, end));
    } else if (this.#run?.bytes === bytes && this.#run.end + HEADER_SIZE === start) {
      this.#run.end = end;
    } else {
      this.#handOverRun();
      this.#run = new PayloadRun(bytes, start, end, this.lastHeardAt, this.terms.soleTlc);
    }
  };

  #handOverRun(): void {
    if (!this.#run) return;
    this.#lastRun = this.#run;
    this.#run = undefined;
    this.options.onPayloads?.(this.#lastRun);
  }

  #onControl(datagram: ReturnType<typeof decodeDatagram>): void {
    if (datagram.type === "timestampsRequest") {
      // Answered while reading, before any payload of the same read is decoded or written.
      void this.send({ type: "timestampsResponse", t0: datagram.t0, t1: this.lastHeardAt, t2: Date.now() });
      // After a pause in reading, a request may be old, so its time says nothing about the clocks.
      if (!this.#hasPaused) this.options.onClockOffset?.(this.lastHeardAt - datagram.t0);
    } else if (datagram.type === "reconnect") {
      this.#end({ cause: "reconnect", reason: "the service asked to reconnect" });
    } else if (datagram.type === "bye") {
      this.#end({ cause: "bye", reason: `the service said Bye${datagram.reason && `: ${datagram.reason}`}` });
    } else if (datagram.type === "unknown" || datagram.type === "malformed") {
      this.options.onSkipped?.(datagram.reason);
    }
  }

  /** Ends a silent connection. It counts timer ticks and not time, so that a stall of this process is never taken for silence. */
  #watchForSilence(): void {
    this.#quietTicks = this.#socket.isPaused() ? 0 : this.#quietTicks + 1;
    if (this.#quietTicks <= WATCHDOG_TICKS) return;
    this.#end({ cause: "lost", reason: `the service was silent for ${formatDuration(this.terms.keepAliveMs)}` });
  }

  #end(ending: Ending): void {
    if (this.#ending || this.#socket.destroyed) return;
    const hasSession = this.#phase === "awaitingAcceptance" || this.#phase === "open";
    if (hasSession && ending.cause !== "bye") void this.send({ type: "bye", reason: ending.reason });
    this.#ending = ending;
    if (!hasSession) this.#socket.destroy();
    else this.#socket.end().resume();
    this.#timers.push(setTimeout(() => this.#socket.destroy(), LINGER_MS));
  }

  #finish(): Ending {
    for (const timer of this.#timers) clearTimeout(timer);
    const how = this.#socketError ? "was reset" : "was closed without Bye";
    const where = this.#frames.pendingBytes > 0 ? ", in the middle of a frame" : "";
    return this.#ending ?? { cause: "lost", reason: `the connection ${how}${where}` };
  }

  #openingError({ reason }: Ending): UnreachableError {
    const place = `the stream at ${this.terms.host}:${this.terms.port}`;
    if (this.#phase === "connecting" && this.#socketError) {
      const { error } = explainNetworkError(this.#socketError, place);
      return error.code === "tls" ? error : new UnreachableError(error.message, { ...error, hint: FIREWALL_HINT });
    }
    const hint =
      this.#phase === "awaitingAcceptance"
        ? "A session's token works once, and only for some seconds after the session is created."
        : `Check --security. ${FIREWALL_HINT}`;
    return new UnreachableError(`Cannot open ${place}: ${reason}`, { code: "stream_refused", hint });
  }
}
