import type { ChalkInstance } from "chalk";
import type { Analysis } from "../../analysis/analysis.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { intersectionKey } from "../../its/signals.js";
import { formatDuration } from "../../kit/values/duration.js";
import { plural, printable } from "../../kit/values/text.js";
import { clamp, heading, keyHints, movement, spread } from "./layout.js";
import { ZOOMS } from "./phase-bar.js";
import { controllerPanel, requestPanel } from "./signals-panels.js";
import { columnsFor, groupRows, headerRow } from "./signals-rows.js";
import { signalsSnapshot } from "./signals-snapshot.js";
import type { Frame, Snapshot, View } from "./view.js";

/** The title, its rule and the column headers. */
const HEAD_ROWS = 3;
const REQUEST_ROWS = { least: 1, most: 6 };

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
    // When this is opened from `top`, records may be waiting.
    tlc.catchUp();

    const columns = columnsFor(tlc, frame, this.#zoom);
    this.#step = columns.timeline?.step ?? 0;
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
    return `${keyHints(keys, color)}   ${color.dim("━ earliest  ◆ likely  ╌ latest")}`;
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
}

function title({ id, name, intersections: [first, other], silence, staleAfter }: Tlc, { color, now }: Frame): string {
  const quiet = now - (silence.lastHeard ?? now);
  const place = first && !other && color.dim(`${intersectionKey(first.id)} rev ${first.revision}`);
  const stale = quiet > staleAfter && color.yellow.inverse(` STALE ${formatDuration(quiet - (quiet % 1000))} `);
  return [color.bold(printable(id)), stale, name && printable(name), place].filter(Boolean).join("  ");
}
