import type { ChalkInstance } from "chalk";
import type { Analysis } from "../../analysis/analysis.js";
import type { Intersection, Remaining } from "../../analysis/timeline/intersection.js";
import type { SignalGroup } from "../../analysis/timeline/signal-group.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { intersectionKey } from "../../its/signals.js";
import { textWidth } from "../../kit/output/width.js";
import { formatDuration } from "../../kit/values/duration.js";
import { plural, printable } from "../../kit/values/text.js";
import { lampOf } from "./lamps.js";
import { cell, clamp, heading, keyHints, movement, spread, WIDE } from "./layout.js";
import { axisLine, phaseBar, type Timeline, timelineFor, ZOOMS } from "./phase-bar.js";
import { controllerPanel, requestPanel } from "./signals-panels.js";
import { signalsSnapshot } from "./signals-snapshot.js";
import type { Frame, Snapshot, View } from "./view.js";

const TIME_WIDTH = 7;
const LEAST_BAR = 12;
/** The title, its rule and the column headers. */
const HEAD_ROWS = 3;
const REQUEST_ROWS = { least: 1, most: 6 };

interface Columns {
  name: number;
  state: number;
  /** Only a wide screen has room for it. */
  confidence: boolean;
  timeline: Timeline | undefined;
}

/** One TLC: its signal groups with their countdowns and phase diagram, its status and its priority requests. */
export class SignalsView implements View {
  #scroll = 0;
  #hidden = 0;
  #page = 1;
  #zoom: number | undefined;
  #step = 0;

  /** With no `chosen` TLC it shows the first that appears. */
  constructor(
    private readonly analysis: Analysis,
    private readonly chosen?: Tlc,
  ) {}

  get #tlc(): Tlc | undefined {
    return this.chosen ?? this.analysis.tlcs.values().next().value;
  }

  draw(frame: Frame): string[] {
    const { width, height, color, status } = frame;
    const tlc = this.#tlc;
    if (!tlc) return [spread(color.dim("Waiting for the stream…"), status, width)];

    const columns = this.#columns(tlc, frame);
    const groups = groupRows(tlc, columns, frame);
    const controller = controllerPanel(this.analysis, tlc, frame);
    const room = height - HEAD_ROWS - controller.length - 1;
    const requestRows = clamp(room - groups.length, REQUEST_ROWS.least, REQUEST_ROWS.most);
    this.#page = Math.max(1, room - requestRows);
    this.#hidden = Math.max(0, groups.length - this.#page);
    this.#scroll = clamp(this.#scroll, 0, this.#hidden);

    const isAiry = Number.isFinite(height) && 2 * groups.length + 1 <= this.#page && tlc.intersections.length > 0;
    const { timeline } = columns;
    const gap = timeline ? color.dim("│".padStart(width - timeline.future)) : "";
    const shown = groups.slice(this.#scroll, this.#scroll + this.#page);
    const range =
      this.#hidden > 0 ? `rows ${this.#scroll + 1} to ${this.#scroll + shown.length} of ${groups.length}` : "";
    const count = this.chosen ? 1 : this.analysis.tlcs.size;
    const others = count > 1 && `the first of ${plural(count, "TLC")}: choose with --tlc`;
    return [
      spread(title(tlc, frame), status, width),
      heading(color.dim([others, range].filter(Boolean).join(", ")), width, color),
      color.dim(headerRow(columns)),
      ...(isAiry ? [gap, ...shown.flatMap((row) => [row, gap])] : shown),
      ...controller,
      ...requestPanel(this.analysis, tlc, Number.isFinite(height) ? requestRows : height, frame),
    ];
  }

  footer(color: ChalkInstance): string {
    const keys = { "↑↓": this.#hidden > 0 && "scroll", "+-": "zoom", esc: !!this.chosen && "back", q: "quit" };
    return `${keyHints(keys, color)}   ${color.dim("━ until earliest  ◆ likely  ╌ latest")}`;
  }

  press(key: string): boolean {
    const move = movement(key, this.#page);
    if (move !== undefined) this.#scroll += move;
    else if (key === "+" || key === "=") this.#zoom = ZOOMS.findLast((step) => step < this.#step) ?? this.#step;
    else if (key === "-") this.#zoom = ZOOMS.find((step) => step > this.#step) ?? this.#step;
    else if (key === "0") this.#zoom = undefined;
    else return false;
    return true;
  }

  snapshot(now: number): Snapshot {
    return signalsSnapshot(this.analysis, this.#tlc, now);
  }

  #columns({ intersections }: Tlc, { width, now, color }: Frame): Columns {
    const groups = intersections.flatMap((each) => [...each.groups.values()]);
    const words = groups.flatMap(({ phases }) => phases.map(({ state }) => lampOf(state, color).word.length));
    const name = clamp(Math.max(...groups.map((group) => textWidth(printable(group.name)))), 5, Math.floor(width / 6));
    const columns = {
      name,
      state: 2 + words.reduce((most, each) => Math.max(most, each), 6),
      confidence: width >= WIDE,
    };
    const barWidth = width - textWidth(headerRow({ ...columns, timeline: undefined }));
    const history = now - Math.min(now, ...groups.map(({ phases }) => phases[0]?.from ?? now));
    const timeline = barWidth >= LEAST_BAR ? timelineFor(barWidth, now, history, this.#zoom) : undefined;
    this.#step = timeline?.step ?? 0;
    return { ...columns, timeline };
  }
}

function title({ id, name, intersections: [first, other], silence, staleAfter }: Tlc, { color, now }: Frame): string {
  const quiet = now - (silence.lastHeard ?? now);
  const place = first && !other && color.dim(`${intersectionKey(first.id)} rev ${first.revision}`);
  const stale = quiet > staleAfter && color.yellow.inverse(` STALE ${formatDuration(quiet - (quiet % 1000))} `);
  return [color.bold(printable(id)), stale, name && printable(name), place].filter(Boolean).join("  ");
}

function headerRow({ name, state, confidence, timeline }: Columns): string {
  const times = `EARLIEST${"LIKELY".padStart(TIME_WIDTH)}${"LATEST".padStart(TIME_WIDTH)}`;
  const left = `${"GROUP".padEnd(name)} ${"STATE".padEnd(state - 1)}${times}${confidence ? "  CONF" : ""}`;
  return `${left}  ${timeline ? axisLine(timeline) : ""}`;
}

function groupRows({ intersections }: Tlc, columns: Columns, frame: Frame): string[] {
  const { color } = frame;
  if (intersections.length === 0) return ["", color.dim("No signal states have come yet."), ""];
  return intersections.flatMap((intersection) => {
    const { id, name = "", revision, groups } = intersection;
    const rows = [...groups.values()].map((group) => groupRow(intersection, group, columns, frame));
    const label = `${color.bold(intersectionKey(id))}  ${printable(name)}  ${color.dim(`rev ${revision}`)}`;
    return intersections.length > 1 ? [label, ...rows] : rows;
  });
}

function groupRow(intersection: Intersection, group: SignalGroup, columns: Columns, { color, now }: Frame): string {
  const { phases, state } = group;
  const countdown = intersection.countdown(group, now);
  const { word, ink } = lampOf(phases.at(-1)?.state ?? "unavailable", color);
  const note = (text: string): string => color.dim(cell(text, 3 * TIME_WIDTH, "right"));
  const time = (left: Remaining): string => formatRemaining(left).padStart(TIME_WIDTH);

  let times = note("stale");
  if (countdown !== "stale") {
    const { earliest, likely, latest } = countdown;
    const isUnknown = [earliest, likely, latest].every((left) => left === "unknown");
    times = isUnknown ? note("no timing") : time(earliest) + ink.bold(time(likely)) + time(latest);
  }
  return [
    `${color.bold(cell(printable(group.name), columns.name))} `,
    countdown === "stale" ? color.dim(cell(`○ ${word}`, columns.state)) : ink(cell(`● ${word}`, columns.state)),
    times,
    columns.confidence ? color.dim(String(state?.announcement?.confidence ?? "-").padStart(6)) : "",
    columns.timeline ? `  ${phaseBar(phases, countdown, columns.timeline, color)}` : "",
  ].join("");
}

/** Seconds, with tenths only when they matter. A mark has passed once that is more than a blink ago. */
function formatRemaining(left: Remaining): string {
  if (typeof left === "string") return left === "unknown" ? "?" : ">1h";
  if (left <= -1000) return "past";
  if (left < 9950) return `${(Math.max(0, left) / 1000).toFixed(1)}s`;
  return left < 999_500 ? `${Math.round(left / 1000)}s` : `${Math.round(left / 60_000)}m`;
}
