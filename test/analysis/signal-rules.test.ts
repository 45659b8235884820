import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS, RULES } from "../../src/analysis/rules/index.js";
import { crossing, play, STATES } from "./crossing.js";
import { at, check, fold, gap, group, mark, RED, spatem, spatems } from "./support.js";

const only = (rule) => (items, settings?) =>
  check(items, { rules: [rule], settingsOf: () => ({ limits: DEFAULT_LIMITS, rules: [rule], ...settings }) });
const status = (bits, until = 99) => ({ fields: (time) => (time < until ? { state: { status: bits } } : {}) });
const CYCLE_LANE = { type: { bikeLane: "0000" } };

describe("conflicting-greens", () => {
  const judge = only("conflicting-greens");

  test("counts episodes, and gives the pair and the longest overlap", () => {
    const [finding] = judge(play(["GGGGGGGGGG", "RGGRRGGGGR"]));
    expect(finding).toMatchObject({
      severity: "error",
      evidence: { count: 2, worstMs: 3000 },
      details: { pairs: [["01", "02"]] },
    });
    expect(finding.evidence.examples.map(({ time }) => time)).toEqual([at(1.01), at(5.01)]);
  });

  test.each([
    ["a permissive side", play(["GGGG", "gggg"])],
    ["amber beside green", play(["GGGG", "AAAA"])],
    ["a single SPATEM", play(["GGGG", "RGRR"])],
    ["standby", play(["GGGG", "GGGG"], status("0100"))],
    ["a map of another revision", play(["GGGG", "GGGG"], { fields: () => ({ state: { revision: 2 } }) })],
  ])("passes %s", (_, items) => {
    expect(judge(items)).toEqual([]);
  });

  test("is not excused by priority, but by an exempt pair", () => {
    const items = play(["GGGG", "GGGG"], status("0800"));
    expect(judge(items)).toHaveLength(1);
    expect(judge(items, { exemptPairs: [["02", "11:#1"]] })).toEqual([]);
    expect(judge(items, { exemptPairs: [["02", "12:01"]] })).toHaveLength(1);
  });

  test("takes no overlap from partial SPATEMs that follow each other", () => {
    const one = (time, id, state) => spatem(time, { state: { states: [group(id, state)] } });
    const green = "protected-Movement-Allowed";
    expect(judge([...play(["GG", "RR"]), one(2, 2, green), one(2.1, 2, green), one(2.2, 1, RED)])).toEqual([]);
  });
});

describe("state-order", () => {
  const judge = (row, options?) => only("state-order")(play([row, "R".repeat(row.length)], { step: 0.5, ...options }));

  test.each([
    ["GGRR", "green to red with no amber once, in group 01"],
    ["AAGG", "amber to green"],
    ["RR     AA", "red to amber"],
  ])("finds %j", (row, words) => {
    expect(judge(row)).toMatchObject([{ severity: "error", message: expect.stringContaining(words) }]);
  });

  test.each(["GGAARRGG", "GG   RR", "AA GG", "RR       AA", "GGUURR", "FFAARR", "GGggGG"])("passes %j", (row) => {
    expect(judge(row)).toEqual([]);
  });

  test("lets a cycle group, and a group of unknown kind, go from green to red", () => {
    expect(only("state-order")(play(["RRRR", "GGRR"], { map: crossing(CYCLE_LANE) }))).toEqual([]);
    expect(judge("GGRR", { map: null })).toEqual([]);
  });

  test("judges nothing across a clock step or a gap, nor in the 15 s after standby", () => {
    expect(judge("GGRR", { fields: (time) => ({ clock: time < 1 ? time : time - 2 }) })).toEqual([]);
    const [start, map, first, second] = play(["GR", "RR"]);
    expect(only("state-order")([start, map, first, gap(0.2, 0.8), second])).toEqual([]);
    expect(judge(`${"G".repeat(30)}RR`, status("0100", 2))).toEqual([]);
    expect(judge(`${"G".repeat(40)}RR`, status("0100", 2))).toHaveLength(1);
  });
});

describe("state-length", () => {
  const tenths = (...parts) => parts.map(([letter, seconds]) => letter.repeat(Math.round(seconds * 10))).join("");
  const cycle = ({ green = 4, amber = 3, red = 1 }) =>
    tenths(["R", 1], ["G", green], ["A", amber], ["R", red], ["G", 1]);
  const judge = (row, options?) => only("state-length")(play(["R".repeat(row.length), row], { step: 0.1, ...options }));

  test.each([
    [{ amber: 2.6 }, "1 amber too short by up to 300ms, in group 02"],
    [{ green: 3.5 }, "1 green too short by up to 400ms, in group 02"],
    [{ red: 0.5 }, "1 red too short by up to 400ms, in group 02"],
    [{ amber: 11 }, "1 amber too long by up to 900ms, in group 02"],
  ])("finds %j", (lengths, message) => {
    expect(judge(cycle(lengths))).toMatchObject([{ severity: "warning", message }]);
  });

  test("allows 0.2 s, and 2 s of amber for cyclists or with no MAPEM", () => {
    expect(judge(cycle({ green: 3.8, amber: 2.8, red: 0.8 }))).toEqual([]);
    expect(judge(cycle({ amber: 2 }), { map: crossing(CYCLE_LANE) })).toEqual([]);
    expect(judge(cycle({ amber: 2 }), { map: null })).toEqual([]);
  });

  test("leaves out trams, a state that was not seen whole, and one that may have been long enough", () => {
    expect(judge(cycle({ amber: 1 }), { map: crossing({ type: { trackedVehicle: "0000" } }) })).toEqual([]);
    expect(judge(tenths(["A", 1], ["R", 2], ["G", 1]))).toEqual([]);
    expect(only("state-length")(play(["G  A RR", "R  R RR"]))).toEqual([]);
  });

  test.each([
    ["fc41", 0],
    ["SG 052", 0],
    ["141", 1],
    ["53", 1],
  ])("gives a short amber of the group named %s %d findings", (movementName, count) => {
    const showing = (state) => ({ state: { states: [{ ...group(1, state), movementName }] } });
    const items = [..."GARR"].map((letter, index) => spatem(index / 2, showing(STATES[letter])));
    expect(only("state-length")(items)).toHaveLength(count);
  });

  test("takes permissive and protected green for one green", () => {
    expect(judge(tenths(["R", 1], ["g", 2], ["G", 2], ["A", 3]))).toEqual([]);
  });
});

describe("no-state", () => {
  const judge = (rows, options?) => only("no-state")(play(rows, options));
  const long = (letter) => letter.repeat(13);

  test("is one error when all groups are unavailable, and a warning for some", () => {
    expect(judge([long("U"), long("U")])).toMatchObject([
      { severity: "error", evidence: { count: 1, worstMs: 12_000 } },
    ]);
    expect(judge([long("R"), long("U")])).toMatchObject([{ severity: "warning", details: { groups: ["02"] } }]);
  });

  test("warns of a group of the MAPEM that is dark throughout", () => {
    expect(judge([long("R"), long("D")])).toMatchObject([{ message: "Dark throughout: group 02" }]);
    expect(judge(["R".repeat(18), "DUUUUUUUU".repeat(2)])).toMatchObject([{ message: "Dark throughout: group 02" }]);
    expect(judge([`${long("R")}R`, `${long("D")}R`])).toEqual([]);
    expect(judge([long("R"), long("D")], { map: null })).toEqual([]);
  });

  test("passes 10 s, a status that explains it, and an exempt group", () => {
    expect(judge(["U".repeat(11), "U".repeat(11)])).toEqual([]);
    expect(judge([long("U"), long("U")], status("0040"))).toEqual([]);
    expect(only("no-state")(play([long("R"), long("D")]), { exemptGroups: { "no-state": ["02"] } })).toEqual([]);
  });
});

describe("timing-order", () => {
  const judge = (timing, options?) => only("timing-order")(play(["R".repeat(20)], { timing, ...options }));
  const marks = (earliest, likely, latest) => ({
    minEndTime: mark(earliest),
    likelyTime: mark(likely),
    maxEndTime: mark(latest),
  });

  test.each([
    [marks(50, 45, 60), "minEndTime after likelyTime"],
    [marks(25, 60, 45), "likelyTime after maxEndTime"],
    [{ minEndTime: 36_000, maxEndTime: mark(45) }, "minEndTime after maxEndTime"],
  ])("is an error while %j lasts, and a warning for a moment", (wrong, words) => {
    expect(judge(() => wrong)).toMatchObject([{ severity: "error", message: expect.stringContaining(words) }]);
    expect(judge((time) => (time === 3 ? wrong : marks(25, 40, 60)))).toMatchObject([{ severity: "warning" }]);
  });

  test("passes a tenth, unknown marks, the top of the hour, and a passed mark that is left standing", () => {
    expect(judge(() => marks(40.1, 40, 40))).toEqual([]);
    expect(judge(() => ({ minEndTime: 36_001, likelyTime: mark(25), maxEndTime: 36_000 }))).toEqual([]);
    expect(judge(() => marks(29, 30, 31))).toEqual([]);
    expect(judge((time) => marks(time, 3, 60))).toEqual([]);
  });

  test("finds a latest end that is always just past", () => {
    expect(judge((time) => marks(50, 50, time - 0.2))).toMatchObject([{ severity: "error" }]);
  });

  const events = (...ends) => ({
    signalGroup: 1,
    "state-time-speed": ends.map((minEndTime) => ({ eventState: RED, timing: { minEndTime } })),
  });
  const listing = (...states) => only("timing-order")(spatems(0, 9, { state: { states } }));

  test.each([
    ["a group twice", [group(1, RED), group(1, STATES.G)]],
    ["events out of order", [events(mark(20), mark(40), mark(29))]],
    ["a group with number 0", [group(0, RED)]],
    ["group 255 without green", [group(255, RED)]],
  ])("warns of %s in each SPATEM", (words, states) => {
    expect(listing(...states)).toMatchObject([
      { severity: "warning", message: expect.stringContaining(words), evidence: { count: 10 } },
    ]);
  });

  test("passes events that run across the hour or have no known end, and a green group 255", () => {
    expect(listing(events(mark(20), mark(40), 36_001, mark(90), 36_000), group(255, STATES.g))).toEqual([]);
  });

  test("warns when the marks cannot be judged for lack of a time stamp", () => {
    expect(judge(() => marks(25, 40, 60), { fields: () => ({ state: { timeStamp: undefined } }) })).toMatchObject([
      { severity: "warning", evidence: { count: 20 } },
    ]);
  });
});

describe("long-wait", () => {
  const waiting = (confidence, extra = {}) =>
    only("long-wait")(
      Array.from({ length: 50 }, (_, index) => {
        const timing = (value) => ({ minEndTime: 36_001, confidence: value });
        const states = [group(1, RED, timing(confidence(index * 5)), extra), group(2, RED, timing(1))];
        return spatem(index * 5, { state: { states } });
      }),
    );

  test("counts from the first demand", () => {
    expect(waiting((time) => (time < 20 ? 1 : time < 100 ? 3 : 6))).toMatchObject([
      { severity: "warning", evidence: { first: at(20.01), worstMs: 225_000 }, details: { groups: ["01"] } },
    ]);
  });

  test("does not count pre-emption, as for a train", () => {
    const states = [3, 1].map((confidence, index) => group(index + 1, RED, { minEndTime: 36_001, confidence }));
    const judge = (status) => only("long-wait")(spatems(0, 215, { state: { states, status } }));
    expect([judge("0200").length, judge("1200").length]).toEqual([1, 0]);
  });

  test("passes no demand, demand that drops, a stated reason, and a confidence that is no stage", () => {
    const regional = [{ regionId: 3, regExtValue: { stateChangeReason: "bridgeOpen" } }];
    expect(waiting(() => 1)).toEqual([]);
    expect(waiting((time) => (time === 100 ? 1 : 3))).toEqual([]);
    expect(waiting(() => 3, { regional })).toEqual([]);
    expect(waiting((time) => (time < 240 ? 3 : 8))).toEqual([]);
  });
});

describe("a finding", () => {
  const flapping = play(["GGRRGGRRGGRRGGRRGGRRGGRRGGRR", "R".repeat(28)]);

  test("keeps five examples of many, and with scenes the phases around each", () => {
    const [{ evidence }] = check(flapping, { rules: ["state-order"], keepsScenes: true });
    expect([evidence.count, evidence.examples.length]).toEqual([7, 5]);
    expect(evidence.examples[0].scene.groups[0].phases.slice(0, 2)).toMatchObject([
      { from: at(0.01), until: at(2.01) },
      { state: RED, from: at(2.01) },
    ]);
  });

  test("stays open for five minutes, and is then forgotten by a screen", () => {
    const openAt = (seconds, options?) => {
      const analysis = fold([...flapping, ...spatems(28, seconds)], { rules: ["state-order"], ...options });
      return analysis.findings(analysis.tlcs.get("A")).map(({ isOpen }) => isOpen);
    };
    expect([openAt(320), openAt(330), openAt(330, { memoryMs: 300_000 })]).toEqual([[true], [false], []]);
  });

  test("does not come from a sound crossing under any rule", () => {
    const timing = () => ({ minEndTime: 36_001, likelyTime: 36_000 });
    const rows = ["GGGGGAAARRRRRRRRRR".repeat(3), "RRRRRRRRRGGGGGAAAR".repeat(3)];
    expect(check(play(rows, { timing }), { rules: RULES })).toEqual([]);
  });
});
