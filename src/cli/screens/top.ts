import type { ChalkInstance } from "chalk";
import type { Analysis } from "../../analysis/analysis.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { formatCount, plural, printable } from "../../kit/values/text.js";
import { isoTime } from "../../records/event.js";
import { plainTlc } from "../check/document.js";
import { marked } from "../check/marks.js";
import { describeTally, tally, verdictOn, worstFirst } from "../check/verdict.js";
import { findingLine } from "./health.js";
import { clamp, heading, keyHints, movement, spread, WIDE } from "./layout.js";
import { SignalsView } from "./signals.js";
import { matches, ORDERS, type Row, RowLayout, rowsOf } from "./top-rows.js";
import type { Frame, Snapshot, View } from "./view.js";

/** The title, its rule and the column headers. */
const HEAD_ROWS = 3;
const DETAIL_ROWS = 2;
/** When very many TLCs have findings, judging takes long, and is then done less often. */
const REST = { factor: 25, leastMs: 500, mostMs: 2500 };

/** Every TLC on a line, worst first. */
export class TopView implements View {
  #order = ORDERS[0];
  #isReversed = false;
  #filter = "";
  #isTyping = false;
  /** Until a key moves it, the cursor stays on the first row, whichever TLC that is. */
  #selected: Tlc | undefined;
  #scroll = 0;
  #page = 1;
  #opened: SignalsView | undefined;
  #all: Row[] = [];
  #rows: Row[] = [];
  readonly #lines = new WeakMap<Row, { look: string; text: string }>();
  #judged = { second: 0, restsUntil: 0 };

  constructor(private readonly analysis: Analysis) {
    analysis.mayLag = true;
  }

  draw(frame: Frame): string[] {
    if (this.#opened) return this.#opened.draw(frame);
    const { width, height, color, now, status } = frame;
    const isInteractive = Number.isFinite(height);
    this.#refresh(now, !isInteractive);
    const rows = this.#rows;
    const cursor = isInteractive ? this.#cursor : -1;
    this.#page = Math.max(1, height - HEAD_ROWS - DETAIL_ROWS - 1);
    const lastScroll = Math.max(0, rows.length - this.#page);
    this.#scroll = clamp(clamp(this.#scroll, cursor - this.#page + 1, cursor), 0, lastScroll);

    const layout = new RowLayout(width, this.analysis, color);
    const shown = rows.slice(this.#scroll, this.#scroll + this.#page);
    const list = shown.map((row, index) => this.#line(row, layout, now, this.#scroll + index === cursor));
    if (list.length === 0) list.push(color.dim(this.#filter ? "    No TLC matches." : "    Waiting for the stream…"));
    const notes = [
      this.#filter && `${formatCount(rows.length)} matching "${printable(this.#filter)}"`,
      lastScroll > 0 && `rows ${formatCount(this.#scroll + 1)} to ${formatCount(this.#scroll + shown.length)}`,
    ];
    const lines = [
      spread(this.#totals(frame), status, width),
      heading(color.dim(notes.filter(Boolean).join(", ")), width, color),
      layout.header(this.#order, this.#isReversed),
      ...list,
    ];
    if (!isInteractive) return lines;
    return [...lines, ...Array<string>(this.#page - list.length).fill(""), ...details(rows[cursor], frame)];
  }

  footer(color: ChalkInstance): string {
    if (this.#opened) return this.#opened.footer(color);
    if (this.#isTyping) return `/${printable(this.#filter)}▏  ${keyHints({ enter: "keep", esc: "clear" }, color)}`;
    const keys = { "↑↓": "move", enter: "signals", s: `sort: ${this.#order.name}`, r: "reverse", "/": "filter" };
    return keyHints({ ...keys, q: "quit" }, color);
  }

  press(key: string): boolean {
    if (this.#opened) {
      if (!["escape", "left", "backspace"].includes(key)) return this.#opened.press(key);
      this.#opened = undefined;
    } else if (this.#isTyping) {
      this.#type(key);
    } else if (!this.#command(key)) {
      return false;
    }
    this.#arrange();
    return true;
  }

  snapshot(now: number): Snapshot {
    const rows = rowsOf(this.analysis, now).sort(worstFirst);
    const tlcs = rows.map((row) => ({ ...plainTlc(row, now), rate: row.rate ?? null }));
    const faulty = rows.filter(({ findings }) => findings.length > 0);
    const findings = faulty.flatMap(({ tlc }) => verdictOn(this.analysis, tlc, now).findings);
    return { document: { time: isoTime(now), findings, tlcs }, rows: tlcs };
  }

  get #cursor(): number {
    return Math.max(
      0,
      this.#rows.findIndex(({ tlc }) => tlc === this.#selected),
    );
  }

  /** Measuring text is slow, so a row is laid out once for as long as it lives. */
  #line(row: Row, layout: RowLayout, now: number, isSelected: boolean): string {
    const look = `${layout.width} ${isSelected}`;
    const known = this.#lines.get(row);
    if (known?.look === look) return known.text;
    const text = layout.line(row, now, isSelected);
    this.#lines.set(row, { look, text });
    return text;
  }

  #command(key: string): boolean {
    const move = movement(key, this.#page);
    const tlc = this.#rows[this.#cursor]?.tlc;
    if (move !== undefined) {
      const target = clamp(this.#cursor + move, 0, this.#rows.length - 1);
      this.#selected = target > 0 ? this.#rows[target]?.tlc : undefined;
    } else if (["return", "enter", "right"].includes(key)) {
      this.#opened = tlc && new SignalsView(this.analysis, tlc);
    } else if (key === "s" || key === "r") {
      if (key === "s") this.#order = ORDERS[ORDERS.indexOf(this.#order) + 1] ?? ORDERS[0];
      this.#isReversed = key === "r" && !this.#isReversed;
      this.#selected = undefined;
    } else if (key === "/") {
      this.#isTyping = true;
    } else if (key === "escape") {
      this.#filter = "";
    } else {
      return false;
    }
    return true;
  }

  #type(key: string): void {
    const characters = [...this.#filter];
    if ([...key].length === 1) this.#filter += key;
    else if (key === "backspace") this.#filter = characters.slice(0, -1).join("");
    else if (key === "escape") this.#filter = "";
    this.#isTyping = !["escape", "return", "enter"].includes(key);
  }

  /** Judging the whole country for each frame would cost more than reading it, so that is done once a second. */
  #refresh(now: number, always: boolean): void {
    const second = Math.floor(now / 1000);
    const isDue = second !== this.#judged.second && performance.now() >= this.#judged.restsUntil;
    if (!always && !isDue && this.#all.length === this.analysis.tlcs.size) return;
    this.analysis.catchUp();
    const started = performance.now();
    this.#all = rowsOf(this.analysis, now);
    this.#arrange();
    const restMs = clamp(REST.factor * (performance.now() - started), REST.leastMs, REST.mostMs);
    this.#judged = { second, restsUntil: started + restMs };
  }

  #arrange(): void {
    this.#rows = this.#all.filter((row) => !this.#filter || matches(row, this.#filter)).sort(this.#order.compare);
    if (this.#isReversed) this.#rows.reverse();
  }

  #totals({ width, color }: Frame): string {
    const counts = tally(this.#all);
    const rate = Math.round(this.#all.reduce((sum, { rate = 0 }) => sum + rate, 0));
    return [
      color.bold(plural(this.#all.length, "TLC")),
      ...describeTally(this.#all).map(([status, text]) =>
        marked(status, width >= WIDE ? text : formatCount(counts[status]), color),
      ),
      color.dim(`${formatCount(rate)} msg/s`),
    ].join("   ");
  }
}

/** The selected TLC's findings in full. */
function details(row: Row | undefined, { width, color }: Frame): string[] {
  if (!row) return [heading("", width, color)];
  const { tlc, findings } = row;
  const more = findings.length > DETAIL_ROWS && color.dim(`${DETAIL_ROWS} of ${findings.length} findings`);
  const title = [color.bold(printable(tlc.id)), printable(tlc.name ?? ""), more].filter(Boolean).join("  ");
  const lines = findings.slice(0, DETAIL_ROWS).map((finding) => findingLine(finding, color));
  return [heading(title, width, color), ...(lines.length > 0 ? lines : [color.dim("No findings.")])];
}
