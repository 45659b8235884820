import type { ChalkInstance } from "chalk";
import type { Analysis } from "../../analysis/analysis.js";
import type { LatencySummary } from "../../analysis/timeline/latency.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { formatDuration } from "../../kit/values/duration.js";
import { printable } from "../../kit/values/text.js";
import { RECORDER_STOPPED } from "../../records/event.js";
import { MARKS, statusStyle } from "../check/marks.js";
import { byIdentifier, type Gist, worstFirst } from "../check/verdict.js";
import { formatMeasure } from "../check/wording.js";
import { presentRate, presentVerdict } from "./health.js";
import { cell, clamp, WIDE } from "./layout.js";

const SPARKS = "▁▂▃▄▅▆▇";
/** The sparkline draws the usual ten messages a second at half height, so that both a dip and a burst show. */
const LEAST_FULL_SCALE = 20;

export interface Row extends Gist {
  rate: number | undefined;
  latency: LatencySummary | undefined;
  /** The time since its last SPATEM. */
  quietMs: number | undefined;
}

interface Order {
  name: string;
  /** The header of the column that it sorts by. */
  header: string;
  compare(a: Row, b: Row): number;
}

const highestFirst = (value: (row: Row) => number): Order["compare"] => {
  return (a, b) => value(b) - value(a) || byIdentifier(a, b);
};

export const ORDERS: readonly [Order, ...Order[]] = [
  { name: "worst", header: "FINDINGS", compare: worstFirst },
  { name: "name", header: "TLC", compare: byIdentifier },
  { name: "rate", header: "MSG/S", compare: highestFirst(({ rate = 0 }) => rate) },
  { name: "seen", header: "SEEN", compare: highestFirst(({ quietMs = Number.MAX_VALUE }) => quietMs) },
  { name: "latency", header: "P95", compare: highestFirst(({ latency }) => latency?.p95 ?? -1) },
];

export function rowsOf(analysis: Analysis, now: number): Row[] {
  analysis.catchUp();
  return [...analysis.tlcs.values()].map((tlc) => {
    const { lastHeard } = tlc.silence;
    return {
      ...presentVerdict(analysis, tlc, now),
      rate: presentRate(tlc, now),
      latency: tlc.latency.summary(),
      // Whole seconds, or rows in this order would swap places all the time.
      quietMs: lastHeard === undefined ? undefined : Math.max(0, Math.floor((now - lastHeard) / 1000) * 1000),
    };
  });
}

export function matches({ tlc, status, findings }: Row, filter: string): boolean {
  const words = [tlc.id, tlc.name ?? "", status, ...findings.map(({ rule }) => rule)];
  return words.some((word) => word.toLowerCase().includes(filter.toLowerCase()));
}

/** The columns of the list at one width. */
export class RowLayout {
  readonly #name: number;
  readonly #spark: number;

  constructor(
    readonly width: number,
    private readonly analysis: Analysis,
    private readonly color: ChalkInstance,
  ) {
    // A narrow screen makes room only for names that the user gave.
    const given = [...analysis.tlcs.values()].reduce((most, { givenName = "" }) => Math.max(most, givenName.length), 0);
    this.#name = width >= WIDE ? 16 : given && clamp(given, 4, 8);
    this.#spark = clamp(Math.floor((width - (width >= WIDE ? 1 : 3) * this.#name - 50) / 2), 7, 60);
  }

  header(order: Order, isReversed: boolean): string {
    const { color } = this;
    const headers = ["TLC", "NAME", "MSG/S", `LAST ${this.#spark}s`, "SEEN", "MEDIAN", "P95", "FINDINGS"];
    const styled = headers.map((text) =>
      text === order.header ? color.bold(text + (isReversed ? "▴" : "▾")) : color.dim(text),
    );
    return `    ${this.#join(styled)}`;
  }

  line(row: Row, now: number, isSelected: boolean): string {
    const { color } = this;
    const { tlc, status, findings, rate, latency, quietMs } = row;
    const limits = this.analysis.limitsOf(tlc);
    const over = (text: string, value = 0, limit = limits.latency): string =>
      value > limit ? color.redBright(text) : text;
    const seen = quietMs === undefined ? "never" : quietMs === 0 ? "now" : formatDuration(quietMs).replace(/ .*/, "");
    const id = printable(tlc.id);
    const cells = [
      isSelected ? color.inverse.bold(id) : status === "ok" ? id : color.bold(id),
      color.dim(printable(tlc.name ?? "")),
      rate?.toFixed(rate < 1000 ? 1 : 0) ?? "-",
      (status === "ok" ? color.cyan.dim : statusStyle(status, color))(sparkline(tlc, now, this.#spark)),
      quietMs === 0 ? color.dim(seen) : over(seen, quietMs, tlc.staleAfter),
      over(formatMeasure(latency?.median), latency?.median),
      over(formatMeasure(latency?.p95), latency?.p95),
      findings.map(({ severity, rule }) => statusStyle(severity, color)(rule)).join(" ") ||
        (tlc.watch.lostAt === undefined
          ? ""
          : color.dim(tlc.watch.lostReason === RECORDER_STOPPED ? "not recorded" : "not connected")),
    ];
    return `${isSelected ? color.bold("›") : " "} ${statusStyle(status, color)(MARKS[status])} ${this.#join(cells)}`;
  }

  #join([id = "", name = "", rate = "", spark = "", seen = "", median = "", p95 = "", findings]: string[]): string {
    const place = cell(id, 8) + (this.#name > 0 ? `  ${cell(name, this.#name)}` : "");
    const figures = cell(seen, 6, "right") + cell(median, 8, "right") + cell(p95, 7, "right");
    return `${place}${cell(rate, 7, "right")}  ${cell(spark, this.#spark)}${figures}  ${findings}`;
  }
}

/** A second with no message is a dot if we were listening, and blank if not. */
function sparkline({ activity, watch }: Tlc, now: number, seconds: number): string {
  const counts = activity.perSecond(now, seconds);
  const full = Math.max(LEAST_FULL_SCALE, ...counts);
  const spans = [...watch.spans(), { from: watch.since ?? now, until: watch.lostAt ?? now }];
  const sparks = counts.map((count, index) => {
    if (count > 0) return SPARKS[Math.ceil((count / full) * SPARKS.length) - 1];
    const start = (Math.floor(now / 1000) - seconds + index) * 1000;
    return spans.some(({ from, until }) => from <= start && start + 1000 <= until) ? "·" : " ";
  });
  return sparks.join("");
}
