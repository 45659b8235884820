import { formatLocalTime } from "../../kit/values/time.js";
import { type Content, html, type Markup } from "./markup.js";

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;
const TICK_STEPS_MS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200, 86_400].map(
  (seconds) => seconds * 1000,
);
/** The most time labels on an axis. A narrow drawing shows every other label. */
const MOST_TICKS = 8;
const CHARACTER_WIDTH = 7;

/** Drawings are this many units wide, and are stretched to the page. Their height is in pixels. */
export const AXIS_WIDTH = 1000;

export interface Period {
  from: number;
  until: number;
}

interface Drawing {
  /** What a screen reader calls it. */
  title: string;
  height: number;
  /** The names of rows, or the values of a scale, at the left. */
  labels: readonly { y: number; text: string; look?: string }[];
  shapes: Content;
}

/** Local time from left to right. A drawing on it fills any width, and its text keeps its size. */
export class TimeAxis {
  readonly #length: number;

  constructor(readonly period: Period) {
    this.#length = Math.max(1, period.until - period.from);
  }

  x(time: number): number {
    return Math.round(AXIS_WIDTH * Math.min(1, Math.max(0, (time - this.period.from) / this.#length)));
  }

  /** The shapes over a grid, with the times beneath. */
  draw({ title, height, labels, shapes }: Drawing): Markup {
    const ticks = this.#ticks();
    const gutter = 10 + CHARACTER_WIDTH * Math.max(2, ...labels.map(({ text }) => text.length));
    return html`<div class="timed" style="padding-left:${gutter}px">
      <svg height="${height + 20}" role="img" aria-label="${title}">
        <svg height="${height}" viewBox="0 0 ${AXIS_WIDTH} ${height}" preserveAspectRatio="none">
          <path class="grid" d="${ticks.map(({ x }) => `M${x} 0V${height}`)}"/>${shapes}
        </svg>
        <g class="labels">
          ${labels.map(({ y, text, look }) => html`<text x="-8" y="${y + 4}"${look && html` class="${look}"`}>${text}</text>`)}
        </g>
        <g class="times">
          ${ticks.map(({ x, text }) => html`<text x="${x / 10}%" y="${height + 15}">${text}</text>`)}
        </g>
      </svg>
    </div>`;
  }

  /** The ticks lie at round times of the local clock, also across a change of daylight saving. */
  #ticks(): { x: number; text: string }[] {
    const { from, until } = this.period;
    const least = this.#length / MOST_TICKS;
    const step = TICK_STEPS_MS.find((each) => each >= least) ?? Math.ceil(least / DAY_MS) * DAY_MS;
    const offsetAt = (time: number): number => new Date(time).getTimezoneOffset() * MINUTE_MS;
    const ticks = [];
    for (let wall = Math.ceil((from - offsetAt(from)) / step) * step; ; wall += step) {
      const time = wall + offsetAt(wall + offsetAt(wall));
      if (time > until) return ticks;
      const [date = "", clock = ""] = formatLocalTime(time).split(" ");
      const isDay = step >= 60 * MINUTE_MS && wall % DAY_MS === 0;
      ticks.push({ x: this.x(time), text: isDay ? date.slice(5) : clock.slice(0, step >= MINUTE_MS ? 5 : 8) });
    }
  }
}
