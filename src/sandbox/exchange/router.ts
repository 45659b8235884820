import { encodeFrame, PAYLOAD_HEADER_SIZE } from "../../protocol/datagram.js";
import { encodeEnvelope, MONITOR_PAYLOAD_TYPE } from "../../protocol/envelope.js";
import { IDENTIFIER_SIZE } from "../../protocol/fields.js";
import { MAX_DATAGRAM_SIZE } from "../../protocol/frame.js";
import { cutShort, PayloadType, type Publication } from "../publication.js";
import type { Connection } from "./connection.js";
import { type Session, SINGLEPLEX } from "./session.js";
import type { Stats } from "./stats.js";

const MAX_MULTIPLEX_PAYLOAD = MAX_DATAGRAM_SIZE - 1 - IDENTIFIER_SIZE - PAYLOAD_HEADER_SIZE;

export type PublishListener = (tlc: string, payloadType: number, origin: number, payload: Uint8Array) => void;

interface RouterOptions {
  stats: Stats;
  onPublish?: PublishListener;
  /** The MAPEM that a simulated TLC published before the sandbox started. */
  simulatedMap(tlc: string): Publication | undefined;
}

/** Carries each payload to the connected sessions that have its TLC in scope, and keeps each TLC's last MAPEM. */
export class Router {
  readonly #options: RouterOptions;
  readonly #subscribers = new Map<string, Map<Session, Connection>>();
  readonly #maps = new Map<string, Publication>();
  #corruptUntil = 0;

  constructor(options: RouterOptions) {
    this.#options = options;
  }

  /** Whether the simulation should publish for a TLC: a session listens to it, and no client is connected as that TLC. */
  wantsSimulated(tlc: string): boolean {
    return this.#subscribers.has(tlc) && !this.#hasController(tlc);
  }

  subscribe(tlc: string, session: Session, connection: Connection): void {
    this.#subscribers.set(tlc, (this.#subscribers.get(tlc) ?? new Map()).set(session, connection));
    this.#resendMap(tlc, session, connection);
  }

  unsubscribe(tlc: string, session: Session): void {
    const subscribers = this.#subscribers.get(tlc);
    if (!subscribers?.delete(session)) return;
    if (subscribers.size === 0) this.#subscribers.delete(tlc);
    // The simulation takes over again, and its SPATEMs do not match the MAPEM that the client left.
    if (session.type === "TLC" && this.#options.simulatedMap(tlc)) {
      this.#maps.delete(tlc);
      for (const [other, connection] of subscribers) this.#resendMap(tlc, other, connection);
    }
  }

  forget(tlc: string): void {
    this.#maps.delete(tlc);
  }

  corrupt(durationMs: number): void {
    this.#corruptUntil = performance.now() + durationMs;
  }

  publish(original: Publication, publisher: string): void {
    const { tlc, from, payloadType, origin } = original;
    if (from === "tlc" && payloadType === PayloadType.map) this.#maps.set(tlc, original);
    const corrupt = performance.now() < this.#corruptUntil;
    const publication = corrupt ? { ...original, payload: cutShort(original.payload) } : original;
    this.#options.stats.published++;
    this.#options.onPublish?.(tlc, payloadType, origin, publication.payload);
    for (const [session, connection] of this.#subscribers.get(tlc) ?? []) {
      if (receives(session, publication)) this.#deliver(publication, publisher, session, connection);
    }
  }

  #hasController(tlc: string): boolean {
    for (const session of this.#subscribers.get(tlc)?.keys() ?? []) if (session.type === "TLC") return true;
    return false;
  }

  #resendMap(tlc: string, session: Session, connection: Connection): void {
    const map = this.#maps.get(tlc) ?? (this.#hasController(tlc) ? undefined : this.#options.simulatedMap(tlc));
    if (map && receives(session, map) && this.#deliver(map, "", session, connection)) this.#options.stats.resent++;
  }

  #deliver(publication: Publication, publisher: string, session: Session, connection: Connection): boolean {
    let { payloadType, payload } = publication;
    if (session.type === "Monitor") {
      payload = encodeEnvelope({ publisher, published: publication.published, sent: Date.now(), payloadType }, payload);
      payloadType = MONITOR_PAYLOAD_TYPE;
    }
    if (payload.length > MAX_MULTIPLEX_PAYLOAD) {
      this.#options.stats.refused++;
      return false;
    }
    const tlc = session.protocol === SINGLEPLEX ? null : publication.tlc;
    return connection.sendPayload(
      encodeFrame({ type: "payload", tlc, payloadType, origin: publication.origin, payload }),
    );
  }
}

/** Controllers and brokers hear each other, and monitors hear both. */
function receives({ type }: Session, { from }: Publication): boolean {
  return type === "Monitor" || type === (from === "tlc" ? "Broker" : "TLC");
}
