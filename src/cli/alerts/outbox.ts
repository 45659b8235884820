import type { Alert } from "../../analysis/alerts/alert.js";
import { after, sleep } from "../../kit/timers.js";
import { formatCount, plural } from "../../kit/values/text.js";
import { type Bundle, bundled, countOf, LONGEST_BUNDLE_MS, TOGETHER_MS } from "./bundle.js";

/** Why a message was not delivered. */
export interface Failure {
  reason: string;
  /** How many attempts to make in all before the message is given up. */
  attempts: number;
  waitMs?: number;
}

/** Somewhere to send alerts. */
export interface Destination {
  /** What warnings call the destination, such as "The webhook at example.com". */
  name: string;
  /** How many alerts or bundles fit in one message. */
  mostPerMessage: number;
  /** The least time between two messages. */
  pauseMs: number;
  send(items: readonly (Alert | Bundle)[], signal: AbortSignal): Promise<Failure | undefined>;
}

export interface OutboxLimits {
  mostWaiting: number;
  firstRetryMs: number;
  /** How long `close` keeps trying after the last message that got through. */
  graceMs: number;
}

const LIMITS: OutboxLimits = { mostWaiting: 10_000, firstRetryMs: 500, graceMs: 10_000 };
const LONGEST_RETRY_MS = 60_000;

/** Delivers alerts in order and in the background, so that a slow or absent destination never holds up the stream. */
export class Outbox {
  #gathering: Alert[] = [];
  #gatheringSince = 0;
  #cancelGathering = (): void => {};
  readonly #queue: (Alert | Bundle)[] = [];
  #waiting = 0;
  #lost = 0;
  #delivering: Promise<void> | undefined;
  #isSending = false;
  /** Whether `close` has gone without a delivery for longer than its grace. */
  #isOverdue = false;
  #onProgress = (): void => {};
  #hurry = new AbortController();
  readonly #abandoned = new AbortController();

  constructor(
    private readonly destination: Destination,
    private readonly warn: (text: string) => void,
    private readonly limits: OutboxLimits = LIMITS,
  ) {}

  /** Queues an alert. It waits a moment first, so that alerts which come together can be bundled. */
  add(alert: Alert): void {
    if (this.#gathering.push(alert) === 1) this.#gatheringSince = performance.now();
    this.#cancelGathering();
    const left = this.#gatheringSince + LONGEST_BUNDLE_MS - performance.now();
    if (this.#gathering.length >= this.limits.mostWaiting) this.#release();
    else this.#cancelGathering = after(Math.min(TOGETHER_MS, left), () => this.#release());
  }

  /**
   * Delivers the alerts that are left, and warns about those that could not be delivered. With `isPatient`, an attempt
   * that is under way when the grace runs out may finish, so that a slow destination still gets everything.
   */
  async close({ isPatient = false } = {}): Promise<void> {
    this.#cancelGathering();
    this.#release();
    let cancel = (): void => {};
    this.#onProgress = () => {
      cancel();
      this.#isOverdue = false;
      cancel = after(this.limits.graceMs, () => {
        this.#isOverdue = true;
        if (isPatient && this.#isSending) return;
        this.#abandoned.abort();
        this.#hurry.abort();
      });
    };
    this.#onProgress();
    this.#hurry.abort();
    await this.#delivering;
    cancel();
    const lost = this.#lost + this.#waiting;
    if (lost > 0) this.warn(`${this.destination.name} did not get ${plural(lost, "alert")}.`);
  }

  #release(): void {
    this.#waiting += this.#gathering.length;
    this.#queue.push(...bundled(this.#gathering.splice(0)));
    const { mostWaiting } = this.limits;
    if (this.#waiting > mostWaiting && this.#lost === 0) {
      this.warn(
        `${this.destination.name} is over ${formatCount(mostWaiting)} alerts behind, so the oldest are dropped.`,
      );
    }
    while (this.#waiting > mostWaiting && this.#queue.length > 0) this.#drop(this.#queue.splice(0, 1));
    if (this.#queue.length > 0) this.#delivering ??= this.#deliverAll();
  }

  #drop(items: readonly (Alert | Bundle)[]): void {
    this.#waiting -= countOf(items);
    this.#lost += countOf(items);
  }

  async #deliverAll(): Promise<void> {
    const { signal } = this.#abandoned;
    do {
      await this.#deliver(this.#queue.splice(0, this.destination.mostPerMessage));
      if (this.#queue.length > 0) await sleep(this.destination.pauseMs, signal);
    } while (this.#queue.length > 0 && !signal.aborted);
    this.#delivering = undefined;
  }

  async #deliver(items: readonly (Alert | Bundle)[]): Promise<void> {
    const { name } = this.destination;
    const { signal } = this.#abandoned;
    for (let attempt = 1; !signal.aborted; attempt++) {
      this.#isSending = true;
      const failure = await this.destination.send(items, signal);
      this.#isSending = false;
      if (!failure) {
        this.#waiting -= countOf(items);
        if (attempt > 1) this.warn(`${name} works again.`);
        return this.#onProgress();
      }
      if (this.#isOverdue) return this.#abandoned.abort();
      if (attempt >= failure.attempts) {
        this.warn(`${name} failed, and a message with ${plural(countOf(items), "alert")} is lost: ${failure.reason}.`);
        return this.#drop(items);
      }
      if (attempt === 1) this.warn(`${name} failed, and is tried again: ${failure.reason}.`);
      const backoff = Math.min(this.limits.firstRetryMs * 2 ** (attempt - 1), LONGEST_RETRY_MS);
      this.#hurry = new AbortController();
      await (failure.waitMs ? sleep(failure.waitMs, signal) : sleep(backoff, this.#hurry.signal));
    }
  }
}
