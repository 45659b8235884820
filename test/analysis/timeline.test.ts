import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Analysis } from "../../src/analysis/analysis.js";
import { Repeats } from "../../src/analysis/timeline/repeats.js";
import { ABSENT, Spat } from "../../src/analysis/timeline/spat.js";
import { readSpat } from "../../src/analysis/timeline/spat-reader.js";
import { Timeline } from "../../src/analysis/timeline/timeline.js";
import { verdictOn } from "../../src/cli/check/verdict.js";
import { decodeMessage, encodeMessage } from "../../src/its/message.js";
import { arbitraryMessage, KINDS, KNOWN } from "../its/support.js";
import { recordOf } from "../records/support.js";
import { play } from "./crossing.js";
import { fold, gap, group, RED, simulated, spatem } from "./support.js";

const seed = 19_091;
const known = KNOWN.filter(({ type }) => type === "SPATEM").map(({ bytes }) => bytes);

describe("reading a SPATEM from its bits", () => {
  const numbers = (spat) =>
    Array.from({ length: spat.intersectionCount }, (_, index) => spat.intersection(index)).map((each) => ({
      ...each,
      spatMinute: spat.minute,
      words: 0,
      secondAt: 0,
      groups: Array.from({ length: each.groupCount }, (_, place) => ({ ...each.group(place), words: 0 })),
    }));

  /** Returns whether the quick reader took the message. If it did, the decoder must take it too, and agree. */
  function agrees(bytes) {
    const [quick, general] = [new Spat(), new Spat()];
    const { bytes: padded, start, end } = recordOf(bytes);
    if (!readSpat(padded, start, end, quick)) return false;
    general.set(decodeMessage(bytes));
    expect(numbers(quick)).toEqual(numbers(general));
    return true;
  }

  test("agrees with the decoder on messages of another encoder", () => {
    expect(known.filter(agrees).length).toBeGreaterThan(known.length / 3);
  });

  test.each(KINDS.filter(({ type }) => type === "SPATEM"))("agrees on any message of version $version", (kind) => {
    // Version 1 leaves most random messages to the decoder, as they have an advisory speed with a confidence.
    const messages = fc.sample(arbitraryMessage(kind, { plain: true }), { seed, numRuns: 60 });
    expect(messages.map(encodeMessage).filter(agrees).length).toBeGreaterThan(kind.version === 1 ? 3 : 50);
  });

  test("takes no damaged message that the decoder refuses", () => {
    const short = known.filter((bytes) => bytes.length < 300 && agrees(bytes));
    const damage = fc.property(fc.constantFrom(...short), fc.nat(), fc.nat(2), (whole, place, cut) => {
      const bytes = Buffer.from(whole.subarray(0, whole.length - (cut >> 1)));
      bytes[6 + ((place >> 3) % (bytes.length - 6))] ^= 1 << (place & 7);
      agrees(bytes);
    });
    fc.assert(damage, { seed, numRuns: 1500 });
  });

  test("notices a new name, reason or enabled lane", () => {
    const regional = [{ regionId: 3, regExtValue: { stateChangeReason: "bridgeOpen" } }];
    const renamed = { ...group(1, RED, undefined, { regional }), movementName: "1" };
    const { intersections, groups } = fold([
      spatem(0, { state: { enabledLanes: [1], states: [group(1, RED)] } }),
      spatem(1, { state: { enabledLanes: [2], states: [renamed] } }),
    ]).tlcs.get("A");
    expect([intersections[0].enabledLanes, groups[0].name, groups[0].state.announcement.reason]).toEqual([
      [2],
      "1",
      "bridgeOpen",
    ]);
  });
});

test("a repeat differs from the last SPATEM in its stamp and in no other bit", () => {
  const [first, spat, repeats] = [spatem(30), new Spat(), new Repeats()];
  readSpat(first.bytes, first.start, first.end, spat);
  repeats.remember(first, spat);
  const flips = Array.from({ length: 8 * first.size }, (_, bit) => {
    const bytes = Buffer.from(first.payload);
    bytes[bit >> 3] ^= 0x80 >> (bit & 7);
    return repeats.secondOf(recordOf(bytes));
  });
  expect(flips.filter((second) => second !== ABSENT)).toEqual(Array.from({ length: 16 }, (_, bit) => 0x8000 >> bit));
});

test("neither skipping repeats nor lagging changes a finding or a phase", () => {
  const names = ["conflicting-greens", "broken-prediction", "controller-fault", "no-state", "map-mismatch", "silent"];
  const tlcs = names.map((_, index) => `T${index}`);
  const items = [...simulated({ tlcs, seconds: 40, defects: names.map((name, at) => ({ name, tlc: tlcs[at] })) })];
  items.splice(items.length >> 1, 0, { ...gap(20, 20), tlcs });
  const outcome = (mayLag) => {
    const analysis = Object.assign(new Analysis(), { mayLag });
    for (const item of items) analysis.add(item);
    analysis.finish();
    return [...analysis.tlcs.values()].map((tlc) => [
      verdictOn(analysis, tlc).findings,
      tlc.groups.map(({ phases }) => phases),
    ]);
  };
  const quick = outcome(true);
  const spy = vi.spyOn(Repeats.prototype, "secondOf").mockReturnValue(ABSENT);
  onTestFinished(() => spy.mockRestore());
  expect(outcome(false)).toEqual(quick);
  expect(quick.filter(([findings]) => findings.length > 0).length).toBeGreaterThanOrEqual(5);
});

describe("a state", () => {
  const statesOf = (items) => {
    const states = [];
    const timeline = new Timeline({ observe: () => ({ onStateEnd: (state) => states.push(state) }) });
    for (const item of items) timeline.add(item);
    timeline.finish();
    return states;
  };

  test("is whole only if both changes were seen, and its length has bounds", () => {
    const states = statesOf(play(["RR GGG  AR"]));
    expect(
      states.map(({ colour, isWhole, lowMs, durationMs, highMs }) => [colour, isWhole, lowMs, durationMs, highMs]),
    ).toEqual([
      ["red", false, 1000, 3000, Number.POSITIVE_INFINITY],
      ["green", true, 2000, 5000, 7000],
      ["amber", true, 0, 1000, 4000],
      ["red", false, 0, 0, Number.POSITIVE_INFINITY],
    ]);
  });

  test.each([
    ["silence", play([`RR${" ".repeat(11)}RR`])],
    ["clock", play(["RRRR"], { fields: (time) => ({ clock: time < 2 ? time : time + 60 }) })],
    ["mode", play(["RRRR"], { fields: (time) => ({ state: { status: time < 2 ? "0200" : "0100" } }) })],
  ])("ends out of sight with a break in the %s", (ending, items) => {
    expect(statesOf(items).map((state) => state.ending)).toEqual([ending, "watch"]);
  });
});
