import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { findWriters } from "../../kit/system.js";
import { sleep } from "../../kit/timers.js";
import { isRecord } from "../../records/batch.js";
import { CLOSED_BY_US, LONGEST_UNBROKEN_MS } from "../../records/event.js";
import type { Part } from "../part.js";

const BEING_WRITTEN = "it is still being written";
/** A recorder writes nothing while it is reconnecting. After an hour it would start a new file. */
const RECONNECTING_MS = 3_600_000;
/** If a file changed this long after its last line, it is being copied and not recorded, so a shorter watch will do. */
const RECENT_MS = 60_000;
const COPY_PAUSE_MS = 1000;

export interface WriterOptions {
  /** Files that the caller itself has closed. */
  closed?: readonly string[];
  /** The file that the caller itself is writing. */
  open?: string;
  signal?: AbortSignal;
}

/** Tells whether a recorder may still add to a file. Recorders take no lock, so it goes by several signs. */
export class Writers {
  #hasWriter: ((path: string) => boolean) | undefined;

  constructor(private readonly options: WriterOptions) {}

  /** Why the file must be left alone, or nothing if it is closed. It may watch the file for up to five seconds. */
  async whyOpen({ path, kind, size, until, last, next, isOurs }: Part): Promise<string | undefined> {
    const { closed = [], open, signal } = this.options;
    if (kind === "block" || closed.some((each) => resolve(each) === resolve(path))) return undefined;
    this.#hasWriter ??= findWriters();
    if ((open && resolve(open) === resolve(path)) || this.#hasWriter(path)) return BEING_WRITTEN;

    const lost = last && !isRecord(last) && last.event === "disconnected" ? last : undefined;
    const isFollowed = next !== undefined && until <= next.start;
    if (!isOurs || isFollowed || lost?.reason === CLOSED_BY_US) return undefined;
    if (lost && Date.now() - until < RECONNECTING_MS) return "its recorder may be reconnecting";

    const changedAt = (await stat(path).catch(() => undefined))?.mtimeMs ?? 0;
    const pause = changedAt - until > RECENT_MS ? COPY_PAUSE_MS : LONGEST_UNBROKEN_MS;
    const wait = Math.min(pause, changedAt + pause - Date.now());
    if (wait > 0) await sleep(wait, signal);
    const now = await stat(path).catch(() => undefined);
    return signal?.aborted || (now && now.size !== size) ? BEING_WRITTEN : undefined;
  }
}
