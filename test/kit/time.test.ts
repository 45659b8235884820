import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { formatDuration, parseDuration } from "../../src/kit/values/duration.js";
import { formatSize, parseSize } from "../../src/kit/values/numbers.js";
import { parseTime } from "../../src/kit/values/time.js";

describe("a moment, typed in Amsterdam", () => {
  beforeAll(() => void vi.stubEnv("TZ", "Europe/Amsterdam"));
  afterAll(() => void vi.unstubAllEnvs());
  // The Monday after the clocks went forward.
  const now = Date.parse("2026-03-30T10:00:00Z");

  it.each([
    ["2026-03-02T08:15:04.12Z", "2026-03-02T08:15:04.120Z"],
    ["2026-03-02T08:15:00-0230", "2026-03-02T10:45:00.000Z"],
    ["2026-03-02T08:15", "2026-03-02T07:15:00.000Z"],
    [" 2026-07-02 8:15 ", "2026-07-02T06:15:00.000Z"],
    ["2026-03-02", "2026-03-01T23:00:00.000Z"],
    ["25-03-2026", "2026-03-24T23:00:00.000Z"],
    ["03/25/2026 08:15 UTC", "2026-03-25T08:15:00.000Z"],
    ["3.3.2026", "2026-03-02T23:00:00.000Z"],
    ["Yesterday", "2026-03-28T23:00:00.000Z"],
    ["yesterday 14:00", "2026-03-29T12:00:00.000Z"],
    ["08:15", "2026-03-30T06:15:00.000Z"],
    ["2h ago", "2026-03-30T08:00:00.000Z"],
    ["2026-10-25T02:30+01:00", "2026-10-25T01:30:00.000Z"],
  ])("reads %s", (text, expected) => {
    expect(new Date(parseTime(text, now)).toISOString()).toBe(expected);
  });

  it.each([
    ["03-04-2026", /ambiguous: either number can be the day/],
    ["2026-10-25 02:30", /ambiguous: daylight saving repeats/],
    ["2026-03-29 02:30", /daylight saving skips/],
    ["2026-02-30", /does not exist on the calendar/],
    ["2026-03-02 25:00", /does not exist on the clock/],
    ["25-03-26", /not a date/],
    ["", /not a date/],
  ])("refuses %j", (text, reason) => {
    expect(() => parseTime(text, now)).toThrow(reason);
  });
});

describe("amounts", () => {
  it("reads and writes durations", () => {
    expect(["500ms", "30", "1.5m", "1h30m", "2 days"].map(parseDuration)).toEqual([
      500, 30_000, 90_000, 5_400_000, 172_800_000,
    ]);
    expect([250, 4200, 200_000, 187_200_000].map(formatDuration)).toEqual(["250ms", "4.2s", "3m 20s", "2d 4h"]);
    for (const text of ["0s", "-1s", "soon5", "1,5s", "3x", ""])
      expect(() => parseDuration(text)).toThrow(/not a duration/);
  });

  it("reads and writes sizes", () => {
    expect(["4096", "1k", "64MiB", "1.5 GB"].map(parseSize)).toEqual([4096, 1024, 2 ** 26, 1.5 * 2 ** 30]);
    expect([12, 1536, 2 ** 26].map(formatSize)).toEqual(["12 B", "1.5 KiB", "64 MiB"]);
    for (const text of ["0", "12 apples", "-1M"]) expect(() => parseSize(text)).toThrow(/not a size/);
  });
});
