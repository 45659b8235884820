import { afterEach, describe, expect, it, vi } from "vitest";
import { binAt, splitByBin } from "../../src/analysis/reports/bins.js";
import { Durations } from "../../src/analysis/reports/durations.js";
import { Random } from "../../src/sandbox/random.js";

const HOUR = 3_600_000;
const hoursIn = (from, until, size) =>
  [...splitByBin({ from: Date.parse(from), until: Date.parse(until) }, size)].map(
    (bin) => (bin.until - bin.from) / HOUR,
  );

afterEach(() => vi.unstubAllEnvs());

describe("bins", () => {
  it("follow the local clock through daylight saving", () => {
    vi.stubEnv("TZ", "Europe/Amsterdam");
    expect(hoursIn("2026-03-27T23:00Z", "2026-03-30T22:00Z", "day")).toEqual([24, 23, 24]);
    expect(hoursIn("2026-10-23T22:00Z", "2026-10-26T23:00Z", "day")).toEqual([24, 25, 24]);
    expect(hoursIn("2026-10-24T22:00Z", "2026-10-25T23:00Z", "hour")).toEqual(Array(25).fill(1));
    // From a Sunday noon: the rest of that week, a week with the short day, and the next Monday.
    expect(hoursIn("2026-03-22T11:00Z", "2026-03-30T22:00Z", "week")).toEqual([12, 167, 24]);
  });

  it("start on the local hour where the zone is not a whole number of hours", () => {
    vi.stubEnv("TZ", "Asia/Kathmandu");
    expect(binAt(Date.parse("2026-03-02T08:00Z"), "hour").from).toBe(Date.parse("2026-03-02T07:15Z"));
  });
});

describe("durations", () => {
  const of = (values) => {
    const durations = new Durations();
    for (const value of values) durations.add(value);
    return durations;
  };

  it("have no figures when there are none, and exact ones when there are few", () => {
    expect([of([]).quantile(0.5), of([]).max]).toEqual([null, null]);
    const few = of([4001, 1001, 3001, 2001]);
    expect([few.quantile(0.5), few.quantile(0.85), few.max]).toEqual([2501, 3551, 4001]);
  });

  it.each([
    [50_000, 50],
    [500_000, 500],
    [5_000_000, 30_000],
  ])("round a long series of up to %i ms by at most %i ms", (longest, allowed) => {
    const random = new Random(1, "durations");
    const values = Array.from({ length: 2001 }, () => random.int(0, longest));
    const [many, sorted] = [of(values), values.toSorted((a, b) => a - b)];
    expect(Math.abs(many.quantile(0.5) - sorted[1000])).toBeLessThanOrEqual(allowed);
    expect(Math.abs(many.quantile(0.85) - sorted[1700])).toBeLessThanOrEqual(allowed);
    expect([many.count, many.max]).toEqual([2001, sorted[2000]]);
  });
});
