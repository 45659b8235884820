import type { PayloadDatagram } from "../../protocol/datagram.js";
import { MONITOR_PAYLOAD_TYPE } from "../../protocol/envelope.js";
import type { Limits } from "../limits.js";
import type { Random } from "../random.js";
import type { Connection, Switchboard } from "./connection.js";
import type { Router } from "./router.js";
import { EndReason, type Session, type SessionRequest, scopeChanges } from "./session.js";
import type { Stats } from "./stats.js";

/** Old logs are dropped, because a sandbox may run for months against a client that keeps reconnecting. */
const MAX_LOGS = 10_000;

interface ExchangeOptions {
  limits: Limits;
  stats: Stats;
  router: Router;
  random: Random;
  history: readonly Session[];
}

/** The life of each session: created, connected, rescoped, ended, and its TLCs released. */
export class Exchange implements Switchboard {
  readonly limits: Limits;
  readonly stats: Stats;
  /** Sessions that have not ended, by token. */
  readonly active = new Map<string, Session>();
  /** Active and ended sessions by token, oldest first. */
  readonly logs: Map<string, Session>;
  readonly connections = new Map<Session, Connection>();
  readonly #router: Router;
  readonly #random: Random;
  /** The sessions that hold their TLCs, each with the timer of its expiry or release, if one is due. */
  readonly #holders = new Map<Session, NodeJS.Timeout | undefined>();

  constructor({ limits, stats, router, random, history }: ExchangeOptions) {
    this.limits = limits;
    this.stats = stats;
    this.logs = new Map(history.map((session) => [session.token, session]));
    this.#router = router;
    this.#random = random;
  }

  isHeld(account: string, tlc: string): boolean {
    for (const session of this.#holders.keys()) if (session.account === account && session.tlcs.has(tlc)) return true;
    return false;
  }

  create(request: SessionRequest): Session {
    const created = Date.now();
    const scopeHistory = scopeChanges("ADDED", request.tlcs, created);
    const session: Session = { ...request, token: this.#random.token(), created, scopeHistory };
    this.active.set(session.token, session);
    this.#log(session);
    this.#hold(
      session,
      setTimeout(() => this.end(session, EndReason.expired), this.limits.listenerExpiryMs),
    );
    this.stats.sessions++;
    return session;
  }

  claim(token: string, connection: Connection): Session | undefined {
    const session = this.active.get(token);
    if (!session || this.connections.has(session)) return undefined;
    if (connection.secure !== (session.securityMode === "TLSv1.2")) return undefined;
    session.connected = Date.now();
    session.remoteAddress = connection.remoteAddress;
    this.#hold(session, undefined);
    this.connections.set(session, connection);
    this.stats.connected++;
    for (const tlc of session.tlcs) this.#router.subscribe(tlc, session, connection);
    return session;
  }

  rescope(session: Session, tlcs: ReadonlySet<string>): void {
    const added = [...tlcs].filter((tlc) => !session.tlcs.has(tlc));
    const removed = [...session.tlcs].filter((tlc) => !tlcs.has(tlc));
    const now = Date.now();
    session.tlcs = tlcs;
    session.scopeHistory.push(...scopeChanges("ADDED", added, now), ...scopeChanges("REMOVED", removed, now));
    const connection = this.connections.get(session);
    if (!connection) return;
    for (const tlc of removed) this.#router.unsubscribe(tlc, session);
    for (const tlc of added) this.#router.subscribe(tlc, session, connection);
  }

  receive(session: Session, { tlc: named, payloadType, origin, payload }: PayloadDatagram): void {
    const [tlc] = named === null ? session.tlcs : [named];
    if (tlc === undefined || !session.tlcs.has(tlc) || payloadType >= MONITOR_PAYLOAD_TYPE) {
      this.stats.refused++;
      return;
    }
    const from = session.type === "TLC" ? "tlc" : "broker";
    this.#router.publish({ tlc, from, payloadType, origin, published: Date.now(), payload }, session.token);
  }

  /** Ends a session from the exchange's side, with a Bye if it is connected. */
  dismiss(session: Session, reason: string): void {
    this.connections.get(session)?.bye(reason);
    this.end(session, reason);
  }

  dismissHolders(tlc: string, reason: string): void {
    for (const session of this.active.values()) if (session.tlcs.has(tlc)) this.dismiss(session, reason);
  }

  end(session: Session, reason: string): void {
    if (!this.active.delete(session.token)) return;
    session.ended = Date.now();
    session.endReason = reason;
    if (this.connections.delete(session)) this.stats.connected--;
    for (const tlc of session.tlcs) this.#router.unsubscribe(tlc, session);
    const { releaseDelayMs } = this.limits;
    if (releaseDelayMs > 0)
      this.#hold(
        session,
        setTimeout(() => this.#release(session), releaseDelayMs),
      );
    else this.#release(session);
  }

  close(): void {
    for (const session of this.active.values()) this.dismiss(session, EndReason.shutdown);
    for (const session of this.#holders.keys()) this.#release(session);
  }

  #hold(session: Session, timer: NodeJS.Timeout | undefined): void {
    clearTimeout(this.#holders.get(session));
    // A request that was under way as the sandbox closed must not keep the process alive.
    this.#holders.set(session, timer?.unref());
  }

  #release(session: Session): void {
    clearTimeout(this.#holders.get(session));
    this.#holders.delete(session);
  }

  #log(session: Session): void {
    this.logs.set(session.token, session);
    for (const token of this.logs.keys()) {
      if (this.logs.size <= MAX_LOGS) break;
      if (!this.active.has(token)) this.logs.delete(token);
    }
  }
}
