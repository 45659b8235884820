import fc from "fast-check";
import { expect, test } from "vitest";
import { Histogram } from "../../src/analysis/histogram.js";
import { Activity } from "../../src/analysis/timeline/activity.js";
import { at, fold, GREEN, group, lane, mapem, mark, spatem } from "./support.js";

test("a histogram's quantiles are never below the truth, and at most 1/32 above", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(2 ** 31 - 1), { minLength: 1 }), (values) => {
      const histogram = new Histogram();
      for (const value of values) histogram.add(value);
      const truth = values.toSorted((a, b) => a - b)[Math.ceil(values.length * 0.95) - 1];
      expect(histogram.spread().p95).toBeGreaterThanOrEqual(truth);
      expect(histogram.spread().p95).toBeLessThanOrEqual(truth * (1 + 1 / 32));
    }),
  );
});

test("activity loses no message as its slots widen, and forgets old seconds", () => {
  const activity = new Activity();
  for (let second = 0; second < 10_000; second++) activity.add(at(second), second);
  const slots = [...activity.slots.values()];
  expect(slots.length).toBeLessThanOrEqual(90);
  expect(slots.reduce((sum, { messages }) => sum + messages, 0)).toBe(10_000);
  expect(slots.at(-1).latencyMax).toBe(9999);
  expect(activity.perSecond(at(10_002), 4)).toEqual([1, 1, 0, 0]);
});

test("a countdown runs across the hour by the controller's clock, mark by mark, until it is stale", () => {
  const timing = { minEndTime: 36_001, likelyTime: mark(34), maxEndTime: 36_000 };
  const message = spatem(500, { clock: 28, state: { states: [group(1, GREEN, timing)] } });
  const [intersection] = fold([message]).tlcs.get("A").intersections;
  const countdown = (later) => intersection.countdown(intersection.groups.get(1), message.received + later);
  expect(countdown(1500)).toEqual({ earliest: "unknown", likely: 4500, latest: "overAnHour" });
  expect([countdown(10_500) === "stale", countdown(10_501)]).toEqual([false, "stale"]);
});

test("lanes are traced from offsets, from coordinates and from other lanes", () => {
  const north = (lat) => ({ delta: { "node-LatLon": { lat, lon: 45_000_000 } } });
  const computed = { referenceLaneId: 1, offsetXaxis: { small: 0 }, offsetYaxis: { small: 300 }, rotateXY: 7200 };
  const laneSet = [
    lane(1, 1),
    lane(2, 1, { nodes: [north(520_000_000), north(520_009_000)] }),
    lane(3, 1, { computed }),
  ];
  const [{ lanes }] = fold([mapem(0, { laneSet })]).tlcs.get("A").map.intersections;
  const traces = [...lanes.values()].map(({ points }) => points.flat().map(Math.round).join(" "));
  expect(traces).toEqual(["10 2 40 2", "0 0 0 100", "10 5 10 -25"]);
});

test("an earliest end that was left standing has passed, and is not in the next hour", () => {
  const message = spatem(900, { state: { states: [group(1, GREEN, { minEndTime: mark(0), likelyTime: mark(912) })] } });
  const [intersection] = fold([message]).tlcs.get("A").intersections;
  expect(intersection.countdown(intersection.groups.get(1), message.received)).toMatchObject({ earliest: -900_000 });
});
