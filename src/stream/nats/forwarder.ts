import { randomBytes } from "node:crypto";
import type { NatsConnection } from "@nats-io/transport-node";
import { AppError, errorMessage } from "../../kit/errors.js";
import { after, onAbort } from "../../kit/timers.js";
import { formatDuration } from "../../kit/values/duration.js";
import { plural } from "../../kit/values/text.js";
import { type Batch, isRecord } from "../../records/batch.js";
import { NdjsonWriter } from "../../records/ndjson.js";
import type { RecordOptions } from "../../records/record.js";
import { type CarrierOptions, EventCarrier } from "./carried-events.js";
import { type Checkpoint, Checkpoints, TICK_MS } from "./checkpoints.js";
import { Delivery, type Publication } from "./delivery.js";
import { checkpointSubject, MessageIds, subjectOf } from "./envelope.js";

const MOST_IN_FLIGHT = 1000;
const LAST_CHANCE_MS = 10_000;
const PATIENCE_MS = 300;
const MOST_WARNINGS = 20;

export interface ForwardOptions extends RecordOptions, CarrierOptions {
  prefix: string;
  /** A live run outlives a message that NATS refuses. With this it does so even before anything was acknowledged. */
  keepGoing?: boolean;
  onNotice(text: string): void;
  /** Nothing more will be delivered. What is still written is only counted, for the error that `flush` throws. */
  onFailure(): void;
}

/**
 * Publishes to JetStream in rounds: what is waiting goes out together, and the next round starts when all of it is
 * acknowledged. So a retry never overtakes a later round, and while NATS is away the wait passes back to the source.
 */
export class Forwarder {
  /** `duplicates` are publishes that JetStream already had. */
  readonly totals = { acknowledged: 0, duplicates: 0 };
  readonly #delivery: Delivery;
  readonly #writer: NdjsonWriter;
  readonly #carrier: EventCarrier;
  readonly #ids = new MessageIds();
  readonly #checkpoints: Checkpoints | undefined;
  readonly #warned = new Set<string>();
  readonly #timers: (() => void)[] = [];
  #run = runName();
  #waiting: Publication[] = [];
  #rounds: Promise<void> | undefined;
  #round: Promise<void> | undefined;
  /** Records that were written and are not acknowledged. */
  #missing = 0;
  #hasWorked = false;
  /** When the last write returned, or nothing during a write. */
  #idleSince: number | undefined;
  #failure: unknown;
  /** The first refusal that the run outlived. */
  #refusal: AppError | undefined;

  constructor(
    private readonly connection: NatsConnection,
    private readonly options: ForwardOptions,
  ) {
    this.#writer = new NdjsonWriter(options);
    // To a reader, a new name means that the forwarder was restarted, so the time of the dropped events is not judged.
    this.#carrier = new EventCarrier(options, () => {
      this.#run = runName();
    });
    this.#checkpoints = options.events && options.live ? new Checkpoints(options.types) : undefined;
    this.#delivery = new Delivery(connection, {
      prefix: options.prefix,
      onNotice: options.onNotice,
      onStreamMade: () => this.#checkpoints?.restate(),
      onRefused: (publication, refusal) => this.#onRefused(publication, refusal),
      onAcknowledged: ({ item }, isDuplicate) => {
        if (!item) return;
        this.totals.acknowledged++;
        if (isDuplicate) this.totals.duplicates++;
        if (isRecord(item)) this.#missing--;
      },
    });
    if (this.#checkpoints) this.#tickWhileIdle(this.#checkpoints);
  }

  /** Once the signal aborts, gives up after ten seconds with no acknowledgement, so that an outage cannot keep a stopped run alive. */
  giveUpAfter(signal: AbortSignal): void {
    const whenStuck = (ms: number, action: () => void): void => {
      const { acknowledged } = this.totals;
      this.#timers.push(after(ms, () => (this.totals.acknowledged > acknowledged ? whenStuck(ms, action) : action())));
    };
    onAbort(signal, () => {
      if (this.connection.isClosed()) return;
      const notice = `Waiting up to ${formatDuration(LAST_CHANCE_MS)} for NATS to acknowledge the rest.`;
      whenStuck(PATIENCE_MS, () => this.#rounds && this.options.onNotice(notice));
      whenStuck(LAST_CHANCE_MS, () => void this.connection.close());
    });
  }

  async write(batch: Batch): Promise<void> {
    const records = batch.filter(isRecord);
    this.#missing += records.length;
    if (this.#failure) return;
    this.#idleSince = undefined;
    if (this.#checkpoints) this.#addCheckpoints(this.#checkpoints.before(batch));
    const { events, prefix } = this.options;
    const lines = Buffer.from(this.#writer.write(events ? batch : records));
    let start = 0;
    for (const item of batch) {
      const carried = this.#carrier.next(item);
      if (!events && !isRecord(item)) continue;
      const data = lines.subarray(start, lines.indexOf("\n", start));
      start += data.length + 1;
      const id = this.#ids.next(item, data);
      this.#waiting.push({ subject: subjectOf(item, prefix), id, data, run: this.#run, carried, item });
    }
    this.#startRounds();
    if (this.#waiting.length >= MOST_IN_FLIGHT) await this.#round;
    this.#idleSince = performance.now();
  }

  /** Resolves when all that was written is acknowledged. Otherwise it rejects, with how many records are not and why. */
  async flush(): Promise<void> {
    this.#idleSince = undefined;
    await this.#rounds;
    const cause = this.#failure ?? this.#refusal;
    if (!cause) return;
    const lost = this.#missing > 0 ? plural(this.#missing, "record") : "Some events";
    const message = `${lost} did not reach NATS: ${errorMessage(cause)}`;
    throw cause instanceof AppError ? cause.restate(message) : cause;
  }

  close(): void {
    for (const cancel of this.#timers) cancel();
  }

  /** A tick must not overtake records, so none is made during a write, or just after the process stood still. */
  #tickWhileIdle(checkpoints: Checkpoints): void {
    let checkedAt = performance.now();
    const timer = setInterval(() => {
      const now = performance.now();
      const isIdle = now - (this.#idleSince ?? now) >= TICK_MS / 2 && now - checkedAt < TICK_MS;
      checkedAt = now;
      if (!isIdle || this.#failure || this.#waiting.length >= MOST_IN_FLIGHT) return;
      this.#addCheckpoints(checkpoints.at(Date.now()));
      this.#startRounds();
    }, TICK_MS / 4);
    this.#timers.push(() => clearInterval(timer));
  }

  #addCheckpoints(due: readonly Checkpoint[]): void {
    for (const [index, event] of due.entries()) {
      const subject = checkpointSubject(event.event, this.options.prefix);
      this.#waiting.push({
        subject,
        id: `${this.#run}.${event.time}.${index}`,
        data: Buffer.from(JSON.stringify(event)),
        run: this.#run,
      });
    }
  }

  #startRounds(): void {
    if (this.#waiting.length > 0) this.#rounds ??= this.#publishAll();
  }

  async #publishAll(): Promise<void> {
    while (this.#waiting.length > 0 && !this.#failure) {
      this.#round = this.#delivery.deliver(this.#waiting.splice(0)).catch((error: unknown) => {
        this.#failure = error;
        this.options.onFailure();
      });
      await this.#round;
      this.#hasWorked ||= this.totals.acknowledged > 0;
    }
    this.#rounds = undefined;
  }

  /** A record that is too large is tried without its decoded message, which can be had from its bytes, and then without its header. */
  #onRefused(publication: Publication, refusal: AppError): Publication | undefined {
    const { item } = publication;
    if (!item) return undefined;
    if (refusal.code === "too_large") {
      const data = Buffer.from(new NdjsonWriter({ decode: false, raw: true }).write([item])).subarray(0, -1);
      if (data.length < publication.data.length) {
        this.#warnOnce(`Forwarding only the bytes, because ${refusal.message}.`);
        return { ...publication, data };
      }
      if (publication.carried) return { ...publication, carried: undefined };
    }
    if (!this.options.live || !(this.#hasWorked || this.options.keepGoing)) throw refusal;
    this.#refusal ??= refusal;
    this.#warnOnce(`Leaving out what NATS refuses: ${refusal.message}.`);
    return undefined;
  }

  #warnOnce(text: string): void {
    if (this.#warned.has(text) || this.#warned.size >= MOST_WARNINGS) return;
    this.#warned.add(text);
    this.options.onNotice(text);
  }
}

function runName(): string {
  return randomBytes(6).toString("base64url");
}
