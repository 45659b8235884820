import { type JetStreamClient, jetstream } from "@nats-io/jetstream";
import { InvalidArgumentError, type NatsConnection } from "@nats-io/transport-node";
import { AppError, AuthError, errorMessage, UnreachableError } from "../../kit/errors.js";
import { after, onAbort, sleep } from "../../kit/timers.js";
import { plural } from "../../kit/values/text.js";
import { type Batch, isRecord } from "../../records/batch.js";
import { NdjsonWriter } from "../../records/ndjson.js";
import type { RecordOptions } from "../../records/record.js";
import { connectToNats, ensureStream, type NatsAccess } from "./connect.js";
import { MessageIds, subjectOf } from "./envelope.js";

const MOST_IN_FLIGHT = 1000;
const ACK_TIMEOUT_MS = 5000;
const RETRY_MS = 250;
const LAST_CHANCE_MS = 10_000;

export interface ForwardOptions extends RecordOptions {
  prefix: string;
  events?: boolean;
  onNotice(text: string): void;
}

interface Publication {
  subject: string;
  id: string;
  data: Buffer;
}

/**
 * Publishes to JetStream in rounds: what is waiting goes out together, and the next round starts when all of it is
 * acknowledged. So a retry never overtakes a later round, and while NATS is away the wait passes back to the source.
 */
export class Forwarder {
  /** `duplicates` are publishes that JetStream already had. */
  readonly totals = { acknowledged: 0, duplicates: 0 };
  readonly #jetstream: JetStreamClient;
  readonly #writer: NdjsonWriter;
  readonly #ids = new MessageIds();
  #waiting: Publication[] = [];
  #rounds: Promise<void> | undefined;
  #round: Promise<void> | undefined;
  #cancelDeadline: (() => void) | undefined;
  #gaveUp = false;

  static async open(access: NatsAccess, options: ForwardOptions): Promise<Forwarder> {
    const connection = await connectToNats(access);
    try {
      const made = await ensureStream(connection, options.prefix);
      if (made) options.onNotice(made);
      return new Forwarder(connection, options);
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  private constructor(
    private readonly connection: NatsConnection,
    private readonly options: ForwardOptions,
  ) {
    this.#jetstream = jetstream(connection, { timeout: ACK_TIMEOUT_MS });
    this.#writer = new NdjsonWriter(options);
  }

  /** Once the signal aborts, NATS gets ten more seconds without progress, so that stopping does not hang on an outage. */
  giveUpAfter(signal: AbortSignal): void {
    const watch = (acknowledged: number): void => {
      this.#cancelDeadline = after(LAST_CHANCE_MS, () => {
        if (this.totals.acknowledged > acknowledged) return watch(this.totals.acknowledged);
        this.#gaveUp = true;
        void this.connection.close();
      });
    };
    onAbort(signal, () => this.connection.isClosed() || watch(this.totals.acknowledged));
  }

  async write(batch: Batch): Promise<void> {
    const items = this.options.events ? batch : batch.filter(isRecord);
    const lines = Buffer.from(this.#writer.write(items));
    let start = 0;
    for (const item of items) {
      const data = lines.subarray(start, lines.indexOf("\n", start));
      start += data.length + 1;
      this.#waiting.push({ subject: subjectOf(item, this.options.prefix), id: this.#ids.next(item, data), data });
    }
    if (this.#waiting.length > 0 && !this.#rounds) {
      this.#rounds = this.#publishAll();
      // A failure stays in the promise, for the next write or flush to throw.
      this.#rounds.catch(() => {});
    }
    await (this.#waiting.length >= MOST_IN_FLIGHT ? this.#round : Promise.race([this.#rounds, undefined]));
  }

  /** Resolves when all that was written is acknowledged. */
  async flush(): Promise<void> {
    await this.#rounds;
  }

  async close(): Promise<void> {
    this.#cancelDeadline?.();
    await this.connection.close();
  }

  async #publishAll(): Promise<void> {
    while (this.#waiting.length > 0) {
      this.#round = this.#deliver(this.#waiting.splice(0));
      await this.#round;
    }
    this.#rounds = undefined;
  }

  async #deliver(round: Publication[]): Promise<void> {
    let left = round;
    for (let attempt = 0; ; attempt++) {
      const problems = await Promise.all(left.map((publication) => this.#publish(publication)));
      left = left.filter((_, index) => problems[index]);
      const problem = problems.find(Boolean);
      if (!problem)
        return attempt === 0 ? undefined : this.options.onNotice("NATS acknowledges again, and nothing was lost.");
      this.#throwIfHopeless(problem, left.length);
      if (attempt === 0) this.options.onNotice(`NATS does not acknowledge (${problem.message}). Trying until it does.`);
      await sleep(RETRY_MS);
    }
  }

  async #publish({ subject, id, data }: Publication): Promise<Error | undefined> {
    try {
      const { duplicate } = await this.#jetstream.publish(subject, data, { msgID: id });
      this.totals.acknowledged++;
      if (duplicate) this.totals.duplicates++;
      return undefined;
    } catch (error) {
      return error instanceof Error ? error : new Error(String(error));
    }
  }

  #throwIfHopeless(problem: Error, unacknowledged: number): void {
    const lost = `At least ${plural(unacknowledged + this.#waiting.length, "record")} did not reach NATS`;
    const reason = `${problem.message} ${errorMessage(problem.cause)}`;
    if (/permissions violation/i.test(reason))
      throw new AuthError(`${lost}: ${problem.message}`, { code: "forbidden" });
    if (this.connection.isClosed()) {
      const why = this.#gaveUp ? "it was still away when the run was stopped" : "it closed the connection for good";
      throw new UnreachableError(`${lost}: ${why}`, { hint: "See the log of the NATS server." });
    }
    if (problem instanceof InvalidArgumentError || /exceeds maximum/i.test(reason)) {
      throw new AppError(`${lost}: ${problem.message}`, {
        code: "nats",
        hint: "Raise the server's limit, or pass --no-decode.",
      });
    }
  }
}
