import { Binned, type Period } from "./bins.js";
import { OUTCOMES, type Outcome } from "./circumstances.js";
import { Durations } from "./durations.js";
import type { ReportOptions } from "./report.js";
import type { RequestRow } from "./request-row.js";
import { defineShape, entry, inOrder, type Row, type Sheet, shareOf, sheetOf } from "./sheet.js";

function forEachOutcome<T>(value: T): Record<Outcome, T> {
  return Object.fromEntries(OUTCOMES.map((outcome) => [outcome, value])) as Record<Outcome, T>;
}

export interface PrioritySummaryRow extends Row, Record<Outcome, number> {
  role: string | null;
  line: string | null;
  from: number;
  until: number;
  requests: number;
  answerMedianMs: number | null;
  timeToGreenMedianMs: number | null;
  scheduleMedianMs: number | null;
  greenOnArrivalShare: number | null;
}

export const PRIORITY_SUMMARY = defineShape<PrioritySummaryRow>({
  tlc: "text",
  role: "text",
  line: "text",
  from: "time",
  until: "time",
  requests: "count",
  ...forEachOutcome("count" as const),
  answerMedianMs: "ms",
  timeToGreenMedianMs: "ms",
  scheduleMedianMs: "ms",
  greenOnArrivalShare: "share",
});

class Tally {
  requests = 0;
  readonly outcomes = forEachOutcome(0);
  readonly answer = new Durations();
  readonly toGreen = new Durations();
  /** How often each deviation from the schedule occurred. A vehicle has only 243 to choose from. */
  readonly schedule = new Map<number, number>();
  arrivals = 0;
  greenArrivals = 0;
}

/** The requests of each TLC, role and line, counted in the bin in which they were first made. */
export class Summary {
  readonly #kinds = new Map<string, Pick<RequestRow, "tlc" | "role" | "line"> & { bins: Binned<Tally> }>();
  #knowsOutcomes = true;

  constructor(private readonly options: ReportOptions) {}

  add({ tlc, role, line, time, outcome, answerMs, timeToGreenMs, scheduleMs, greenOnArrival }: RequestRow): void {
    const create = (): Tally => new Tally();
    const key = [tlc, role, line?.padStart(8)].join("\n");
    const tally = entry(this.#kinds, key, () => ({
      tlc,
      role,
      line,
      bins: new Binned(this.options.by, create),
    })).bins.at(time);
    tally.requests++;
    tally.outcomes[outcome ?? "unknown"]++;
    if (answerMs !== null) tally.answer.add(answerMs);
    if (timeToGreenMs !== null) tally.toGreen.add(timeToGreenMs);
    if (scheduleMs !== null) tally.schedule.set(scheduleMs, (tally.schedule.get(scheduleMs) ?? 0) + 1);
    if (greenOnArrival !== null) tally.arrivals++;
    if (greenOnArrival) tally.greenArrivals++;
  }

  /** Counts every outcome as unknown. This is for a file with no SSEM, in which no answer could have been heard. */
  forgetOutcomes(): void {
    this.#knowsOutcomes = false;
  }

  sheet(period: Period): Sheet {
    const rows = inOrder(this.#kinds).flatMap(([, { bins, ...kind }]) =>
      bins.within(period).map(([bin, { requests, outcomes, answer, toGreen, schedule, ...tally }]) => ({
        ...kind,
        ...bin,
        requests,
        ...(this.#knowsOutcomes ? outcomes : { ...forEachOutcome(0), unknown: requests }),
        answerMedianMs: answer.quantile(0.5),
        timeToGreenMedianMs: toGreen.quantile(0.5),
        scheduleMedianMs: median(schedule),
        greenOnArrivalShare: shareOf(tally.greenArrivals, tally.arrivals),
      })),
    );
    return sheetOf(PRIORITY_SUMMARY, rows);
  }
}

function median(counts: ReadonlyMap<number, number>): number | null {
  const values = [...counts].sort(([a], [b]) => a - b).flatMap(([value, count]) => Array<number>(count).fill(value));
  const [below, above] = [values[(values.length - 1) >> 1], values[values.length >> 1]];
  return below === undefined || above === undefined ? null : (below + above) / 2;
}
