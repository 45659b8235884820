import type { Slot } from "../../analysis/timeline/activity.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import type { Span } from "../../analysis/watch.js";
import { formatDuration } from "../../kit/values/duration.js";
import { AXIS_WIDTH, TimeAxis } from "./axis.js";
import { html, type Markup } from "./markup.js";

/** Labels of one width keep the charts above each other in line. */
const LABEL_WIDTH = 5;
const TOP = 8;
const BOTTOM = 100;
/** Empty slots are drawn too, so a long silence needs wider ones than the traffic did. */
const MOST_POINTS = 120;

/** A stretch of the watch, and the traffic in it. */
interface Sample {
  time: number;
  watchedMs: number;
  slots: Slot[];
}

interface Line {
  look: string;
  /** The line is broken where there is no value. */
  value(sample: Sample): number | undefined;
}

export function rateChart(tlc: Tlc, span: Span): Markup {
  const rate = ({ slots, watchedMs }: Sample): number => (1000 * total(slots, "messages")) / watchedMs;
  return chart(tlc, span, "Message rate", [{ look: "line", value: rate }], String);
}

export function latencyChart(tlc: Tlc, span: Span, limit: number): Markup {
  if (!tlc.latency.summary())
    return html`<p class="none">The controller sent no message whose latency could be measured.</p>`;
  const ifTimed = (read: (slots: Slot[]) => number): Line["value"] => {
    return ({ slots }) => (total(slots, "timed") > 0 ? read(slots) : undefined);
  };
  const lines = [
    { look: "line faint", value: ifTimed((slots) => Math.max(...slots.map(({ latencyMax }) => latencyMax))) },
    { look: "line", value: ifTimed((slots) => total(slots, "latencySum") / total(slots, "timed")) },
  ];
  return chart(tlc, span, "Latency", lines, formatDuration, limit);
}

function chart(
  tlc: Tlc,
  span: Span,
  title: string,
  lines: readonly Line[],
  label: (value: number) => string,
  limit = Number.POSITIVE_INFINITY,
): Markup {
  const axis = new TimeAxis(span);
  const watched = tlc.watch.spans();
  const samples = samplesOf(tlc, span, watched);
  const values = lines.map(({ value }) => samples.map((sample) => (sample.watchedMs > 0 ? value(sample) : undefined)));
  const top = roundUp(Math.max(...values.flat().map((value) => value ?? 0)));
  const y = (value: number): number => Math.round(BOTTOM - (Math.max(0, value) / top) * (BOTTOM - TOP));
  const points = (row: (number | undefined)[] = []): (readonly [number, number] | undefined)[] =>
    samples.map(({ time }, index) => (row[index] === undefined ? undefined : [axis.x(time), y(row[index])]));
  const shades = unwatched(span, watched).map(({ from, until }) => [axis.x(from), axis.x(until)]);
  const level = (value: number): string => `M0 ${y(value)}H${AXIS_WIDTH}`;

  return axis.draw({
    title,
    height: BOTTOM,
    labels: [
      { y: TOP, text: label(top).padStart(LABEL_WIDTH) },
      { y: BOTTOM - 3, text: "0" },
    ],
    shapes: html`<path class="unwatched" d="${shades.map(([from, until]) => from !== until && `M${from} 0H${until}V${BOTTOM}H${from}z`)}"/>
      <path class="grid" d="${[0, top / 2, top].map(level)}"/>
      ${limit <= top && html`<path class="limit" d="${level(limit)}"/>`}
      ${lines.map(({ look }, index) => html`<path class="${look}" d="${polyline(points(values[index]))}"/>`)}`,
  });
}

function samplesOf({ activity }: Tlc, span: Span, watched: readonly Span[]): Sample[] {
  const step = activity.step * Math.ceil(Math.max(1, span.until - span.from) / activity.step / MOST_POINTS);
  const first = span.from - (span.from % step);
  const samples: Sample[] = [];
  for (let start = first; start <= span.until; start += step) {
    const overlap = ({ from, until }: Span): number =>
      Math.max(0, Math.min(until, start + step) - Math.max(from, start));
    const watchedMs = watched.reduce((sum, each) => sum + overlap(each), 0);
    // A sliver of a second gives a wild rate.
    samples.push({ time: start + step / 2, watchedMs: watchedMs >= 500 ? watchedMs : 0, slots: [] });
  }
  for (const [start, slot] of activity.slots) samples[Math.floor((start - first) / step)]?.slots.push(slot);
  return samples;
}

function unwatched(span: Span, watched: readonly Span[]): Span[] {
  const starts = [span.from, ...watched.map(({ until }) => until)];
  const holes = starts.map((from, index) => ({ from, until: watched[index]?.from ?? span.until }));
  return holes.filter(({ from, until }) => until > from);
}

/** Writes the line in relative steps, which keeps the page small. A point on its own shows as a dot. */
function polyline(points: readonly (readonly [number, number] | undefined)[]): string {
  const steps = points.map((point, index) => {
    const before = points[index - 1];
    if (!point) return "";
    return before ? ` ${point[0] - before[0]} ${point[1] - before[1]}` : `M${point[0]} ${point[1]}l0 0`;
  });
  return steps.join("").replaceAll(" -", "-");
}

function total(slots: readonly Slot[], key: keyof Slot): number {
  return slots.reduce((sum, slot) => sum + slot[key], 0);
}

/** The next round number, with some room above the line. */
export function roundUp(value: number): number {
  const least = Math.max(1, value * 1.05);
  const unit = 10 ** Math.floor(Math.log10(least));
  return unit * ([1, 2, 3, 5].find((factor) => factor * unit >= least) ?? 10);
}
