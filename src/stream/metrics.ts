import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { MessageType } from "../its/message-type.js";
import { errorMessage, UsageError } from "../kit/errors.js";
import { printable } from "../kit/values/text.js";
import { type Batch, isRecord } from "../records/batch.js";
import { ConnectedTlcs } from "../records/connected-tlcs.js";
import type { StreamEvent } from "../records/event.js";
import type { Subscription } from "./stream-options.js";

const LATENCY_BUCKETS = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];
// A label for every identifier that a damaged stream invents would grow without end.
const MOST_TLCS = 10_000;

interface Tally {
  messages: number;
  bytes: number;
  errors: number;
  lastSeen: number;
  /** When the last record was read that still waits for a slow sink, or 0. */
  lastBuffered: number;
}

/** Prometheus metrics of one run. Records are tallied in plain maps, and labels are made only for a scrape. */
export class Metrics {
  subscription: Subscription | undefined;
  /** When each TLC was first connected. */
  readonly #listeningSince = new Map<string, number>();
  readonly #registry = new Registry();
  readonly #tallies = new Map<string, Map<string, Tally>>();
  readonly #connected = new ConnectedTlcs();
  readonly #latency: Histogram;
  readonly #gaps = { count: 0, seconds: 0, behind: 0 };

  /** `types` are the message types that the run keeps. */
  constructor(private readonly types?: readonly MessageType[]) {
    const registers = [this.#registry];
    const help = "Time from a payload's origin to our reading it. Resent payloads are left out.";
    this.#latency = new Histogram({ name: "tlex_latency_seconds", help, buckets: LATENCY_BUCKETS, registers });
    this.#byType(Counter, "messages_total", "Payloads received.", (tally) => tally.messages);
    this.#byType(Counter, "payload_bytes_total", "Bytes of payload received.", (tally) => tally.bytes);
    this.#byType(Counter, "decode_errors_total", "Payloads that did not decode.", (tally) => tally.errors);
    this.#byType(
      Gauge,
      "last_seen_timestamp_seconds",
      "When the last payload was read, not counting resent ones. Before the first SPATEM, when the TLC was connected.",
      (tally) => (tally.lastBuffered || tally.lastSeen) / 1000,
    );
    this.#define(Gauge, "connected", "1 while a selected TLC is in a connected session, else 0.", ["tlc"], () =>
      (this.subscription?.tlcs ?? [...this.#listeningSince.keys()]).map((tlc) => [
        { tlc },
        Number(this.#connected.tlcs.has(tlc)),
      ]),
    );
    this.#single(Counter, "gaps_total", "Stretches without a connection that have ended.", () => this.#gaps.count);
    this.#single(
      Counter,
      "gap_seconds_total",
      "The length of ended gaps, summed over sessions.",
      () => this.#gaps.seconds,
    );
    this.#single(
      Counter,
      "behind_total",
      "Times that the buffer was full and reading stopped.",
      () => this.#gaps.behind,
    );
    this.#single(
      Gauge,
      "buffer_bytes",
      "Bytes that wait in the buffer for a slow reader.",
      () => this.subscription?.bufferedBytes ?? 0,
    );
    this.#single(Gauge, "buffer_limit_bytes", "The size of the buffer.", () => this.subscription?.bufferLimit ?? 0);
    collectDefaultMetrics({ register: this.#registry });
    // The `nodejs_` metrics are about a hundred series that say nothing of the stream. The `process_` ones stay.
    for (const { name } of this.#registry.getMetricsAsArray())
      if (name.startsWith("nodejs_")) this.#registry.removeSingleMetric(name);
  }

  /** Adds a series for each open alert. The one about our own connection has no TLC. */
  addFindings(open: () => readonly { tlc: string | null; rule: string; severity: string }[]): void {
    this.#define(Gauge, "finding", "1 for each alert that is open.", ["tlc", "rule", "severity"], () =>
      open().map(({ tlc, rule, severity }) => [{ tlc: tlc ?? "", rule, severity }, 1]),
    );
  }

  countEvent(event: StreamEvent): void {
    this.#connected.apply(event);
    if (event.event === "behind" && event.clockStepMs === undefined) this.#gaps.behind++;
    for (const tlc of joinedBy(event))
      if (!this.#listeningSince.has(tlc)) this.#listeningSince.set(tlc, Date.parse(event.time));
    for (const tlc of event.event === "scope" ? event.removed : []) {
      this.#tallies.delete(tlc);
      this.#listeningSince.delete(tlc);
    }
    if (event.event !== "gap") return;
    this.#gaps.count++;
    this.#gaps.seconds += Math.max(0, event.until - event.from) / 1000;
  }

  countRecords(batch: Batch): void {
    for (const record of batch) {
      if (!isRecord(record)) continue;
      const tally = this.#tallyOf(record.tlc ?? "", record.type);
      tally.messages++;
      tally.bytes += record.size;
      if (record.error !== undefined) tally.errors++;
      if (!record.resent) tally.lastSeen = record.received ?? 0;
      if (record.latencyMs !== null) this.#latency.observe(Math.max(0, record.latencyMs) / 1000);
    }
  }

  /** Serves them until `close` is called. */
  async serve(host: string, port: number): Promise<{ url: string; close(): void }> {
    const server = createServer(async ({ url = "" }, response) => {
      if (!/^\/(metrics)?(\?|$)/.test(url)) response.writeHead(404).end();
      else response.writeHead(200, { "content-type": this.#registry.contentType }).end(await this.#scrape());
    });
    try {
      await once(server.listen(port, host), "listening");
    } catch (error) {
      throw new UsageError(`Cannot serve metrics: ${errorMessage(error)}`, {
        hint: "Choose another address for --metrics.",
      });
    }
    // An error such as running out of file descriptors should cost one scrape, and not end the run.
    server.on("error", () => {});
    return {
      url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/metrics`,
      close: () => server.close().closeAllConnections(),
    };
  }

  #tallyOf(tlc: string, type: string): Tally {
    const key = this.#tallies.size < MOST_TLCS || this.#tallies.has(tlc) ? tlc : "";
    const types = this.#tallies.get(key) ?? new Map<string, Tally>();
    const known = types.get(type);
    if (known) return known;
    const tally = { messages: 0, bytes: 0, errors: 0, lastSeen: 0, lastBuffered: 0 };
    this.#tallies.set(key, types.set(type, tally));
    return tally;
  }

  /** Updates `last_seen` for a scrape. A TLC that never sent gets a series, and records that are still buffered count as seen. */
  #stamp(): void {
    const keeps = (type: MessageType): boolean => this.types?.includes(type) ?? true;
    if (keeps("SPATEM"))
      for (const [tlc, since] of this.#listeningSince) this.#tallyOf(tlc, "SPATEM").lastSeen ||= since;
    for (const types of this.#tallies.values()) for (const tally of types.values()) tally.lastBuffered = 0;
    for (const batch of this.subscription?.buffered() ?? []) {
      for (const record of batch) {
        if (isRecord(record) && !record.resent && keeps(record.type))
          this.#tallyOf(record.tlc ?? "", record.type).lastBuffered = record.received ?? 0;
      }
    }
  }

  #scrape(): Promise<string> {
    this.#stamp();
    return this.#registry.metrics();
  }

  #byType(Kind: MetricKind, name: string, help: string, read: (tally: Tally) => number): void {
    this.#define(Kind, name, help, ["tlc", "type"], () =>
      [...this.#tallies].flatMap(([tlc, types]) =>
        [...types].map(([type, tally]): Sample => [{ tlc, type }, read(tally)]),
      ),
    );
  }

  #single(Kind: MetricKind, name: string, help: string, read: () => number): void {
    this.#define(Kind, name, help, [], () => [[{}, read()]]);
  }

  #define(Kind: MetricKind, name: string, help: string, labelNames: string[], samples: () => Sample[]): void {
    const collect = (): void => {
      metric.reset();
      for (const [labels, value] of samples())
        metric.inc(labels.tlc === undefined ? labels : { ...labels, tlc: printable(labels.tlc) }, value);
    };
    const metric: Counter | Gauge = new Kind({
      name: `tlex_${name}`,
      help,
      labelNames,
      registers: [this.#registry],
      collect,
    });
  }
}

function joinedBy(event: StreamEvent): readonly string[] {
  if (event.event === "scope") return event.added;
  return event.event === "connected" || event.event === "capture" ? event.tlcs : [];
}

type MetricKind = typeof Counter | typeof Gauge;
type Sample = [labels: Record<string, string>, value: number];
