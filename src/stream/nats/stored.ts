import { AckPolicy, type Consumer, DeliverPolicy, type JsMsg, jetstream, jetstreamManager } from "@nats-io/jetstream";
import { type NatsConnection, nanos } from "@nats-io/transport-node";
import { AppError, AuthError, errorMessage, NotFoundError, UnreachableError } from "../../kit/errors.js";
import { onAbort, sleep } from "../../kit/timers.js";
import { formatDuration } from "../../kit/values/duration.js";
import { listSome } from "../../kit/values/text.js";
import { isForbidden, streamsFor } from "./streams.js";

const PAGE = 1000;
/** The shortest time that the server lets a request for messages wait. */
export const PAGE_WAIT_MS = 1000;
const REQUEST_MS = 2000;
const RETRY_MS = 250;
const CONSUMER_IDLE_MS = 60_000;

export interface StoredOptions {
  signal: AbortSignal;
  /** How long the server may be away before reading fails. */
  patienceMs: number;
  onWarning(text: string): void;
  onNotice(text: string): void;
}

/** The messages of one JetStream stream, read in order and each once, also across restarts of the server. */
export class StoredMessages {
  #awaySince: number | undefined;

  /** Finds the stream that takes the subjects of this prefix. */
  static async open(connection: NatsConnection, prefix: string, options: StoredOptions): Promise<StoredMessages> {
    const subject = `${prefix}.>`;
    const names = await streamsFor(connection, subject).catch((error: unknown) => {
      throw explain(error);
    });
    const [name] = names;
    if (name === undefined) {
      throw new NotFoundError(`No JetStream stream takes ${subject}`, {
        hint: 'Start "tlex stream forward" first. If it has a --subject-prefix, add that to the URL: nats://host:4222/prefix.',
      });
    }
    if (names.length > 1) {
      throw new AppError(`The subjects ${subject} are spread over the streams ${listSome(names)}`, {
        code: "nats",
        hint: "They can be read in order only from one stream.",
      });
    }
    return new StoredMessages(connection, name, options);
  }

  private constructor(
    private readonly connection: NatsConnection,
    readonly name: string,
    private readonly options: StoredOptions,
  ) {}

  get isAway(): boolean {
    return this.#awaySince !== undefined;
  }

  /**
   * The messages on `subject` that were stored from `since` until `until`, both in UTC milliseconds by the server's clock.
   * Without `follows` it ends at what is stored now. With it, an empty page comes each second that has no message.
   */
  async *read(subject: string, { since = 0, until = Infinity, follows = false }): AsyncGenerator<JsMsg[]> {
    const { signal } = this.options;
    const place: Place = { storedAt: since - 1, last: follows ? Infinity : undefined };
    let cursor: Cursor | undefined;
    try {
      while (!signal.aborted) {
        let page: JsMsg[] = [];
        try {
          cursor ??= await this.#cursorAt(subject, place);
          if (!follows && cursor.pending === 0) return;
          page = await this.#nextPage(cursor, follows);
          this.#noteAnswer();
        } catch (error) {
          cursor = undefined;
          await this.#waitOut(error);
        }
        const kept = page.filter((message) => storedAt(message) < until && message.seq <= (place.last ?? 0));
        const last = kept.at(-1);
        if (last) Object.assign(place, { sequence: last.seq, storedAt: storedAt(last) });
        if (follows || last) yield kept;
        if (kept.length < page.length) return;
        if (cursor?.isOutOfStep) cursor = undefined;
      }
    } finally {
      // The server removes an idle consumer by itself, so a failure here costs nothing.
      if (!this.isAway) void cursor?.consumer.delete().catch(() => {});
    }
  }

  async #cursorAt(subject: string, place: Place): Promise<Cursor> {
    const manager = await jetstreamManager(this.connection, { checkAPI: false, timeout: REQUEST_MS });
    const { created, state } = await manager.streams.info(this.name);
    const isAnother =
      place.created !== undefined && (place.created !== created || state.last_seq < (place.sequence ?? 0));
    if (isAnother) {
      this.options.onWarning(`The stream ${this.name} was made anew. What had not been read from the old one is gone.`);
      place.sequence = undefined;
      if (place.last !== Infinity) place.last = undefined;
    } else if (state.first_seq > (place.sequence ?? Infinity) + 1) {
      this.options.onWarning(`Messages expired from the stream ${this.name} before they were read.`);
    }
    place.created = created;
    place.last ??= state.last_seq;
    const start =
      place.sequence === undefined
        ? {
            deliver_policy: DeliverPolicy.StartTime,
            opt_start_time: new Date(Math.max(1, place.storedAt + 1)).toISOString(),
          }
        : { deliver_policy: DeliverPolicy.StartSequence, opt_start_seq: place.sequence + 1 };
    const info = await manager.consumers.add(this.name, {
      ...start,
      filter_subject: subject,
      ack_policy: AckPolicy.None,
      inactive_threshold: nanos(CONSUMER_IDLE_MS),
      mem_storage: true,
      num_replicas: 1,
    });
    const consumer = jetstream(this.connection, { timeout: REQUEST_MS }).consumers.getConsumerFromInfo(info);
    return { consumer, delivered: 0, pending: info.num_pending, isOutOfStep: false };
  }

  /** Nothing is acknowledged, so a message that was lost on the way shows only in the consumer's count. */
  async #nextPage(cursor: Cursor, follows: boolean): Promise<JsMsg[]> {
    const size = follows ? PAGE : Math.min(PAGE, cursor.pending);
    const messages = await cursor.consumer.fetch({ max_messages: size, expires: PAGE_WAIT_MS });
    const watchdog = setTimeout(() => messages.stop(), PAGE_WAIT_MS + REQUEST_MS);
    const release = onAbort(this.options.signal, () => messages.stop());
    const page: JsMsg[] = [];
    try {
      for await (const message of messages) {
        cursor.isOutOfStep = message.info.deliverySequence !== ++cursor.delivered;
        if (cursor.isOutOfStep) break;
        cursor.pending = message.info.pending;
        page.push(message);
      }
    } finally {
      clearTimeout(watchdog);
      release();
    }
    if (page.length > 0 || cursor.isOutOfStep || this.options.signal.aborted) return page;
    const { delivered, num_pending } = await cursor.consumer.info();
    cursor.isOutOfStep = delivered.consumer_seq !== cursor.delivered;
    cursor.pending = num_pending;
    return page;
  }

  #noteAnswer(): void {
    if (this.isAway) this.options.onNotice("NATS answers again.");
    this.#awaySince = undefined;
  }

  async #waitOut(error: unknown): Promise<void> {
    const { signal, patienceMs, onWarning } = this.options;
    if (signal.aborted) return;
    if (isForbidden(error) || this.connection.isClosed()) throw explain(error);
    if (!this.isAway) onWarning(`Cannot read from NATS (${errorMessage(error)}). Trying again.`);
    this.#awaySince ??= performance.now();
    if (performance.now() - this.#awaySince > patienceMs) {
      throw new UnreachableError(
        `Gave up reading from NATS after ${formatDuration(patienceMs)}: ${errorMessage(error)}`,
        {
          hint: "See the log of the NATS server. With --keep-going or --follow, tlex waits for as long as it takes.",
        },
      );
    }
    await sleep(RETRY_MS, signal);
  }
}

/** How far a reading has come. */
interface Place {
  /** When the stream was made, which tells it from a later one of the same name. */
  created?: string;
  sequence?: number;
  storedAt: number;
  /** The sequence number at which the reading ends. */
  last?: number;
}

interface Cursor {
  consumer: Consumer;
  delivered: number;
  pending: number;
  isOutOfStep: boolean;
}

export function storedAt({ info }: JsMsg): number {
  return Math.floor(info.timestampNanos / 1e6);
}

function explain(error: unknown): AppError {
  const message = `Cannot read from JetStream: ${errorMessage(error)}`;
  return isForbidden(error)
    ? new AuthError(message, { code: "forbidden", hint: "A reader must be allowed to publish on $JS.API.>." })
    : new AppError(message, { code: "nats", hint: "Check that nats-server runs with -js.", cause: error });
}
