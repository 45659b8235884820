import { UnreachableError, UsageError } from "../kit/errors.js";
import { sleep } from "../kit/timers.js";
import { plural } from "../kit/values/text.js";
import { PAYLOAD_HEADER_SIZE } from "../protocol/datagram.js";
import { IDENTIFIER_SIZE } from "../protocol/fields.js";
import { HEADER_SIZE, MAX_DATAGRAM_SIZE } from "../protocol/frame.js";
import { Connection, type ConnectionOptions } from "./connection.js";
import { Pacer } from "./pacer.js";
import type { Terms } from "./terms.js";

const DATAGRAM_OVERHEAD = 1 + IDENTIFIER_SIZE + PAYLOAD_HEADER_SIZE;

export interface Outgoing {
  tlc: string;
  payloadType: number;
  payload: Uint8Array;
}

/** Sends payloads over one session, inside its limits. It never reconnects: a payload sent twice could act twice. */
export class Publisher {
  readonly #payloads: Pacer;
  readonly #bytes: Pacer;
  #sent = 0;

  static async open(terms: Terms, options: ConnectionOptions): Promise<Publisher> {
    return new Publisher(await Connection.open(terms, options), options.signal);
  }

  private constructor(
    private readonly connection: Connection,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.#payloads = new Pacer(connection.terms.payloads);
    this.#bytes = new Pacer(connection.terms.bytes);
  }

  /** Waits for its turn. Resolves with false if the publisher was closed before then. */
  async publish({ tlc, payloadType, payload }: Outgoing): Promise<boolean> {
    // The specification does not say whether the framing counts towards the limit, so it is counted.
    const size = HEADER_SIZE + DATAGRAM_OVERHEAD + payload.length;
    const largest = Math.floor(Math.min(MAX_DATAGRAM_SIZE, this.#bytes.budget - HEADER_SIZE) - DATAGRAM_OVERHEAD);
    if (payload.length > largest)
      throw new UsageError(`A payload of ${payload.length} bytes is over this session's limit of ${largest}`);
    const turn = Math.max(this.#payloads.earliest(1), this.#bytes.earliest(size));
    while (turn > performance.now() && this.connection.isOpen) await sleep(turn - performance.now(), this.signal);
    if (!this.connection.isOpen) return this.close().then(() => false);
    this.#payloads.spend(1, performance.now());
    this.#bytes.spend(size, performance.now());
    const named = this.connection.terms.soleTlc === null ? tlc : null;
    await this.connection.send({ type: "payload", tlc: named, payloadType, origin: Date.now(), payload });
    this.#sent++;
    return true;
  }

  /** Says Bye. Rejects if the service had ended the connection first. */
  async close(): Promise<void> {
    this.connection.close();
    const { cause, reason } = await this.connection.ended;
    if (cause === "closed") return;
    throw new UnreachableError(`The connection ended after ${plural(this.#sent, "payload")}: ${reason}`, {
      hint: 'Nothing was sent twice, and the last ones may not have arrived. "tlex logs list" has the service\'s reason.',
    });
  }
}
