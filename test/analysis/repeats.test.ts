import { readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { Repeats } from "../../src/analysis/repeats.js";
import { RULES } from "../../src/analysis/rules.js";
import { encodeMessage } from "../../src/its/message.js";
import { recordOf } from "../records/support.js";
import { jsonLines } from "../support/cli.js";
import { findingsOf, fold, simulated } from "./support.js";

const fixtures = jsonLines(readFileSync(new URL("../fixtures/messages.ndjson", import.meta.url), "utf8"));

test("a repeat is a SPATEM of any shape that differs in its stamp and in no other bit", () => {
  const spatems = fixtures.filter(({ type }) => type === "SPATEM").slice(0, 30);
  expect(spatems).toHaveLength(30);
  for (const { message } of spatems) {
    const [state] = message.spat.intersections;
    const stamped = (timeStamp) => {
      const intersections = [{ ...state, timeStamp, states: state.states.slice(0, 1) }];
      return recordOf(encodeMessage({ ...message, spat: { ...message.spat, intersections } }));
    };
    const first = stamped(0);
    const repeats = new Repeats();
    repeats.remember(first, first.message, 600_000);
    expect(repeats.timeOf(stamped(59_999))).toBe(659_999);
    expect(repeats.timeOf(stamped(65_535))).toBeUndefined();

    const flips = Array.from({ length: 8 * first.size }, (_, bit) => {
      const bytes = Buffer.from(first.payload);
      bytes[bit >> 3] ^= 0x80 >> (bit & 7);
      return repeats.timeOf(recordOf(bytes));
    });
    expect(flips.filter(Boolean)).toEqual(Array.from({ length: 16 }, (_, bit) => 600_000 + (0x8000 >> bit)));
  }
});

test("skipping repeats changes no finding and no phase", () => {
  const outcome = () => {
    const defects = RULES.map((name) => ({ name, tlc: name }));
    const analysis = fold(simulated({ tlcs: RULES, seconds: 45, defects }));
    const findings = findingsOf(analysis);
    const groups = [...analysis.tlcs.values()].flatMap(({ intersections }) => [...(intersections[0]?.groups ?? [])]);
    return { findings, phases: groups.map(([, { phases }]) => phases) };
  };
  const skipping = outcome();
  const spy = vi.spyOn(Repeats.prototype, "timeOf").mockReturnValue(undefined);
  onTestFinished(() => spy.mockRestore());
  expect(outcome()).toEqual(skipping);
});
