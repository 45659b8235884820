import type { Announcement } from "../timeline/announcement.js";
import type { Observer } from "../timeline/facts.js";
import type { Moment } from "../timeline/moment.js";
import type { State } from "../timeline/state.js";
import { Binned, type BinSize, type Period, splitByBin } from "./bins.js";
import { Durations } from "./durations.js";
import { endedStates, GROUP_FIELDS, type GroupFields, Tracks } from "./groups.js";
import type { Report } from "./report.js";
import { defineShape, shareOf, sheetOf } from "./sheet.js";

export const HORIZONS_S = [5, 10, 20, 30] as const;
const FURTHEST_MS = 30_000;
const WINDOW_HORIZON_MS = 10_000;
/** An earliest and a latest end this close together are as good as a likely one. */
const NARROW_WINDOW_MS = 1000;
const COLOURS = ["red", "green"] as const;

export interface PredictionRow extends GroupFields, Period {
  colour: (typeof COLOURS)[number];
  horizonS: number;
  states: number;
  predicted: number;
  errorMedianMs: number | null;
  errorP95Ms: number | null;
  within1s: number | null;
  within3s: number | null;
  // The rest is the same for every horizon.
  coverage: number | null;
  demandCoverage: number | null;
  noticeMedianMs: number | null;
  windowMedianMs: number | null;
  released: number;
}

export const PREDICTIONS = defineShape<PredictionRow>({
  ...GROUP_FIELDS,
  colour: "text",
  horizonS: "count",
  from: "time",
  until: "time",
  states: "count",
  predicted: "count",
  errorMedianMs: "ms",
  errorP95Ms: "ms",
  within1s: "share",
  within3s: "share",
  coverage: "share",
  demandCoverage: "share",
  noticeMedianMs: "ms",
  windowMedianMs: "ms",
  released: "count",
});

/** For the drawing: the same rows over the whole period. */
export const OVERALL = defineShape<PredictionRow>(PREDICTIONS.fields);

export const predictions: Report = {
  name: "predictions",
  summary: "Show how good the time to green is that apps get",
  details:
    "It compares the end of each red and green with what was predicted 5, 10, 20 and 30 seconds before, and shows for how much of the time there was a prediction.",
  examples: [
    "tlex report predictions --input captures/",
    "tlex report predictions --input captures/ --group 02 --by day --html predictions.html",
  ],
  needs: ["SPATEM"],
  hasGroups: true,
  flags: [],
  create(options) {
    const tracksBy = (by: BinSize | undefined): Tracks<Track> =>
      new Tracks(options, ({ intersection }) => new Track(by, intersection.tlc));
    const printed = tracksBy(options.by);
    const overall = options.by && options.isDrawn ? tracksBy(undefined) : undefined;
    return {
      observe(tlc) {
        if (overall) tlc.observe(follow(overall));
        return follow(printed);
      },
      hint: () => printed.filter.hint(),
      sheets(period) {
        const rowsIn = (tracks: Tracks<Track>): PredictionRow[] =>
          tracks.list().flatMap(([group, track]) => track.rows(group, period));
        const rows = rowsIn(printed);
        return [sheetOf(PREDICTIONS, rows), sheetOf(OVERALL, overall ? rowsIn(overall) : rows)];
      },
    };
  },
};

function follow(tracks: Tracks<Track>): Observer {
  return {
    ...endedStates((state, isWhole) => tracks.of(state.group)?.end(state, isWhole)),
    onAnnouncement(state, announcement, previous) {
      if (colourOf(state)) tracks.of(state.group)?.announce(state, announcement, previous);
    },
  };
}

/** What was predicted from a moment on, by the controller's clock. */
interface Forecast {
  since: number;
  end: number | undefined;
  windowMs: number | undefined;
}

/** One colour of one group in one bin. */
class Tally {
  readonly horizons = HORIZONS_S.map((seconds) => ({ seconds, states: 0, errors: new Durations(), in1s: 0, in3s: 0 }));
  readonly time = { ms: 0, coveredMs: 0 };
  readonly demand = { ms: 0, coveredMs: 0 };
  readonly notice = new Durations();
  readonly window = new Durations();
  released = 0;
}

class Track {
  readonly #bins: Binned<Record<PredictionRow["colour"], Tally>>;
  /** The present state's forecasts that may still turn out to lie within 30 s of its end, oldest first. */
  #forecasts: Forecast[] = [];

  constructor(
    private readonly by: BinSize | undefined,
    private readonly tlc: { readonly isStaged: boolean },
  ) {
    this.#bins = new Binned(by, () => ({ red: new Tally(), green: new Tally() }));
  }

  announce(state: State, announcement: Announcement, previous: Announcement | undefined): void {
    const since = announcement.moment.clock;
    if (previous) this.#cover(state, previous, announcement.moment);
    else this.#forecasts = [];
    const forecasts = this.#forecasts;
    const [end, windowMs, last] = [predictedEnd(announcement), windowOf(announcement), forecasts.at(-1)];
    if (last && last.end === end && last.windowMs === windowMs) return;
    forecasts.push({ since, end, windowMs });
    while ((forecasts[1]?.since ?? since) <= since - FURTHEST_MS) forecasts.shift();
  }

  /** A state counts in the bin in which it ended, as that is when its predictions were made. */
  end(state: State, isWhole: boolean): void {
    const colour = colourOf(state);
    const { announcement, after, last, durationMs } = state;
    if (!colour || !announcement) return;
    this.#cover(state, announcement, after ?? last);
    if (!isWhole || !after) return;
    const tally = this.#bins.at(after.time)[colour];
    if (state.isReleased && after.hasOwnTime) {
      tally.released++;
      return;
    }
    const inForce = (aheadMs: number): Forecast | undefined =>
      this.#forecasts.findLast(({ since }) => since <= after.clock - aheadMs);
    for (const horizon of tally.horizons.filter(({ seconds }) => durationMs >= seconds * 1000)) {
      horizon.states++;
      const predicted = inForce(horizon.seconds * 1000)?.end;
      if (predicted === undefined) continue;
      const error = Math.abs(predicted - after.clock);
      horizon.errors.add(error);
      if (error <= 1000) horizon.in1s++;
      if (error <= 3000) horizon.in3s++;
    }
    const windowMs = inForce(WINDOW_HORIZON_MS)?.windowMs;
    if (windowMs !== undefined) tally.window.add(windowMs);
    const lastWrong = this.#forecasts.findLastIndex(
      ({ end }) => !(Math.abs((end ?? Number.NaN) - after.clock) <= 1000),
    );
    tally.notice.add(Math.min(FURTHEST_MS, after.clock - (this.#forecasts[lastWrong + 1]?.since ?? after.clock)));
  }

  rows(group: GroupFields, period: Period): PredictionRow[] {
    return this.#bins.within(period).flatMap(([bin, tallies]) =>
      COLOURS.flatMap((colour) => {
        const { horizons, time, demand, notice, window, released } = tallies[colour];
        return horizons.map(({ seconds, states, errors, in1s, in3s }) => ({
          ...group,
          colour,
          horizonS: seconds,
          ...bin,
          states,
          predicted: errors.count,
          errorMedianMs: errors.quantile(0.5),
          errorP95Ms: errors.quantile(0.95),
          within1s: shareOf(in1s, errors.count),
          within3s: shareOf(in3s, errors.count),
          coverage: shareOf(time.coveredMs, time.ms),
          demandCoverage: this.tlc.isStaged ? shareOf(demand.coveredMs, demand.ms) : null,
          noticeMedianMs: time.coveredMs > 0 ? notice.quantile(0.5) : null,
          windowMedianMs: window.quantile(0.5),
          released,
        }));
      }),
    );
  }

  /** Counts the time in which an announcement stood. */
  #cover(state: State, announcement: Announcement, { time }: Moment): void {
    const isCovered = predictedEnd(announcement) !== undefined;
    for (const { from, until } of splitByBin({ from: announcement.moment.time, until: time }, this.by)) {
      const tally = this.#bins.at(from)[state.colour === "red" ? "red" : "green"];
      for (const total of announcement.demandSince ? [tally.time, tally.demand] : [tally.time]) {
        total.ms += until - from;
        if (isCovered) total.coveredMs += until - from;
      }
    }
  }
}

function colourOf({ colour, flashing, isRegular }: State): PredictionRow["colour"] | undefined {
  return isRegular && !flashing && (colour === "red" || colour === "green") ? colour : undefined;
}

function predictedEnd(announcement: Announcement): number | undefined {
  const { likely, earliest } = announcement;
  if (likely && Number.isFinite(likely.at)) return likely.at;
  const windowMs = windowOf(announcement);
  return earliest && windowMs !== undefined && windowMs <= NARROW_WINDOW_MS ? earliest.at + windowMs / 2 : undefined;
}

/** From the earliest end to the latest, if both are times and in that order. */
function windowOf({ earliest, latest }: Announcement): number | undefined {
  const windowMs = earliest && latest ? latest.at - earliest.at : Number.NaN;
  return Number.isFinite(windowMs) && windowMs >= 0 ? windowMs : undefined;
}
