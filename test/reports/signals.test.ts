import { describe, expect, it } from "vitest";
import { at, closed, connected, gap, group, mark, RED, session, spatem } from "../analysis/support.js";
import { following, rowsFor } from "./support.js";

const first = (name, records, options) =>
  rowsFor(name, session(records.length, records), { isGroup: (each) => each === "01", ...options });
const signals = (records, options) => first("signals", records, options);

describe("the signals report", () => {
  it("measures whole states, and cycles from one end of amber to the next", () => {
    expect(signals(following("G7 A3 R20 G10 A3 R30 g8 G12 A3 R40 G30 A3 R5"))).toMatchObject([
      {
        ...{ tlc: "A", intersection: "7/11", signalGroup: 1, group: "01", kind: "motor" },
        ...{ greens: 3, greenMedianMs: 20_000, greenP85Ms: 27_000, redMedianMs: 30_000 },
        ...{ cycles: 3, cycleMedianMs: 53_000, greenShare: 60 / 159 },
        ...{ waits: null, waitMedianMs: null, waitMaxMs: null },
      },
    ]);
  });

  it("lists whole states only", () => {
    const states = signals(following("G7 A3 R20 G10"), { states: true });
    expect(states.map(({ colour, from, durationMs }) => [colour, from, durationMs])).toEqual([
      ["amber", at(7.01), 3000],
      ["red", at(10.01), 20_000],
    ]);
  });

  it("has cycles without amber, and with amber sent as unavailable", () => {
    expect(signals(following("G5 R20 G10 R5"))).toMatchObject([{ cycleMedianMs: 30_000 }]);
    expect(signals(following("G5 U3 R20 G10 U3 R5"))).toMatchObject([{ greens: 1, cycleMedianMs: 33_000 }]);
    expect(signals(following("G5 R20 G10 U60 R5"))).toMatchObject([{ cycles: 0, unavailableMs: 60_000 }]);
  });

  it("leaves out a green across our gap, and one in failure mode", () => {
    const records = following("R5 G10 A3 R5");
    const broken = [connected(0), ...records.slice(0, 8), gap(7.5, 10), ...records.slice(10), closed(23)];
    expect(rowsFor("signals", broken)[0]).toMatchObject({ greens: 0, greenMedianMs: null, greenShare: null });
    expect(signals(following("R5 G10 A3 R5", { status: () => "0080" }))).toMatchObject([
      { greens: null, suspendedMs: 22_000 },
    ]);
  });

  it("leaves out the states on both sides of a time in which all groups were unavailable", () => {
    const blank = { state: { states: [group(1, "unavailable"), group(2, "unavailable")] } };
    const records = following("R5 G30 A3 R5").map((record, second) =>
      second >= 10 && second < 20 ? spatem(second, blank) : record,
    );
    expect(signals(records)).toMatchObject([{ greens: 0 }]);
  });

  describe("with demand", () => {
    const staged = (plan, confidenceAt) =>
      following(plan, {
        timing: (second, { state }) =>
          state === RED ? { minEndTime: 36_001, confidence: confidenceAt(second) } : undefined,
      });

    it("counts a wait from the last start of demand to green, through red-amber", () => {
      // Demand comes at 10, drops at 15, is back at 20, and stands from the start of the second red at 50.
      const confidence = (second) => (second < 10 || (second >= 15 && second < 20) ? 1 : 6);
      expect(signals(staged("G5 R35 G10 R29 P1 G5", confidence))).toMatchObject([
        { waits: 2, waitMedianMs: 25_000, waitMaxMs: 30_000 },
      ]);
    });

    it("counts a wait in the first red only if we saw its demand begin", () => {
      const waits = (demandAt) => signals(staged("R20 G5 R5", (second) => (second >= demandAt && second < 20 ? 3 : 1)));
      expect(waits(5)).toMatchObject([{ waits: 1, waitMaxMs: 15_000, redMedianMs: null }]);
      expect(waits(0)).toMatchObject([{ waits: 0, unfinishedWaitMs: 19_000 }]);
    });

    it("counts no wait in a red that nobody asked to end", () => {
      expect(signals(staged("G5 R20 G5 R5", (second) => (second < 30 ? 1 : 3)))).toMatchObject([
        { waits: 0, waitMedianMs: null, unfinishedWaitMs: 4000 },
      ]);
    });

    it("knows no waits where confidence is a probability", () => {
      expect(signals(staged("G5 R20 G5", (second) => (second < 15 ? 3 : 7)))).toMatchObject([{ waits: null }]);
    });
  });

  it("counts a state in the bin in which it began", () => {
    expect(signals(following("R20 G20 R20 G5 R5"), { by: "15m" })).toMatchObject([
      { until: at(30), greens: 1, greenMedianMs: 20_000 },
      { from: at(30), greens: 1, greenMedianMs: 5000 },
    ]);
  });
});

describe("the predictions report", () => {
  const reds = (timing, options = {}) =>
    first("predictions", following("G5 R40 G5 R12 G5", { timing, ...options })).filter(
      ({ colour }) => colour === "red",
    );
  const exact = (_, { until }) => ({ minEndTime: mark(until), likelyTime: mark(until) });

  it("compares the end with the prediction in force so many seconds before", () => {
    // It is 4 s late until 15 s before the end, 2 s early until 8 s before, and then right.
    const rows = reds((second, { until }) => {
      const left = until - second;
      return { minEndTime: mark(second), likelyTime: mark(until + (left > 15 ? 4 : left > 8 ? -2 : 0)) };
    });
    expect(rows).toMatchObject([
      { horizonS: 5, states: 2, predicted: 2, errorMedianMs: 0, within1s: 1, coverage: 1, noticeMedianMs: 8000 },
      { horizonS: 10, states: 2, errorMedianMs: 2000, within1s: 0, within3s: 1 },
      { horizonS: 20, states: 1, errorP95Ms: 4000, within3s: 0 },
      { horizonS: 30, states: 1, errorMedianMs: 4000 },
    ]);
  });

  it("gives no score to a controller that speaks only in the last 3 s", () => {
    const [row] = reds((second, phase) => (phase.until - second <= 3 ? exact(second, phase) : undefined));
    expect(row).toMatchObject({ states: 2, predicted: 0, errorMedianMs: null, within1s: null, coverage: 6 / 52 });
  });

  it("takes a window of a second for a prediction, and a wider one for none", () => {
    const within = (width) => reds((_, { until }) => ({ minEndTime: mark(until), maxEndTime: mark(until + width) }));
    expect(within(1)[0]).toMatchObject({ predicted: 2, errorMedianMs: 500, coverage: 1 });
    expect(within(600)[0]).toMatchObject({ predicted: 0, coverage: 0, windowMedianMs: 600_000 });
  });

  it("counts a state that priority disturbed apart", () => {
    const status = (second) => (second === 20 ? "0a00" : "0200");
    expect(reds(exact, { status })[0]).toMatchObject({ states: 1, released: 1 });
  });
});
