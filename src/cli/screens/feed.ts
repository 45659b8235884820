import type { ChalkInstance } from "chalk";
import type { Analysis } from "../../analysis/analysis.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatLocalTime } from "../../kit/values/time.js";
import type { Item } from "../../records/batch.js";
import type { Source } from "../source/open.js";

const NOTABLE_LAG_MS = 2000;

/** A source on its way into an analysis, with the time that a picture of it should show. */
export class Feed {
  hasEnded = false;
  #fedAt: number | undefined;

  /** `speed` is that of a capture that is being played in time. */
  constructor(
    readonly source: Source,
    readonly analysis: Analysis,
    private readonly speed: number | undefined,
  ) {}

  /**
   * Time runs on between records, or a silence would never show. It is not our clock even when live: if we fall
   * behind, the records that we have yet to read are no silence.
   */
  get now(): number {
    const { now } = this.analysis;
    if (now === undefined) return Date.now();
    const speed = this.source.live ? 1 : (this.speed ?? Number.POSITIVE_INFINITY);
    if (this.hasEnded || this.#fedAt === undefined || !Number.isFinite(speed)) return now;
    return now + Math.floor((performance.now() - this.#fedAt) * speed);
  }

  /** Takes in the whole source. `before` may hold up an item by returning a promise. */
  async run(before?: (item: Item) => Promise<void> | undefined): Promise<void> {
    const { source, analysis } = this;
    try {
      for await (const batch of source) {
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
    if (!this.source.live) return `${color.cyan(this.speed ? `▶ ${this.speed}×` : "▶")}  ${time}`;
    const isDown = [...this.analysis.tlcs.values()].some(({ watch }) => watch.lostAt !== undefined);
    const lag = Math.floor((Date.now() - now) / 1000) * 1000;
    const trouble = isDown ? "○ reconnecting" : lag >= NOTABLE_LAG_MS && `○ ${formatDuration(lag)} behind`;
    return `${trouble ? color.yellow(trouble) : color.green("● live")}  ${time.slice(11)}`;
  }
}
