import { JetStreamApiError, type JetStreamClient, jetstream } from "@nats-io/jetstream";
import { headers, InvalidArgumentError, type NatsConnection, RequestError } from "@nats-io/transport-node";
import { AppError, AuthError, UnreachableError } from "../../kit/errors.js";
import { sleep } from "../../kit/timers.js";
import type { Item } from "../../records/batch.js";
import { EVENTS_HEADER } from "./carried-events.js";
import { RUN_HEADER } from "./checkpoints.js";
import { ensureStream, isForbidden, streamsFor } from "./streams.js";

const ACK_TIMEOUT_MS = 5000;
const RETRY_MS = 250;
const SEE_THE_LOG = "See the log of the NATS server.";

export interface Publication {
  subject: string;
  id: string;
  data: Buffer;
  /** Names the run of the forwarder. */
  run: string;
  /** The events that travel in a header. */
  carried?: string;
  /** Absent for a checkpoint, which is not counted and may be lost. */
  item?: Item;
}

export interface DeliveryHost {
  prefix: string;
  onAcknowledged(publication: Publication, isDuplicate: boolean): void;
  /** The server will never take this publication. Throws to end the delivery, or returns a smaller one to try. */
  onRefused(publication: Publication, refusal: AppError): Publication | undefined;
  onStreamMade(): void;
  onNotice(text: string): void;
}

/** Publishes a round of messages again and again, until each is acknowledged or is refused for good. */
export class Delivery {
  /** Why the present round is not acknowledged yet. */
  #obstacle: AppError | undefined;
  /** Subjects that were found to have no stream, while other subjects have one. */
  readonly #strays = new Set<string>();
  readonly #jetstream: JetStreamClient;

  constructor(
    private readonly connection: NatsConnection,
    private readonly host: DeliveryHost,
  ) {
    this.#jetstream = jetstream(connection, { timeout: ACK_TIMEOUT_MS });
  }

  /** Rejects, with the cause, when the connection is closed first. */
  async deliver(round: readonly Publication[]): Promise<void> {
    for (let left = round; left.length > 0; ) {
      const problems = await Promise.all(left.map((publication) => this.#publish(publication)));
      if (problems.every((problem) => !problem)) break;
      if (this.connection.isClosed()) throw this.#obstacle ?? away();
      await this.#findStrays(left.filter((_, index) => hasNoStream(problems[index])));
      let obstacle: AppError | undefined;
      left = left.flatMap((publication, index) => {
        const problem = problems[index];
        if (!problem) return [];
        const refusal = this.#refusalOf(publication, problem);
        if (refusal) return this.host.onRefused(publication, refusal) ?? [];
        obstacle ??= obstacleOf(publication, problem);
        return publication;
      });
      if (obstacle) await this.#waitOut(obstacle);
    }
    if (this.#obstacle) this.host.onNotice("NATS acknowledges again.");
    this.#obstacle = undefined;
  }

  async #publish(publication: Publication): Promise<Error | undefined> {
    const { subject, id, data, run, carried } = publication;
    try {
      const named = headers();
      named.set(RUN_HEADER, run);
      if (carried) named.set(EVENTS_HEADER, carried);
      const { duplicate } = await this.#jetstream.publish(subject, data, { msgID: id, headers: named });
      this.host.onAcknowledged(publication, duplicate);
      if (this.#strays.size > 0) this.#strays.delete(subject);
      return undefined;
    } catch (error) {
      return error instanceof Error ? error : new Error(String(error));
    }
  }

  async #waitOut(obstacle: AppError): Promise<void> {
    if (obstacle.message !== this.#obstacle?.message)
      this.host.onNotice(`NATS does not acknowledge: ${obstacle.message}. Trying until it does.`);
    this.#obstacle = obstacle;
    await sleep(RETRY_MS);
  }

  /** Makes the stream again if it is gone, and otherwise notes which of these subjects no stream takes. */
  async #findStrays(unanswered: readonly Publication[]): Promise<void> {
    const subjects = new Set(unanswered.map(({ subject }) => subject).filter((subject) => !this.#strays.has(subject)));
    if (subjects.size === 0) return;
    try {
      const made = await ensureStream(this.connection, this.host.prefix);
      if (made) {
        this.#strays.clear();
        this.host.onStreamMade();
        return this.host.onNotice(`${made} What the earlier stream held is gone.`);
      }
      for (const subject of subjects)
        if ((await streamsFor(this.connection, subject)).length === 0) this.#strays.add(subject);
    } catch {
      // JetStream is not answering, or this user may not ask. The publish is tried again, and names its subject.
    }
  }

  #refusalOf({ subject }: Publication, problem: Error): AppError | undefined {
    if (isForbidden(problem)) return new AuthError(problem.message, { code: "forbidden" });
    if (problem instanceof InvalidArgumentError || /exceeds maximum/i.test(problem.message)) {
      return new AppError(`a message for ${subject} is larger than the server allows`, {
        code: "too_large",
        hint: "Raise the server's max_payload, or the stream's largest message size.",
      });
    }
    if (!hasNoStream(problem) || !this.#strays.has(subject)) return undefined;
    return new AppError(`no stream takes the subject ${subject}`, {
      code: "nats",
      hint: `Let a stream take ${this.host.prefix}.>, or use --type to forward only what your stream takes.`,
    });
  }
}

/** The library words this as "jetstream is not enabled", which is only one of its causes. */
function hasNoStream(problem: Error | undefined): boolean {
  return problem?.cause instanceof RequestError && problem.cause.isNoResponders();
}

function obstacleOf({ subject }: Publication, problem: Error): AppError {
  if (hasNoStream(problem)) return new UnreachableError(`no stream answers for ${subject}`, { hint: SEE_THE_LOG });
  if (!(problem instanceof JetStreamApiError)) return away();
  const isFull = /maximum (bytes|messages)|insufficient|resource limits|no space/i.test(problem.message);
  return new UnreachableError(`${isFull ? "its store is full" : "it refuses them"} (${problem.message})`, {
    hint: isFull ? "Give the stream more room, or let it discard old messages." : SEE_THE_LOG,
  });
}

function away(): AppError {
  return new UnreachableError("the server is away or does not answer", { hint: SEE_THE_LOG });
}
