import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Pace } from "../../src/cli/source/pace.js";
import { recordOf } from "../records/support.js";

const START = Date.UTC(2026, 2, 2);

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Plays records at these seconds. `after` lets our own clock run, and tells which have been handed over. */
function playing(speed, seconds) {
  const pace = new Pace(speed);
  const stop = new AbortController();
  const seen = [];
  async function* batches() {
    yield seconds.map((second) => recordOf(Buffer.of(0), { received: START + second * 1000 }));
  }
  const done = (async () => {
    for await (const batch of pace.play(batches(), stop.signal)) seen.push(...batch);
  })();
  const after = async (ms) => {
    await vi.advanceTimersByTimeAsync(ms);
    return seen.map(({ received }) => (received - START) / 1000);
  };
  return { pace, stop, done, after };
}

test("records come when they are due, and the time runs on between them", async () => {
  const { pace, after } = playing(2, [0, 1, 10, 11]);
  expect(await after(2000)).toEqual([0, 1]);
  expect(pace.now).toBe(START + 4000);
  pace.setSpeed(10);
  expect(await after(650)).toEqual([0, 1, 10]);
});

test("a pause holds the time for as long as it lasts, and nothing is rushed after it", async () => {
  const { pace, after } = playing(1, [0, 1, 2, 3]);
  await after(1500);
  pace.setPaused(true);
  expect(await after(120_000)).toEqual([0, 1]);
  expect(pace.now).toBe(START + 1500);
  pace.setPaused(false);
  expect(await after(600)).toEqual([0, 1, 2]);
});

test("steps go by time or by record, also when they are typed quickly", async () => {
  const { pace, after } = playing(1, [0, 0.5, 1.5, 8, 9, 20, 21]);
  await after(0);
  pace.step(1000);
  pace.step(1000);
  pace.setSpeed(2);
  expect(await after(5000)).toEqual([0, 0.5, 1.5]);
  expect(pace.now).toBe(START + 2000);
  pace.stepToRecord();
  pace.stepToRecord();
  expect(await after(5000)).toEqual([0, 0.5, 1.5, 8, 9]);
  expect(pace.now).toBe(START + 9000);
});

test("a long hole takes half a minute, and a file that starts earlier plays on", async () => {
  const { after } = playing(1, [1000, 5000, 0, 1, 2]);
  expect(await after(31_500)).toEqual([1000, 5000, 0, 1]);
});

test("it stops while paused", async () => {
  const { pace, stop, done, after } = playing(1, [0, 5]);
  await after(0);
  pace.setPaused(true);
  await after(10);
  stop.abort();
  await done;
  expect(await after(0)).toEqual([0]);
});
