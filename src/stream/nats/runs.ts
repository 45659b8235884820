import { captureAt } from "../../formats/capture/line.js";
import { type Item, isRecord, timeOf } from "../../records/batch.js";
import { ConnectedTlcs } from "../../records/connected-tlcs.js";
import { isoTime, LONGEST_UNBROKEN_MS, RECORDER_STOPPED, type StreamEvent } from "../../records/event.js";

/** After an outage of NATS, one forwarder may come back this much later than another. */
const OVERDUE_MS = 10_000;
const FORGOTTEN_MS = 10 * 60_000;
const MOST_HELD = 200_000;
const NOT_IN_STREAM = "the stream in NATS has nothing of this time";

/** One run of `forward`. */
class Run {
  readonly connected = new ConnectedTlcs();
  /** Items that wait for their turn, from `next` on. */
  queue: Item[] = [];
  next = 0;
  /** Release 0.1 without `--events` tells its TLCs only by their records. */
  hasEvents = false;
  hasCapture = false;
  /** A run that ticks leaves no hole in the stream, unless messages were lost. */
  ticks = false;
  isStopped = false;
  /** The last item that was passed on. */
  last: Item | undefined;

  constructor(public heardAt: number) {}

  get time(): number {
    return (this.last && timeOf(this.last)) ?? 0;
  }
}

/**
 * Makes the forwarders that wrote to one stream look like one recorder. Their items come out in order of time, although
 * each delivers its backlog at its own pace after an outage. The TLCs of a forwarder that stops are disconnected.
 */
export class Runs {
  readonly #runs = new Map<string, Run>();
  /** A clock for judging whether a forwarder is overdue. It stands still while NATS is away. */
  #clock = 0;
  #held = 0;
  /** The TLCs of runs without events that have stopped, each with the time of the stop. */
  readonly #stoppedAt = new Map<string, number>();

  /** Whether a forwarder publishes ticks, so that a quiet stream means that it has stopped. */
  get hasTicks(): boolean {
    return [...this.#runs.values()].some(({ ticks }) => ticks);
  }

  /** Adds an event that came in a header, and so may be much older than the message that carried it. */
  addCarried(name: string, event: StreamEvent): void {
    const run = this.#runs.get(name);
    if (event.event === "capture" && run?.hasCapture) return;
    // The time in which the run seemed stopped becomes one gap, so its events only update who is connected.
    if (run?.isStopped && run.hasEvents && run.next === run.queue.length) run.connected.apply(event);
    else this.add(name, event);
  }

  add(name: string, item: Item): void {
    const run = this.#runs.get(name) ?? new Run(this.#clock);
    this.#runs.set(name, run);
    run.heardAt = this.#clock;
    run.hasCapture ||= !isRecord(item) && item.event === "capture";
    run.queue.push(item);
    this.#held++;
  }

  advance(ms: number): void {
    this.#clock += ms;
  }

  /** Gives the items from before the period. Only some of those were read, so a pause between them is no gap. */
  takeContext(aliveSince: number): Item[] {
    const items: Item[] = [];
    for (let run = this.#earliest(); run; run = this.#earliest()) this.#pass(run, this.#shift(run), items);
    for (const [name, run] of this.#runs) {
      // A run with a checkpoint makes one every few minutes, for as long as it lives.
      const isDead = run.hasCapture && run.time < aliveSince;
      if (isDead) this.#stop(run, items);
      if (isDead) this.#runs.delete(name);
      run.ticks = false;
    }
    return items;
  }

  /** Gives the items whose turn has come, because no forwarder can still deliver an earlier one. */
  take({ isLast = false } = {}): Item[] {
    const items: Item[] = [];
    for (const [name, { isStopped, connected, queue, heardAt }] of this.#runs) {
      const isOver = (isStopped || connected.tlcs.size === 0) && queue.length === 0;
      if (isOver && this.#clock - heardAt > FORGOTTEN_MS) this.#runs.delete(name);
    }
    for (let run = this.#earliest(); run; run = this.#earliest()) {
      const time = headTime(run);
      for (const other of this.#runs.values()) {
        const mayPrecede = other.next === other.queue.length && other.connected.tlcs.size > 0 && other.time < time;
        if (!mayPrecede) continue;
        const isOverdue = isLast || this.#clock - other.heardAt > OVERDUE_MS || this.#held > MOST_HELD;
        if (!isOverdue) return items;
        if (time - other.time > LONGEST_UNBROKEN_MS || !isLast) this.#stop(other, items);
      }
      const item = this.#shift(run);
      this.#bridge(run, item, items);
      this.#pass(run, item, items);
    }
    return items;
  }

  /** Disconnects every TLC until its forwarder is heard again. Call it when the whole stream has gone quiet. */
  stopAll(): Item[] {
    const items = this.take({ isLast: true });
    for (const run of this.#runs.values()) this.#stop(run, items);
    return items;
  }

  #earliest(): Run | undefined {
    let earliest: Run | undefined;
    for (const run of this.#runs.values())
      if (run.next < run.queue.length && (!earliest || headTime(run) < headTime(earliest))) earliest = run;
    return earliest;
  }

  #shift(run: Run): Item {
    const item = run.queue[run.next++] as Item;
    if (run.next * 2 >= run.queue.length) [run.queue, run.next] = [run.queue.slice(run.next), 0];
    this.#held--;
    return item;
  }

  #pass(run: Run, item: Item, items: Item[]): void {
    run.last = item;
    if (isRecord(item)) {
      if (!run.hasEvents && item.tlc !== null) this.#hear(run, item.tlc, items);
    } else if (item.event !== "tick") {
      run.hasEvents = true;
      run.connected.apply(item);
    }
    const isCapture = !isRecord(item) && item.event === "capture";
    run.ticks ||= run.hasEvents && !isRecord(item) && item.event === "tick";
    // A `capture` event says that only the TLCs that it lists are recorded, so it gets those of the other runs too.
    items.push(isCapture ? { ...item, tlcs: this.#tlcs() } : item);
  }

  /** In a run without events, a TLC's record shows that it is connected, and ends the gap of an earlier stop. */
  #hear(run: Run, tlc: string, items: Item[]): void {
    run.connected.tlcs.add(tlc);
    const from = this.#stoppedAt.get(tlc);
    if (from === undefined) return;
    this.#stoppedAt.delete(tlc);
    const until = Math.max(from, run.time);
    items.push({ time: isoTime(until), event: "gap", tlcs: [tlc], from, until, reason: RECORDER_STOPPED });
  }

  #stop(run: Run, items: Item[]): void {
    if (run.isStopped || run.connected.tlcs.size === 0) return;
    run.isStopped = true;
    // A forwarder that was started again may have the same TLCs by now.
    const carried = new Set(this.#tlcs());
    const tlcs = [...run.connected.tlcs].filter((tlc) => !carried.has(tlc));
    if (!run.hasEvents) for (const tlc of tlcs) this.#stoppedAt.set(tlc, run.time);
    if (tlcs.length > 0) items.push({ time: isoTime(run.time), event: "disconnected", tlcs, reason: RECORDER_STOPPED });
  }

  /** Accounts for the time between a run's last item and its next, if it had stopped or its messages are missing. */
  #bridge(run: Run, item: Item, items: Item[]): void {
    if (!run.isStopped && !run.ticks) return;
    const [from, until] = [run.time, Math.max(run.time, timeOf(item) ?? 0)];
    const wasBehind = run.last && !isRecord(run.last) && run.last.event === "behind";
    if (!run.isStopped && (until - from <= LONGEST_UNBROKEN_MS || wasBehind)) return;
    const reason = run.isStopped ? RECORDER_STOPPED : NOT_IN_STREAM;
    this.#stop(run, items);
    run.isStopped = false;
    const tlcs = [...run.connected.tlcs];
    if (tlcs.length === 0 || !run.hasEvents) return;
    const gap: StreamEvent = { time: isoTime(until), event: "gap", tlcs, from, until, reason };
    items.push(captureAt(until, this.#tlcs()), gap);
  }

  #tlcs(): string[] {
    return [...new Set([...this.#runs.values()].flatMap((run) => (run.isStopped ? [] : [...run.connected.tlcs])))];
  }
}

function headTime({ queue, next, time }: Run): number {
  const head = queue[next];
  return (head && timeOf(head)) ?? time;
}
