import { describe, expect, test } from "vitest";
import {
  at,
  check,
  closed,
  connected,
  event,
  findingsOf,
  fold,
  gap,
  group,
  mapem,
  rulesOf,
  session,
  spatem,
  spatems,
  srem,
  statusesOf,
} from "./support.js";

const lost = (seconds) => event(seconds, "disconnected", { reason: "nothing was heard" });
const file = (seconds, tlcs = ["A"]) => event(seconds, "capture", { version: 1, tlcs });
const opening = [connected(0), mapem(0), ...spatems(0, 5)];

describe("silent", () => {
  test("gives when, how often and the longest", () => {
    expect(check(session(60, spatems(0, 5), spatems(20, 25), spatems(37, 60)))).toMatchObject([
      { rule: "silent", evidence: { first: at(5.01), last: at(37.01), count: 2, worstMs: 15_000 } },
    ]);
  });

  test("counts a silence that lasts to the end, but not one of just the limit", () => {
    expect(rulesOf(session(16, spatems(0, 5)))).toEqual(["silent"]);
    expect(rulesOf(session(20, spatems(0, 5), spatems(15, 20)))).toEqual([]);
  });

  test("is not ended by what brokers send, nor by a resent SPATEM", () => {
    const cancelled = srem(9, { type: "priorityCancellation" });
    expect(rulesOf(session(18, spatems(0, 5), cancelled, spatem(10, { publisher: "" })))).toEqual(["silent"]);
  });

  test("allows half a second on the limit", () => {
    const every = (seconds) =>
      session(
        3 * seconds,
        [0, 1, 2, 3].map((turn) => spatem(turn * seconds)),
      );
    expect([rulesOf(every(10.4)), rulesOf(every(10.6))]).toEqual([[], ["silent"]]);
  });

  test("finds a TLC with no SPATEM at all, but not in a watch shorter than the limit", () => {
    expect(check(session(11))).toMatchObject([{ rule: "silent", details: { neverHeard: true } }]);
    expect(statusesOf(fold(session(9)))).toEqual({ A: "unknown" });
  });

  test("finds a named TLC that never appears, unless the events show that it was not recorded", () => {
    expect(statusesOf(fold(session(20, spatems(0, 20))), ["A", "B"])).toEqual({ A: "ok", B: "unknown" });
    expect(statusesOf(fold([mapem(0), ...spatems(0, 20)]), ["A", "B"])).toEqual({ A: "ok", B: "error" });
    expect(check([mapem(0), ...spatems(0, 20), closed(21, { tlcs: ["A", "B"] })])).toMatchObject([{ tlc: "B" }]);
  });

  test("is open while it lasts, and closes with the next SPATEM", () => {
    const analysis = fold(opening);
    const tlc = analysis.tlcs.get("A");
    expect(analysis.findings(tlc, at(20))).toMatchObject([{ isOpen: true }]);
    analysis.add(spatem(21));
    expect(analysis.findings(tlc)).toMatchObject([{ rule: "silent", isOpen: false }]);
  });

  test("grows while nothing comes in", () => {
    const analysis = fold(opening);
    const tlc = analysis.tlcs.get("A");
    expect(analysis.findings(tlc, at(14))).toEqual([]);
    expect(analysis.findings(tlc, at(35.01))).toMatchObject([{ rule: "silent", evidence: { worstMs: 30_000 } }]);
  });
});

describe("a TLC is unknown", () => {
  test.each([
    [29, "unknown"],
    [31, "ok"],
  ])("when watched for %d s of a live minute: %s", (seconds, status) => {
    const analysis = fold([connected(0), mapem(0), ...spatems(0, seconds), lost(seconds + 5)]);
    analysis.liveRun = { from: at(0), until: at(60) };
    expect(statusesOf(analysis)).toEqual({ A: status });
  });

  test("with only a warning from a glimpse of a live run, but not with an error", () => {
    const glimpse = (state) => {
      const analysis = fold([connected(0), mapem(0), ...spatems(0, 3, { state }), lost(5)]);
      analysis.liveRun = { from: at(0), until: at(60) };
      return statusesOf(analysis).A;
    };
    expect([glimpse({ enabledLanes: [9] }), glimpse({ status: "2000" })]).toEqual(["unknown", "error"]);
  });

  test("when a short watch showed nothing but unavailable groups", () => {
    const out = { state: { states: [group(1, "unavailable")] } };
    expect(statusesOf(fold(session(8, spatems(0, 8, out))))).toEqual({ A: "unknown" });
    expect(statusesOf(fold(session(8, spatem(0), spatems(1, 8, out))))).toEqual({ A: "ok" });
  });

  test("when a capture has only a glimpse of it, or it was refused throughout", () => {
    expect(statusesOf(fold([connected(0), mapem(0), spatem(0), gap(0.1, 60)]))).toEqual({ A: "unknown" });
    expect(statusesOf(fold([lost(0), gap(0, 60)]))).toEqual({ A: "unknown" });
  });
});

describe("a TLC is not blamed for", () => {
  test("a gap, however late it was noticed", () => {
    const back = [gap(5.5, 90), connected(90), mapem(90), ...spatems(90, 95), closed(96)];
    expect(check([...opening, srem(5.2), lost(40), ...back])).toEqual([]);
  });

  test("a gap whose line is stamped with its start", () => {
    expect(check([...opening, { ...gap(5.5, 90), time: lost(5.5).time }, ...spatems(90, 95)])).toEqual([]);
  });

  test("what piled up while this program stood still", () => {
    const stall = event(5.5, "behind", { stalledMs: 15_000 });
    const analysis = fold([
      ...opening,
      stall,
      ...spatems(6, 20, { received: at(20.6) }),
      ...spatems(21, 25),
      closed(26),
    ]);
    expect([findingsOf(analysis), analysis.tlcs.get("A").watchedSpatems]).toEqual([[], 11]);
  });

  test("messages that its capture says were left out", () => {
    expect(check([event(0, "capture", { version: 1, types: ["SREM"] }), connected(0), srem(3), closed(30)])).toEqual(
      [],
    );
  });

  test("a lost connection whose gap the capture no longer holds", () => {
    expect(check([...opening, lost(40)])).toEqual([]);
  });

  test("the time outside our scope, or a payload that trails it", () => {
    const removed = event(6, "scope", { added: [], removed: ["A"] });
    const added = event(60, "scope", { added: ["A"], removed: [] });
    expect(check([...opening, removed, spatem(6.1), srem(6.2), added, ...spatems(60, 65), closed(66)])).toEqual([]);
  });

  test("what piled up while we were behind", () => {
    const backlog = spatems(6, 40, { received: at(41) });
    const analysis = fold([...opening, event(5.5, "behind"), ...backlog, ...spatems(41, 50), closed(51)]);
    expect(findingsOf(analysis)).toEqual([]);
    expect(analysis.tlcs.get("A").latency.summary().max).toBe(30);
    expect(check([...opening, event(5.5, "behind"), closed(60)])).toEqual([]);
  });

  test("a pause on the way to us that its sender never made", () => {
    const items = session(30, spatems(0, 5), spatems(6, 20, { received: at(20.5) }), spatems(21, 30));
    expect(rulesOf(items)).toEqual(["latency"]);
  });

  test("a line to us that is slower than the silence limit from the start", () => {
    const items = spatems(0, 20, (time) => ({ received: at(time + 12) }));
    expect(rulesOf(session(32, items))).toEqual(["latency"]);
    expect(rulesOf(session(32, spatems(12, 32)))).toEqual(["silent"]);
  });

  test("the MAPEM that a file from the middle of a session lacks", () => {
    expect(check([file(0), ...spatems(0, 30)])).toEqual([]);
  });

  test("the time between two recordings, or a map that changed in it", () => {
    expect(check([file(0, []), ...opening, file(900), ...spatems(900, 930, { state: { revision: 2 } })])).toEqual([]);
    expect(check([...opening, connected(900), ...spatems(900, 905)])).toEqual([]);
  });

  test("the time that another shard's file covers", () => {
    const other = { tlc: "B" };
    expect(check([file(0), ...spatems(0, 20), file(0, ["B"]), ...spatems(0, 60, other)])).toEqual([]);
    expect(rulesOf([...spatems(0, 20), ...spatems(0, 60, other)], { rules: ["silent"] })).toEqual([]);
  });
});

describe("a TLC still answers for", () => {
  test("a silence before our gap", () => {
    expect(check([...opening, lost(40), gap(30, 50)])).toMatchObject([{ evidence: { last: at(30) } }]);
  });

  test("a silence across two files of one recording", () => {
    const other = (from, until) => spatems(from, until, { tlc: "B" });
    const both = ["A", "B"];
    const items = [file(0, both), spatem(0), ...other(0, 7), file(7.5, both), ...other(8, 14), spatem(15)];
    expect(check(items)).toMatchObject([{ tlc: "A", rule: "silent" }]);
  });

  test("a silence after we caught up", () => {
    expect(rulesOf([...opening, event(5.5, "behind", { stalledMs: 3000 }), closed(30)])).toEqual(["silent"]);
    expect(rulesOf([...opening, event(5.5, "behind"), ...spatems(6, 8), closed(30)])).toEqual(["silent"]);
  });
});

describe("with no events, a hole", () => {
  const before = [mapem(0), ...spatems(0, 5)];

  test("is the silence of the only TLC", () => {
    expect(rulesOf([...before, ...spatems(30, 35)])).toEqual(["silent"]);
  });

  test("is ours if a resent MAPEM ends it, if it is very long, or if all TLCs share it", () => {
    expect(check([...before, mapem(30), ...spatems(30, 35)])).toEqual([]);
    expect(check([...before, ...spatems(3600, 3605)])).toEqual([]);
    expect(check([...before, spatem(5, { tlc: "B" }), ...spatems(30, 35)])).toEqual([]);
  });
});

test("a record with no TLC or no usable time is counted and left out", () => {
  const analysis = fold([spatem(0, { tlc: null }), spatem(1, { received: null }), spatem(2, { received: 9e15 })]);
  expect([analysis.skipped, analysis.tlcs.size]).toEqual([3, 0]);
});
