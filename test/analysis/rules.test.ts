import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/analysis/rules/index.js";
import {
  at,
  check,
  closed,
  connected,
  findingsOf,
  fold,
  GREEN,
  gap,
  group,
  lane,
  mapem,
  mark,
  RED,
  rulesOf,
  session,
  spatem,
  spatems,
  srem,
  ssem,
} from "./support.js";

const checkAll = check;
const steady = spatems(0, 20);

describe("latency", () => {
  const withSlow = (count) =>
    session(
      99,
      spatems(0, 99, (time) => (time < count ? { origin: at(time - 1.5) } : {})),
    );

  test("fires above one slow message in twenty, and says where the time goes", () => {
    expect(check(withSlow(5))).toEqual([]);
    expect(check(withSlow(6))).toMatchObject([
      {
        rule: "latency",
        severity: "error",
        evidence: { count: 6, worstMs: 1510 },
        details: { p95: 1510, toExchange: { p95: 1500 }, inExchange: { p95: 2 }, toUs: { p95: 8 } },
      },
    ]);
  });

  test.each([
    ["toUs", (time) => ({ received: at(time + 2) })],
    ["inExchange", (time) => ({ sent: at(time + 2), received: at(time + 2.01) })],
    [null, (time) => ({ origin: at(time - 2), published: null, sent: null })],
  ])("is only a warning when the slow leg is %s", (slowLeg, journey) => {
    expect(check(session(23, spatems(0, 20, journey)))).toMatchObject([
      { rule: "latency", severity: "warning", details: { slowLeg } },
    ]);
  });

  test.each([
    [1, 1, false],
    [2, 8, false],
    [2, 3, true],
    [3, 8, true],
  ])("with %d slow messages of %d is found: %s", (slow, all, isFound) => {
    const items = spatems(1, all, (time) => (time <= slow ? { origin: at(time - 1.5) } : {}));
    expect(rulesOf(session(all, items))).toEqual(isFound ? ["latency"] : []);
  });

  test("finds a slow TLC although our own clock is behind", () => {
    const items = spatems(2, 20, (time) => ({ origin: at(time - 1.5), received: at(time - 1) }));
    expect(check(session(20, items))).toMatchObject([
      { severity: "error", message: expect.stringContaining("TLC to the exchange: 95th percentile 1.5s") },
    ]);
  });

  test("follows the limit, and fades with a half-life", () => {
    expect(check(withSlow(50), { limits: { ...DEFAULT_LIMITS, latency: 2000 } })).toEqual([]);
    expect(check(withSlow(20), { latencyHalfLife: 10_000 })).toEqual([]);
  });

  test("leaves out what brokers send, and a MAPEM that came with no envelope", () => {
    const old = { origin: at(-3600), published: null, sent: null, publisher: null };
    const cancelled = srem(1, { type: "priorityCancellation", origin: at(-9) });
    expect(check(session(3, spatems(0, 3), mapem(1, {}, old), cancelled))).toEqual([]);
  });
});

describe("clock", () => {
  test.each([4, -4, 1800])("finds a clock that is %d s off", (offset) => {
    const items = session(
      20,
      spatems(0, 20, (time) => ({ clock: time + offset })),
    );
    expect(check(items)).toMatchObject([{ rule: "clock", evidence: { count: 21, worstMs: offset * 1000 } }]);
  });

  test("accepts the limit itself, a message with no time, and an old one that is resent", () => {
    expect(
      check(
        session(
          20,
          spatems(0, 20, (time) => ({ clock: time + 3 })),
        ),
      ),
    ).toEqual([]);
    expect(check(session(20, spatems(0, 20, { state: { moy: undefined } })))).toEqual([]);
    expect(check(session(20, steady, spatem(5, { clock: -900, publisher: "" })))).toEqual([]);
  });
});

describe("undecodable", () => {
  test("is an error for the TLC's own messages, which still show that it is alive", () => {
    expect(check(session(20, spatems(0, 20, { cut: true })))).toMatchObject([
      { rule: "undecodable", severity: "error", evidence: { count: 21 }, details: { types: ["SPATEM"] } },
    ]);
  });

  test("is a warning for those of brokers", () => {
    expect(check(session(20, steady, srem(3, { cut: true })))).toMatchObject([{ severity: "warning" }]);
  });

  test("is the only finding when the damaged message may have been the map or the answer", () => {
    expect(rulesOf([connected(0), mapem(0, {}, { cut: true }), ...steady, closed(21)])).toEqual(["undecodable"]);
    expect(rulesOf(session(20, steady, srem(3), ssem(3.5, { cut: true })))).toEqual(["undecodable"]);
  });
});

describe("the map", () => {
  const revised = (from) => spatems(0, 40, (time) => ({ state: { revision: time < from ? 1 : 2 } }));

  test("is missing for certain only if we saw the session start", () => {
    expect(check([connected(0), ...steady])).toMatchObject([{ rule: "map-missing", severity: "error" }]);
    expect(check(steady)).toMatchObject([{ rule: "map-missing", severity: "warning" }]);
  });

  test("is awaited for 10 s while the run goes on, and is missed beside a single SPATEM", () => {
    const during = (seconds) => {
      const analysis = fold([connected(0), ...spatems(0, seconds)]);
      return analysis.findings(analysis.tlcs.get("A")).length;
    };
    expect([during(9), during(11)]).toEqual([0, 1]);
    expect(rulesOf([connected(0), spatem(0), closed(5)])).toEqual(["map-missing"]);
    expect(rulesOf([connected(0), spatem(0), closed(0.5)])).toEqual([]);
  });

  test("may change while our connection is down", () => {
    const after = [gap(10.5, 70), connected(70), spatem(70, { state: { revision: 2 } }), mapem(70.3, { revision: 2 })];
    const rest = spatems(71, 75, { state: { revision: 2 } });
    expect(check([connected(0), mapem(0), ...revised(10).slice(0, 11), ...after, ...rest])).toEqual([]);
  });

  test("must have the SPATEM's revision, groups and intersection", () => {
    const mismatch = (state) => check(session(3, spatems(0, 3, { state })))[0].details;
    expect(mismatch({ revision: 0 })).toMatchObject({ spatemRevision: 0, mapemRevision: 1 });
    expect(mismatch({ states: [group(2, RED, { minEndTime: 36_000 })] })).toMatchObject({ missingGroups: ["02"] });
    expect(mismatch({ id: { region: 7, id: 12 } })).toMatchObject({ intersection: "7/12", mapemRevision: undefined });
  });

  test("may follow a new revision within seconds", () => {
    expect(check(session(40, revised(10), mapem(13, { revision: 2 }, {})))).toEqual([]);
    expect(check(session(40, revised(39)))).toEqual([]);
    expect(rulesOf(session(40, revised(10), mapem(30, { revision: 2 }, {})))).toEqual(["map-mismatch"]);
  });

  test("may come in parts, and may leave out the region", () => {
    const states = [1, 2].map((id) => group(id, RED, { minEndTime: 36_000 }));
    const part = (index) => mapem(0, { id: { id: 11 }, laneSet: [lane(index, index)] }, undefined, 20 + index);
    const both = spatems(0, 20, { state: { states } });
    expect(mismatches([connected(0), part(1), part(2), ...both])).toEqual([]);
    expect(mismatches([connected(0), part(1), ...both])).toEqual([]);
  });

  const mismatches = (items) => check(items, { rules: ["map-mismatch"] });
  const twoGroups = (seconds) => mapem(seconds, { laneSet: [lane(1, 1), lane(2, 2)] }, {});
  const showing = (second) => ({ state: { states: [group(1, RED), group(2, second)] } });

  test("is replaced by the next, not joined with it", () => {
    const items = [connected(0), twoGroups(0), ...spatems(0, 4, showing(RED)), mapem(5, {}, {})];
    expect(mismatches([...items, ...spatems(5, 20, showing(RED))])).toMatchObject([
      { severity: "error", details: { missingGroups: ["02"] } },
    ]);
  });

  test("that lacks only a dark group gets no error for a changeover", () => {
    const judged = (mapAt) => {
      const sent = spatems(0, 40, (time) => ({ state: { ...showing("dark").state, revision: time < 20 ? 1 : 2 } }));
      return mismatches(session(40, sent, mapem(mapAt, { revision: 2 }, {})))[0].severity;
    };
    expect([judged(22), judged(35)]).toEqual(["warning", "error"]);
  });

  test("may drop a group a moment before the SPATEMs do", () => {
    const items = [connected(0), twoGroups(0), ...spatems(0, 4, showing(RED)), mapem(5, {}, {})];
    expect(mismatches([...items, ...spatems(5, 7, showing(RED)), ...spatems(8, 30)])).toEqual([]);
  });

  test("must have a group that only every other SPATEM holds", () => {
    const inTurn = Array.from({ length: 12 }, (_, turn) =>
      spatem(turn * 4, { state: { states: [group(1 + (turn % 2), RED)] } }),
    );
    expect(mismatches(session(44, inTurn))).toMatchObject([
      { severity: "error", evidence: { count: 6 }, details: { missingGroups: ["02"] } },
    ]);
  });

  test.each(["dark", "caution-Conflicting-Traffic"])("that lacks only a %s group gets a warning", (state) => {
    expect(mismatches(session(3, spatems(0, 3, showing(state))))).toMatchObject([{ severity: "warning" }]);
  });

  test("gets a warning for a group that no SPATEM has, but may be covered by SPATEMs in turn", () => {
    expect(mismatches([connected(0), twoGroups(0), ...spatems(0, 14)])).toMatchObject([
      { severity: "warning", details: { unsentGroups: ["#2"] } },
    ]);
    expect(mismatches([connected(0), twoGroups(0), ...spatems(0, 9)])).toEqual([]);
    const inTurn = spatems(0, 30, (time) => ({ state: { states: [group(1 + (time % 2), RED)] } }));
    expect(mismatches([connected(0), twoGroups(0), ...inTurn])).toEqual([]);
  });

  test("gets a warning for an enabled lane that it lacks or that is not revocable", () => {
    expect(mismatches(session(3, spatems(0, 3, { state: { enabledLanes: [1, 9] } })))).toMatchObject([
      { severity: "warning", details: { wrongLanes: [1, 9] } },
    ]);
  });
});

test.each([
  ["2000", ["failureFlash"]],
  ["00c0", ["failureMode", "off"]],
  ["0100", undefined],
  ["9800", undefined],
])("controller-fault reads the status %s as %j", (status, bits) => {
  expect(check(session(3, spatems(0, 3, { state: { status } })))[0]?.details.bits).toEqual(bits);
});

describe("no-prediction", () => {
  const showing = (state, timing) => ({ state: { states: [group(1, state, timing)] } });

  test("warns of a group whose marks are absent or unknown", () => {
    for (const timing of [undefined, { minEndTime: 36_001, maxEndTime: 36_001 }]) {
      expect(check(session(3, spatems(0, 3, showing(RED, timing))))).toMatchObject([
        { rule: "no-prediction", severity: "warning", details: { groups: ["01"] } },
      ]);
    }
  });

  test("spares one that gives any, or that only flashes", () => {
    expect(check(session(3, spatems(0, 3, showing(RED, { minEndTime: 36_001, likelyTime: mark(9) }))))).toEqual([]);
    expect(check(session(3, spatem(0), spatems(1, 3, showing(RED))))).toEqual([]);
    expect(check(session(3, spatems(0, 3, showing("caution-Conflicting-Traffic"))))).toEqual([]);
  });

  const stage = (confidence, minEndTime = 36_001) => ({ minEndTime, confidence });
  const cycle = (red) => (time) =>
    time < 3
      ? showing("protected-clearance", { minEndTime: mark(3) })
      : time < 15
        ? showing(RED, red(time))
        : showing(GREEN);

  test("judges red by itself, whatever amber says", () => {
    expect(
      rulesOf(
        session(
          20,
          spatems(
            0,
            20,
            cycle(() => undefined),
          ),
        ),
      ),
    ).toEqual(["no-prediction"]);
    expect(
      rulesOf(
        session(
          20,
          spatems(
            0,
            20,
            cycle(() => stage(1)),
          ),
        ),
      ),
    ).toEqual(["no-prediction"]);
    const late = (time) => (time < 12 ? stage(3) : stage(15, mark(15)));
    expect(rulesOf(session(20, spatems(0, 20, cycle(late))))).toEqual([]);
  });

  test("finds timing that stops for ten reds, also if it comes back", () => {
    const judged = (letters) => {
      const red = (time) => showing(RED, letters[time >> 1] === "T" ? { minEndTime: mark(time + 1) } : undefined);
      const items = spatems(0, 2 * letters.length - 1, (time) => (time % 2 ? showing(GREEN) : red(time)));
      return check(items, { rules: ["no-prediction"] }).map(({ evidence, isOpen }) => [evidence.count, isOpen]);
    };
    expect(judged("T---------T---------")).toEqual([]);
    expect(judged("T----------")).toEqual([[10, true]]);
    expect(judged("T----------T")).toEqual([[10, false]]);
  });

  test("asks no timing of a red with no demand, nor of one that has not yet come near its green", () => {
    expect(rulesOf(session(99, spatems(0, 99, showing(RED, stage(1)))))).toEqual([]);
    expect(rulesOf(session(20, spatems(0, 20, showing(RED, stage(3)))))).toEqual([]);
    expect(rulesOf(session(40, spatems(0, 40, showing(RED, stage(3)))))).toEqual(["no-prediction"]);
  });
});

describe("broken-prediction", () => {
  // These groups go from green straight to red, which is for another rule.
  const check = (items) => checkAll(items, { rules: ["broken-prediction"] });
  const rulesOf = (items) => check(items).map(({ rule }) => rule);
  // The window spans the top of the hour, which is at 30.
  const window = { minEndTime: mark(25), likelyTime: mark(31), maxEndTime: mark(35) };
  const green = (end, { timing = () => window, next = group(1, RED, { minEndTime: 36_000 }), status = "0200" } = {}) =>
    spatems(0, 45, (time) => ({ state: { status, states: [time < end ? group(1, GREEN, timing(time)) : next] } }));

  test.each([25, 30, 36])("accepts an end first seen at %d", (end) => {
    expect(check(session(45, green(end)))).toEqual([]);
  });

  test.each([
    ["a latest end before the earliest", { minEndTime: mark(25), maxEndTime: mark(10) }, 30],
    ["a latest end before the likely", { minEndTime: mark(5), likelyTime: mark(30), maxEndTime: mark(10) }, 30],
    ["an earliest end after the likely", { minEndTime: mark(40), likelyTime: mark(30) }, 30],
    ["a latest end before the state began", { minEndTime: mark(-60), maxEndTime: mark(-50) }, 30],
  ])("takes %s for no promise", (_, stray, end) => {
    const timing = (time) => (time === 2 ? stray : window);
    expect(check(session(45, green(end, { timing })))).toEqual([]);
  });

  test("takes a stray 35999 for no promise, also in a red that began in the hour before", () => {
    const timing = (time) => ({ minEndTime: 36_001, maxEndTime: time === 200 ? 35_999 : 36_001 });
    expect(check(spatems(0, 210, (time) => ({ state: { states: [group(1, RED, timing(time))] } })))).toEqual([]);
  });

  test("keeps an earliest end that only a passed latest end contradicts", () => {
    const timing = (time) => ({ minEndTime: mark(40), maxEndTime: mark(time - 1) });
    expect(check(session(45, green(20, { timing })))).toMatchObject([{ details: { early: 1, late: 0 } }]);
  });

  test("gives what was announced and what happened", () => {
    expect(check(session(45, green(40)))[0].evidence.examples).toMatchObject([
      {
        time: at(39.01),
        announced: "green for at most 35s more (maxEndTime 50), said 39s earlier",
        happened: "still green 4s after that end",
      },
    ]);
  });

  test("allows for a controller that stamps ten messages with one whole second", () => {
    const timing = { minEndTime: mark(5), maxEndTime: mark(5) };
    const tenths = Array.from({ length: 80 }, (_, tenth) => tenth / 10);
    const coarse = (end) =>
      tenths.map((time) =>
        spatem(time, {
          clock: Math.floor(time),
          state: { states: [time < end ? group(1, GREEN, timing) : group(1, RED)] },
        }),
      );
    expect([4.9, 5.9, 3, 7].map((end) => check(session(8, coarse(end))).length)).toEqual([0, 0, 1, 1]);
  });

  test("allows for whole seconds from a controller that sends on change, but not if they are exact", () => {
    const sent = (time, shown) => spatem(time, { clock: Math.floor(time), state: { states: [shown] } });
    const before = group(1, GREEN, { minEndTime: mark(5.9) });
    const judged = (...times) => check(times.map((time, at) => sent(time, at < 2 ? before : group(1, RED)))).length;
    expect([judged(0.2, 3.5, 5.9), judged(0.2, 3.5, 4.1), judged(0, 3, 5)]).toEqual([0, 1, 1]);
  });

  test.each([
    [20, -5000, { early: 1, late: 0 }],
    [40, 4000, { early: 0, late: 1 }],
    [99, 10_000, { early: 0, late: 1 }],
  ])("finds an end at %d", (end, worst, details) => {
    expect(check(session(45, green(end)))).toMatchObject([
      { rule: "broken-prediction", evidence: { worstMs: worst }, details },
    ]);
  });

  test("holds a group to a promise that it took back", () => {
    const timing = (time) => (time < 15 ? window : { minEndTime: mark(20) });
    expect(rulesOf(session(45, green(20, { timing })))).toEqual(["broken-prediction"]);
  });

  test("excuses priority, a stated reason and going dark", () => {
    const regional = [{ regionId: 3, regExtValue: { stateChangeReason: "emergencyVehiclePriority" } }];
    expect(check(session(45, green(20, { status: "1200" })))).toEqual([]);
    expect(check(session(45, green(20, { next: group(1, RED, undefined, { regional }) })))).toEqual([]);
    expect(check(session(45, green(20, { next: group(1, "dark") })))).toEqual([]);
  });

  test("does not read a mark that passed long ago as the next hour's", () => {
    const resting = (time) => ({ state: { states: [group(1, time < 3000 ? RED : GREEN, { minEndTime: mark(2) })] } });
    expect(check(session(3001, spatems(0, 3001, resting)))).toEqual([]);
  });

  test("holds a group to a far mark that it was seen to set", () => {
    const far = { minEndTime: mark(1500) };
    const early = [{ rule: "broken-prediction", evidence: { worstMs: -1_480_000 } }];
    expect(check(session(45, green(20, { timing: (time) => (time < 5 ? window : far) })))).toMatchObject(early);
    const cycle = (time) => ({ state: { states: [time >= 5 && time < 20 ? group(1, GREEN, far) : group(1, RED)] } });
    expect(check(session(45, spatems(0, 45, cycle)))).toMatchObject(early);
  });

  test("judges messages that name no minute, across minutes", () => {
    const judged = (end) => {
      const states = (time) => [time < end ? group(1, GREEN, window) : group(1, RED, { minEndTime: 36_001 })];
      const tenths = Array.from({ length: 450 }, (_, tenth) => tenth / 10);
      return rulesOf(
        session(
          45,
          tenths.map((time) => spatem(time, { state: { moy: undefined, states: states(time) } })),
        ),
      );
    };
    expect([judged(20), judged(33)]).toEqual([["broken-prediction"], []]);
  });

  test("does not take two greens around a hole for one", () => {
    const next = { state: { states: [group(1, GREEN, { minEndTime: mark(50) })] } };
    expect(check(session(45, green(99).slice(0, 32), spatems(40, 45, next)))).toEqual([]);
  });

  test("is not fooled by a message that was overtaken", () => {
    const overtaken = spatem(26.1, { clock: 25.9, state: { states: [group(1, GREEN, window)] } });
    expect(check(session(45, green(26, { next: group(1, RED, { minEndTime: mark(60) }) }), overtaken))).toEqual([]);
  });

  test("measures how far off likelyTime was", () => {
    expect(fold(green(34)).tlcs.get("A").likelyErrors.spread().median).toBe(3000);
    const amber = (time) => ({ state: { states: [group(1, time < 31 ? "protected-clearance" : RED, window)] } });
    expect(
      fold(spatems(28, 33, amber))
        .tlcs.get("A")
        .likelyErrors.spread(),
    ).toBeUndefined();
  });
});

describe("unanswered-request", () => {
  const update = { type: "priorityRequestUpdate", sequence: 2 };

  test.each([
    ["no answer", [srem(3)], "error", 17_090],
    ["a late answer", [srem(3), ssem(5.5)], "warning", 2500],
    ["an answer to another vehicle", [srem(3), ssem(3.2, { vehicle: 78 })], "error", 17_090],
    ["a vehicle that gave up", [srem(3), srem(9, { type: "priorityCancellation" })], "error", 6000],
  ])("finds %s", (_, messages, severity, worstMs) => {
    expect(check(session(20, steady, messages))).toMatchObject([
      { rule: "unanswered-request", severity, evidence: { count: 1, worstMs } },
    ]);
  });

  test.each([
    ["an update that is not echoed", [srem(3), ssem(3.2), srem(10, update)]],
    ["an update of a request from before our watch", [srem(3, update)]],
    ["a car", [srem(3, { role: "basicVehicle" })]],
    ["a request of the reserved type", [srem(3, { type: "priorityRequestTypeReserved" })]],
    ["a rejection", [srem(3), ssem(5, { status: "rejected" })]],
    ["a request cancelled in time", [srem(3), srem(4, { type: "priorityCancellation" })]],
    ["a repeat of an answered request", [srem(3), ssem(3.2), srem(4)]],
    ["an answer that names only the approach", [srem(3), ssem(3.2, { vehicle: null })]],
    ["a request to another intersection", [srem(3, { id: { region: 7, id: 99 } })]],
    ["a request just before the end", [srem(19)]],
  ])("accepts %s", (_, messages) => {
    expect(check(session(20, steady, messages))).toEqual([]);
  });

  test("does not count the time in which nothing reached us, while the run goes on", () => {
    const analysis = fold([connected(0), mapem(0), ...spatems(0, 3), srem(3)]);
    const found = () => analysis.findings(analysis.tlcs.get("A"), at(9)).map(({ rule }) => rule);
    analysis.add(spatem(4, { received: at(9) }));
    expect(found()).not.toContain("unanswered-request");
    analysis.add(spatem(6, { received: at(9) }));
    expect(found()).toContain("unanswered-request");
  });

  test("reports answer times and the share granted, by request", () => {
    const other = { vehicle: 78, status: "rejected" };
    const items = [srem(1), ssem(1.05, { status: "processing" }), ssem(2), ssem(3), srem(4, other), ssem(4.4, other)];
    expect(fold(items).tlcs.get("A").requests.summary()).toMatchObject({
      count: 2,
      answered: 2,
      grantedShare: 0.5,
      answerMs: { median: 50, max: 400 },
    });
  });

  test("keeps a bounded number open, and still counts those it lets go", () => {
    const flood = Array.from({ length: 500 }, (_, vehicle) => srem(vehicle / 10, { vehicle }));
    const analysis = fold([connected(0), ...flood, closed(60)], { rules: ["unanswered-request"] });
    expect(analysis.tlcs.get("A").requests.current(at(50))).toHaveLength(100);
    expect(findingsOf(analysis)[0].evidence.count).toBe(500);
  });
});
