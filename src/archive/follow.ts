import { statSync } from "node:fs";
import { captureAt } from "../formats/capture/line.js";
import { sleep } from "../kit/timers.js";
import { formatLocalTime } from "../kit/values/time.js";
import { type Batch, type Item, isRecord, timeOf } from "../records/batch.js";
import type { ConnectedTlcs } from "../records/connected-tlcs.js";
import { CLOSED_BY_US, isoTime, LONGEST_UNBROKEN_MS, RECORDER_STOPPED } from "../records/event.js";
import { type Catalogue, describeFound } from "./catalogue.js";
import { listFiles } from "./files.js";
import { KnownMaps, receivedAt } from "./known-maps.js";
import { merge, Recorders, type Strand } from "./merge.js";
import { isKeptMapsPath } from "./names.js";
import type { Part } from "./part.js";
import { TrackReader } from "./track-reader.js";
import { type Track, Tracks } from "./tracks.js";
import { AFTERMATH_MS, contextView, type View } from "./view.js";

const POLL_MS = 200;
/** If reading one recorder's files took longer than this, they are read again first, so that the merge stays in order. */
const LONGEST_ROUND_MS = 1000;

/** Reads folders that recorders are writing, in rounds that each take what has been added since the last. */
export class Follower {
  readonly #tracks: Tracks;
  readonly #recorders = new Recorders();
  readonly #followed = new Map<Track, Followed>();
  readonly #known: Set<string>;
  /** The files that ended before the moment at which following starts. */
  readonly #past: ReadonlySet<Part>;
  /** The time of the newest line at the start. */
  readonly #newest: number;

  constructor(
    private readonly paths: readonly string[],
    private readonly catalogue: Catalogue,
    private readonly view: View,
  ) {
    const { parts } = catalogue;
    // A file that the recorder has only just made is still empty.
    const begun = parts.filter(({ size }) => size > 0);
    this.#tracks = new Tracks(begun);
    this.#known = new Set(begun.flatMap((part) => [part, ...part.copies].map(({ path }) => path)));
    this.#newest = begun.reduce(
      (most, { start, until }) => Math.max(most, until < Infinity ? until : start),
      -Infinity,
    );
    const isPast = ({ next, until }: Part): boolean => {
      const since = view.from === -Infinity ? Infinity : view.from;
      return next ? next.start < since && until < since : until < Math.min(since, this.#newest) - AFTERMATH_MS;
    };
    this.#past = new Set(begun.filter(isPast));
  }

  /** A few words for a status line, while a recorder is not writing. */
  get trouble(): string | undefined {
    const heard = [...this.#followed.values()].filter(({ reader }) => reader.lastTime !== undefined);
    const stopped = heard.filter(({ isStopped }) => isStopped).length;
    if (heard.length === 0) return "no recorder yet";
    if (stopped === 0) return undefined;
    return stopped === heard.length ? "recorder stopped" : `${stopped} of ${heard.length} recorders stopped`;
  }

  async *batches(): AsyncGenerator<Batch> {
    const { from, until, options } = this.view;
    try {
      if (from === -Infinity) yield await this.#present();
      while (!options.signal?.aborted) {
        const isLast = Date.now() > until + LONGEST_UNBROKEN_MS;
        yield* this.#round((followed) => followed.read(this.view, () => this.#findNewFiles()));
        const times = [...this.#followed.values()].map(({ reader }) => reader.lastTime ?? Infinity);
        if (isLast || (times.length > 0 && times.every((time) => time >= until && time < Infinity))) return;
        await sleep(POLL_MS, options.signal);
        await this.#findNewFiles();
      }
    } finally {
      for (const { reader } of this.#followed.values()) reader.close();
    }
  }

  /** Skips the messages that are already on disk, and gives only the TLCs that are connected and their MAPEMs. */
  async #present(): Promise<Batch> {
    const { options, isSelected, withContext } = this.view;
    const now = this.#newest;
    const maps = new KnownMaps();
    const context = { ...contextView(options, isSelected), withStandIns: true };
    const round = this.#round(({ reader }) => reader.read(context, true));
    for await (const batch of round) for (const item of batch) maps.add(item);
    const { tlcs, types } = this.#recorders;
    if (!withContext || !Number.isFinite(now)) return maps.take();
    return [captureAt(now, tlcs, types), ...maps.take(tlcs).map((map) => receivedAt(map, now))];
  }

  #round(read: (followed: Followed) => AsyncIterable<Batch>): AsyncGenerator<Batch> {
    const strands = this.#tracks.all.map((track): Strand => {
      const followed =
        this.#followed.get(track) ??
        new Followed(new TrackReader(track, (part) => !this.#past.has(part)), this.#recorders.join());
      this.#followed.set(track, followed);
      const pass = (item: Item): Item => {
        const merged = followed.pass(item);
        return this.view.withContext ? merged : item;
      };
      return { start: -Infinity, batches: read(followed), pass };
    });
    return merge(strands);
  }

  async #findNewFiles(): Promise<void> {
    // A folder that was removed may come back, as the recorder makes it again.
    const listed = this.paths.map((path) =>
      listFiles([path], { isKnown: (file) => this.#known.has(file) }).catch(() => []),
    );
    const parts = (await Promise.all(listed)).flat().flatMap((file) => {
      if (this.#known.has(file.path)) return [];
      const part = isKeptMapsPath(file.path) ? undefined : describeFound(file, true, this.view.options);
      // A new capture is not recognised until its first line is whole, so it is tried again in the next round.
      if (part?.kind === "other") return [];
      this.#known.add(file.path);
      return part ?? [];
    });
    for (const part of parts.sort((one, other) => one.start - other.start)) {
      if (this.catalogue.add(part)) this.#tracks.add(part);
    }
  }
}

/** One recorder's files, and whether it is still writing them. */
class Followed {
  isStopped = false;
  readonly #connected: ConnectedTlcs;
  readonly #pass: (item: Item) => Item;
  #grewAt: number;
  #hasSaidBye = false;
  /** Whether its files all ended before following began. */
  #isDormant = false;
  /** The TLCs that were connected when it stopped. */
  #lost: string[] = [];

  constructor(
    readonly reader: TrackReader,
    { connected, pass }: ReturnType<Recorders["join"]>,
  ) {
    this.#connected = connected;
    this.#pass = pass;
    const changed = statSync(reader.track.at(-1)?.path ?? "", { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    this.#grewAt = performance.now() - Math.max(0, Date.now() - changed);
  }

  /** Notes an item, and returns it in the form that an analysis needs. */
  pass(item: Item): Item {
    if (isRecord(item) || item.event !== "disconnected") return this.#pass(item);
    this.#hasSaidBye = item.reason === CLOSED_BY_US;
    // An analysis would take the recorder's goodbye for the end of its own run, and go on showing the TLCs as healthy.
    return this.#pass(this.#hasSaidBye ? { ...item, reason: RECORDER_STOPPED } : item);
  }

  async *read(view: View, findNewFiles: () => Promise<void>): AsyncGenerator<Batch> {
    const { reader } = this;
    for (;;) {
      const [before, began] = [reader.lastTime, performance.now()];
      for await (const batch of reader.read(view, true)) {
        if (this.isStopped && batch[0]) yield this.#resume(batch[0], before, view);
        if (before !== undefined || this.#isDormant) this.#grewAt = began;
        yield batch;
      }
      if (performance.now() - began < LONGEST_ROUND_MS || view.options.signal?.aborted) break;
      await findNewFiles();
    }
    this.#isDormant = reader.lastTime === undefined;
    // A recorder that is connected writes a tick every few seconds. One that is reconnecting writes nothing.
    const isQuiet = performance.now() - this.#grewAt > LONGEST_UNBROKEN_MS;
    if (isQuiet && !this.isStopped && (this.#connected.tlcs.size > 0 || this.#hasSaidBye)) yield this.#stop(view);
  }

  #stop({ options }: View): Batch {
    const { lastTime = Date.now(), track } = this.reader;
    this.isStopped = true;
    this.#lost = [...this.#connected.tlcs];
    options.onDamage(
      `The recorder has stopped: ${track.at(-1)?.path} ends at ${formatLocalTime(lastTime)}. Waiting for more.`,
    );
    if (this.#lost.length === 0) return [];
    return [{ time: isoTime(lastTime), event: "disconnected", tlcs: this.#lost, reason: RECORDER_STOPPED }];
  }

  #resume(first: Item, stoppedAt: number | undefined, { options }: View): Batch {
    this.isStopped = false;
    options.onNote?.("The recorder is writing again.");
    const [tlcs, until] = [this.#lost, timeOf(first)];
    const isNewRun = !isRecord(first) && first.event === "capture" && first.tlcs.length === 0;
    if (isNewRun || tlcs.length === 0 || until === undefined) return [];
    const from = Math.min(stoppedAt ?? until, until);
    return [
      captureAt(until, tlcs),
      { time: isoTime(until), event: "gap", tlcs, from, until, reason: RECORDER_STOPPED },
    ];
  }
}
