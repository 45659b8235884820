import type { MessageType } from "../../its/message-type.js";
import type { Observer } from "../timeline/facts.js";
import type { Tlc } from "../timeline/tlc.js";
import { Binned, countBins, type Period, splitByBin } from "./bins.js";
import { findOutages, type Outage } from "./outages.js";
import type { Collector, Report, ReportOptions } from "./report.js";
import { defineShape, entry, inOrder, type Row, type Sheet, shareOf, sheetOf } from "./sheet.js";

export const MOST_ROWS = 1_000_000;
/** Past this, a drawing has several outages to a pixel. */
const MOST_DRAWN = 5000;
/** Without `--outages`, the page lists this many for each TLC. */
export const MOST_ON_PAGE = 100;

export interface AvailabilityRow extends Row, Period {
  watchedMs: number;
  downMs: number | null;
  availability: number | null;
  outages: number | null;
  longestOutageMs: number | null;
}

export const AVAILABILITY = defineShape<AvailabilityRow>({
  tlc: "text",
  from: "time",
  until: "time",
  watchedMs: "ms",
  downMs: "ms",
  availability: "share",
  outages: "count",
  longestOutageMs: "ms",
});

export interface OutageRow extends Row, Outage {
  durationMs: number;
}

export const OUTAGES = defineShape<OutageRow>({
  tlc: "text",
  from: "time",
  until: "time",
  durationMs: "ms",
  cause: "text",
  reason: "text",
  isOngoing: "boolean",
});

/** For the drawing: when each TLC was watched, and when it was down. */
export interface StretchRow extends Row, Period {
  isDown: boolean;
}

export const STRETCHES = defineShape<StretchRow>({ tlc: "text", from: "time", until: "time", isDown: "boolean" });

interface Flags {
  outages?: boolean;
}

export const availability: Report<Flags> = {
  name: "availability",
  summary: "Show which TLCs were down, and for how long",
  details:
    "With no --input and no --duration it reads the service's session logs, of every registered TLC unless you select some. From captures or live, an outage is a silence or a controller fault.",
  examples: [
    "tlex report availability --since 7d",
    "tlex report availability --since 7d --by day --tlc NLZH0025",
    "tlex report availability --input captures/ --outages",
  ],
  needs: ["SPATEM"],
  hasGroups: false,
  readsLogs: true,
  flags: [{ usage: "--outages", description: "list each outage, with its cause", excludesBins: true }],
  create: (options) => new Availability(options),
};

interface Tally {
  watchedMs: number;
  downMs: number;
  outages: number;
  longestMs: number;
}

interface History {
  bins: Binned<Tally>;
  outages: OutageRow[];
  stretches: StretchRow[];
}

/** Adds up watched time and outages, whether they come from the timeline or from the service's logs. */
export class Availability implements Collector {
  readonly #tlcs = new Map<string, History>();

  constructor(private readonly options: ReportOptions & Flags) {}

  observe(tlc: Tlc): Observer {
    const { id } = tlc;
    this.#of(id);
    return findOutages(tlc, { watched: (period) => this.watched(id, period), down: (outage) => this.down(id, outage) });
  }

  watched(tlc: string, period: Period): void {
    const { bins } = this.#of(tlc);
    for (const { from, until } of splitByBin(period, this.options.by)) bins.at(from).watchedMs += until - from;
    this.#draw({ tlc, from: period.from, until: period.until, isDown: false });
  }

  /** An outage that crosses the edge of a bin counts in both bins, each for its own part. */
  down(tlc: string, outage: Outage): void {
    const { bins, outages } = this.#of(tlc);
    for (const { from, until } of splitByBin(outage, this.options.by)) {
      const tally = bins.at(from);
      tally.outages++;
      tally.downMs += until - from;
      tally.longestMs = Math.max(tally.longestMs, until - from);
    }
    const isListed = this.options.outages || (this.options.isDrawn && outages.length < MOST_ON_PAGE);
    if (isListed) outages.push({ tlc, ...outage, durationMs: outage.until - outage.from });
    this.#draw({ tlc, from: outage.from, until: outage.until, isDown: true });
  }

  sheets(period: Period, lacking: readonly MessageType[] = []): Sheet[] {
    if (lacking.length > 0) for (const tlc of this.#tlcs.keys()) this.#tlcs.set(tlc, this.#empty());
    const tlcs = inOrder(this.#tlcs);
    // One record with a wrong year would add a million empty bins.
    const fillsHoles = countBins(period, this.options.by) * tlcs.length <= MOST_ROWS;
    const totals = tlcs.flatMap(([tlc, { bins }]) => {
      if (fillsHoles) bins.cover(period);
      return bins.within(period).map(([bin, tally]) => rowOf(tlc, bin, tally));
    });
    const outages = tlcs.flatMap(([, history]) => history.outages.sort((a, b) => a.from - b.from));
    const stretches = tlcs.flatMap(([, history]) => history.stretches);
    const printed = this.options.outages ? [] : [sheetOf(AVAILABILITY, totals)];
    return [...printed, sheetOf(OUTAGES, outages), sheetOf(STRETCHES, stretches)];
  }

  #draw(stretch: StretchRow): void {
    if (!this.options.isDrawn) return;
    const history = this.#of(stretch.tlc);
    if (history.stretches.push(stretch) > MOST_DRAWN) history.stretches = joinNearest(history.stretches);
  }

  #of(tlc: string): History {
    return entry(this.#tlcs, tlc, () => this.#empty());
  }

  #empty(): History {
    const tally = (): Tally => ({ watchedMs: 0, downMs: 0, outages: 0, longestMs: 0 });
    return { bins: new Binned(this.options.by, tally), outages: [], stretches: [] };
  }
}

function rowOf(tlc: string, bin: Period, { watchedMs, downMs, outages, longestMs }: Tally): AvailabilityRow {
  const ifWatched = (value: number): number | null => (watchedMs > 0 ? value : null);
  return {
    tlc,
    ...bin,
    watchedMs,
    downMs: ifWatched(downMs),
    availability: shareOf(Math.max(0, watchedMs - downMs), watchedMs),
    outages: ifWatched(outages),
    longestOutageMs: ifWatched(longestMs),
  };
}

/** Joins stretches of one kind that are too close together to be told apart in a drawing. */
function joinNearest(stretches: StretchRow[]): StretchRow[] {
  const times = stretches.map(({ from }) => from);
  const least = (4 * (Math.max(...times) - Math.min(...times))) / MOST_DRAWN;
  const joined: StretchRow[] = [];
  for (const stretch of stretches.sort((a, b) => Number(a.isDown) - Number(b.isDown) || a.from - b.from)) {
    const last = joined.at(-1);
    if (last?.isDown !== stretch.isDown || stretch.from - last.until > least) joined.push(stretch);
    else last.until = Math.max(last.until, stretch.until);
  }
  return joined;
}
