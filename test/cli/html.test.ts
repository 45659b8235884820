import { afterEach, expect, test, vi } from "vitest";
import { TimeAxis } from "../../src/cli/html/axis.js";
import { pageFrame } from "../../src/cli/html/frame.js";

afterEach(() => vi.unstubAllEnvs());

/** The night in which Dutch clocks go forward. */
const period = { from: Date.parse("2026-03-28T11:00Z"), until: Date.parse("2026-03-29T22:00Z") };

test("a time axis has its ticks at round local times, on both sides of a change of daylight saving", () => {
  vi.stubEnv("TZ", "Europe/Amsterdam");
  const axis = new TimeAxis(period);
  const { text } = axis.draw({ title: "", height: 10, labels: [], shapes: "" });
  const ticks = [...text.matchAll(/<text x="([\d.]+)%"[^>]*>([^<]*)/g)];
  expect(ticks.map(([, , label]) => label)).toEqual(["12:00", "18:00", "03-29", "06:00", "12:00", "18:00", "03-30"]);
  expect(Number(ticks[3][1])).toBe(axis.x(Date.parse("2026-03-29T04:00Z")) / 10);
});

test.each([
  ["Europe/Amsterdam", "2026-03-28 12:00:00 to 2026-03-30 00:00:00 (Europe/Amsterdam, UTC+01:00, then UTC+02:00)"],
  ["UTC", "2026-03-28 11:00:00 to 2026-03-29 22:00:00 (UTC)"],
])("a page names its time zone: %s", (zone, words) => {
  vi.stubEnv("TZ", zone);
  expect(pageFrame({ title: "", subject: "", period, body: "", command: "" }).text).toContain(words);
});
