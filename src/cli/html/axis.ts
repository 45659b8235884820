import type { Span } from "../../analysis/watch.js";
import { isoTime } from "../../records/event.js";
import { html, type Markup } from "./markup.js";

const DAY_MS = 86_400_000;
const TICK_STEPS_MS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200, 86_400].map(
  (seconds) => seconds * 1000,
);
const TICK_ROOM = 80;

/** Time from left to right, in the whole units of a drawing. */
export class TimeAxis {
  readonly #length: number;

  constructor(
    readonly span: Span,
    readonly left: number,
    readonly right: number,
  ) {
    this.#length = Math.max(1, span.until - span.from);
  }

  x(time: number): number {
    const share = Math.min(1, Math.max(0, (time - this.span.from) / this.#length));
    return Math.round(this.left + share * (this.right - this.left));
  }

  /** Rules from the top down to `bottom`, with their times in UTC beneath. */
  draw(bottom: number): Markup {
    const least = (this.#length * TICK_ROOM) / (this.right - this.left);
    const step = TICK_STEPS_MS.find((each) => each >= least) ?? Math.ceil(least / DAY_MS) * DAY_MS;
    const [start, end] = step >= DAY_MS ? [5, 10] : [11, step >= 60_000 ? 16 : 19];
    const ticks: number[] = [];
    for (let time = Math.ceil(this.span.from / step) * step; time <= this.span.until; time += step) ticks.push(time);
    return html`<path class="grid" d="${ticks.map((time) => `M${this.x(time)} 0V${bottom}`)}"/>
      <g class="times" transform="translate(0 ${bottom + 14})">
        ${ticks.map((time) => html`<text x="${this.x(time)}">${isoTime(time).slice(start, end)}</text>`)}
      </g>`;
  }
}
