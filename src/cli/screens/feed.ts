import type { ChalkInstance } from "chalk";
import type { Analysis } from "../../analysis/analysis.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatLocalTime } from "../../kit/values/time.js";
import type { Item } from "../../records/batch.js";
import type { Source } from "../source/open.js";
import type { Pace } from "../source/pace.js";
import { playbackStatus } from "./playback-keys.js";

const NOTABLE_LAG_MS = 2000;

/** Feeds a source into an analysis, and keeps the time that the screen should show. */
export class Feed {
  hasEnded = false;
  #fedAt: number | undefined;

  /** `pace` plays a capture in time. Without one, a capture is read as fast as it can be. */
  constructor(
    readonly source: Source,
    readonly analysis: Analysis,
    readonly pace: Pace | undefined,
  ) {}

  /**
   * The time runs on between records, so that a silence shows. When live it counts from the last record and not from
   * our clock, because records that we have yet to read are no silence.
   */
  get now(): number {
    const { now } = this.analysis;
    if (now === undefined) return Date.now();
    if (this.hasEnded || this.#fedAt === undefined) return now;
    if (this.source.live) return now + Math.floor(performance.now() - this.#fedAt);
    return Math.max(now, this.pace?.now ?? now);
  }

  /** Takes in the whole source. `before` may hold up an item by returning a promise. */
  async run(before?: (item: Item) => Promise<void> | undefined): Promise<void> {
    const { source, analysis, pace } = this;
    try {
      for await (const batch of pace?.play(source, source.stopped) ?? source) {
        for (const item of batch) {
          const pause = before?.(item);
          if (pause) await pause;
          analysis.add(item);
        }
        this.#fedAt = performance.now();
      }
    } finally {
      this.hasEnded = true;
    }
    analysis.finish(source.tlcs);
  }

  /** "● live  08:15:04". A capture has its date too. */
  status(color: ChalkInstance, now: number): string {
    const time = formatLocalTime(now);
    if (this.hasEnded) return `${color.dim("■ ended")}  ${time}`;
    if (!this.source.live) return `${this.pace ? playbackStatus(this.pace, color) : color.cyan("▶")}  ${time}`;
    const isDown = [...this.analysis.tlcs.values()].some(({ watch }) => watch.lostAt !== undefined);
    const lag = Math.floor((Date.now() - now) / 1000) * 1000;
    const trouble =
      this.source.trouble ?? (isDown ? "reconnecting" : lag >= NOTABLE_LAG_MS && `${formatDuration(lag)} behind`);
    return `${trouble ? color.yellow(`○ ${trouble}`) : color.green("● live")}  ${time.slice(11)}`;
  }
}
