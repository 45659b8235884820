import type { Socket } from "node:net";
import { type Datagram, decodeDatagram, encodeFrame, type PayloadDatagram } from "../../protocol/datagram.js";
import { FrameReader, PROTOCOL_VERSION, ProtocolError } from "../../protocol/frame.js";
import type { Limits } from "../limits.js";
import type { Random } from "../random.js";
import { Meter } from "./meter.js";
import { Outbox } from "./outbox.js";
import { EndReason, type Session, SINGLEPLEX } from "./session.js";
import type { Stats } from "./stats.js";

/** Closing a socket can discard what the peer has not read yet, so it gets this long to read and hang up. */
const LINGER_MS = 500;
const RESET_DELAY_MS = 20;

/** What a connection needs of the exchange. */
export interface Switchboard {
  readonly limits: Limits;
  readonly stats: Stats;
  /** Spends the token. Returns nothing for one that is unknown, used, expired, or meant for the other security mode. */
  claim(token: string, connection: Connection): Session | undefined;
  receive(session: Session, datagram: PayloadDatagram): void;
  end(session: Session, reason: string): void;
}

/** The exchange's side of one TCPStreaming connection. */
export class Connection {
  readonly secure: boolean;
  readonly remoteAddress: string;
  readonly #socket: Socket;
  readonly #tcp: Socket;
  readonly #exchange: Switchboard;
  readonly #reader = new FrameReader();
  readonly #meter: Meter;
  readonly #outbox: Outbox;
  readonly #watchdog: NodeJS.Timeout;
  #keepAlive?: NodeJS.Timeout;
  #timestamps?: NodeJS.Timeout;
  #deadline?: NodeJS.Timeout;
  #state: "greeting" | "authenticating" | "streaming" | "leaving" | "closed" = "greeting";
  #session?: Session;
  #datagramsHeard = 0;
  #mutedUntil = 0;
  #lastFrame = encodeFrame({ type: "keepAlive" });

  /** `socket` carries the protocol: it is `tcp` itself, or the TLS socket on top of it. */
  constructor(socket: Socket, tcp: Socket, exchange: Switchboard) {
    this.secure = socket !== tcp;
    this.remoteAddress = `/${tcp.remoteAddress}:${tcp.remotePort}`;
    this.#socket = socket;
    this.#tcp = tcp;
    this.#exchange = exchange;
    this.#meter = new Meter(exchange.limits);
    this.#outbox = new Outbox(socket, exchange.stats, () => this.#afterWrite());
    this.#watchdog = setTimeout(() => this.#suspectSilence(), exchange.limits.keepAliveTimeoutMs);
    socket.on("data", (chunk: Buffer) => this.#read(chunk));
    socket.on("error", () => socket.destroy());
    socket.on("close", () => {
      this.#finish(EndReason.disconnect);
      clearTimeout(this.#deadline);
    });
  }

  /** Returns whether the payload was taken, which it is not during a fault. */
  sendPayload(frame: Buffer): boolean {
    if (!this.#speaking) return false;
    this.#lastFrame = frame;
    this.#outbox.addPayload(frame);
    return true;
  }

  bye(reason: string): void {
    if (this.#state === "streaming" || this.#state === "leaving")
      this.#outbox.add(encodeFrame({ type: "bye", reason }));
    this.#close(reason);
  }

  /** Sends Reconnect as the last datagram, so that a client that closes at once misses no payload. */
  askToReconnect(): void {
    if (this.#state !== "streaming") return;
    this.#outbox.add(encodeFrame({ type: "reconnect" }));
    this.#state = "leaving";
    this.#after(this.#exchange.limits.keepAliveTimeoutMs, () => this.bye(EndReason.reconnect));
  }

  resetMidFrame(random: Random): void {
    this.#outbox.add(this.#lastFrame.subarray(0, random.int(1, this.#lastFrame.length - 1)));
    this.#outbox.flush();
    this.#finish(EndReason.reset);
    this.#after(RESET_DELAY_MS, () => this.#tcp.resetAndDestroy());
  }

  /** A frame without its first byte, as if that was lost on the way. The client is the one to hang up. */
  loseFraming(): void {
    this.#outbox.add(this.#lastFrame.subarray(1));
    this.mute(Number.POSITIVE_INFINITY);
  }

  mute(durationMs: number): void {
    this.#mutedUntil = Math.max(this.#mutedUntil, performance.now() + durationMs);
  }

  get #speaking(): boolean {
    return this.#state === "streaming" && (this.#mutedUntil === 0 || performance.now() >= this.#mutedUntil);
  }

  #send(datagram: Datagram): void {
    if (this.#speaking) this.#outbox.add(encodeFrame(datagram));
  }

  #afterWrite(): void {
    if (this.#state === "closed") return;
    this.#keepAlive?.refresh();
    if (this.#socket.writableLength > this.#exchange.limits.backlogBytes) {
      this.#finish(EndReason.backlog);
      this.#socket.destroy();
    }
  }

  #read(chunk: Buffer): void {
    if (this.#state === "closed") return;
    if (this.#state === "greeting") {
      this.#state = "authenticating";
      this.#socket.write(Buffer.of(PROTOCOL_VERSION));
    }
    try {
      this.#reader.push(chunk, (bytes, start, end) => this.#handle(decodeDatagram(bytes, start, end)));
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      this.bye(EndReason.violation(error.message));
    }
  }

  #handle(datagram: ReturnType<typeof decodeDatagram>): void {
    if (this.#state === "closed") return;
    this.#datagramsHeard++;
    this.#watchdog.refresh();
    if (!this.#session) {
      this.#authenticate(datagram.type === "token" ? datagram.token : "");
    } else if (datagram.type === "payload") {
      this.#receive(this.#session, datagram);
    } else if (datagram.type === "timestampsResponse") {
      const breach = this.#meter.timestamps(datagram.t0, datagram.t1, datagram.t2, Date.now());
      if (breach) this.#close(breach);
    } else if (datagram.type === "bye") {
      this.#close(EndReason.bye(datagram.reason));
    } else if (datagram.type === "malformed") {
      this.bye(EndReason.violation(datagram.reason));
    }
  }

  #authenticate(token: string): void {
    // Claiming resends the kept MAPEMs, so the connection has to take payloads by then.
    this.#state = "streaming";
    this.#session = this.#exchange.claim(token, this);
    if (!this.#session) {
      this.#close(EndReason.disconnect);
      return;
    }
    const { keepAliveTimeoutMs, timestampsIntervalMs } = this.#exchange.limits;
    const askTime = (): void => this.#send({ type: "timestampsRequest", t0: Date.now() });
    this.#keepAlive = setInterval(() => this.#send({ type: "keepAlive" }), keepAliveTimeoutMs / 3);
    this.#timestamps = setInterval(askTime, timestampsIntervalMs);
    askTime();
  }

  #receive(session: Session, datagram: PayloadDatagram): void {
    if (session.type === "Monitor") {
      this.bye(EndReason.violation("a Monitor session can only receive"));
    } else if ((datagram.tlc === null) !== (session.protocol === SINGLEPLEX)) {
      this.bye(EndReason.violation(`datagram 0x0${datagram.tlc === null ? 4 : 5} in a ${session.protocol} session`));
    } else {
      const breach = this.#meter.payload(datagram.payload.length);
      if (breach) this.#close(breach);
      else this.#exchange.receive(session, datagram);
    }
  }

  /** After this process has stalled, timers fire before sockets are read. So a client is cut only after one more read. */
  #suspectSilence(): void {
    const heard = this.#datagramsHeard;
    setImmediate(() => {
      if (this.#datagramsHeard === heard) this.#close(EndReason.keepAlive(this.#exchange.limits.keepAliveTimeoutMs));
    });
  }

  #close(reason: string): void {
    if (this.#state === "closed") return;
    this.#finish(reason);
    this.#outbox.flush();
    this.#socket.end();
    this.#after(LINGER_MS, () => this.#socket.destroy());
  }

  #finish(reason: string): void {
    if (this.#state === "closed") return;
    const cause = this.#state === "leaving" ? EndReason.reconnect : reason;
    this.#state = "closed";
    for (const timer of [this.#watchdog, this.#keepAlive, this.#timestamps]) clearTimeout(timer);
    if (this.#session) this.#exchange.end(this.#session, cause);
  }

  #after(delayMs: number, action: () => void): void {
    clearTimeout(this.#deadline);
    if (!this.#socket.destroyed) this.#deadline = setTimeout(action, delayMs);
  }
}
