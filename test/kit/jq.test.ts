import { describe, expect, it } from "vitest";
import { Jq } from "../../src/kit/jq/filter.js";
import { compileShortcut } from "../../src/kit/jq/shortcut.js";
import { agreesWithJq } from "../support/jq.js";

describe("--jq on a stream", () => {
  it("takes its shortcut only to jq's own answer", () => agreesWithJq({ seed: 1, numRuns: 250 }));

  it.each([
    ".tlc",
    "tojson",
    'select(.type == "SPATEM" and .latencyMs > 100) | {tlc, ms: .latencyMs}',
    '"\\(.tlc)\\t\\(tojson)"',
    '.message.spat.intersections[0].states[]?."state-time-speed"[0].eventState // "none"',
    "[.time, .tlc, .received - .origin] | @csv",
  ])("has a shortcut for %s", (expression) => {
    expect(compileShortcut(expression).rest).toBe("");
  });

  it.each([
    [".a | ascii_downcase | length", "ascii_downcase | length"],
    [".a | . as $x | $x", ". as $x | $x"],
    [".a as $x | $x", undefined],
    [".a |= 1", undefined],
  ])("leaves of %s to jq: %s", (expression, rest) => {
    expect(compileShortcut(expression)?.rest).toBe(rest);
  });

  it.each(["[., inputs] | length", "input", "try inputs catch 1", "def f: input_line_number; f", "., halt"])(
    "refuses %s, whose answer would depend on the batches",
    async (expression) => {
      const jq = await Jq.compile(expression);
      expect(() => jq.forStream()).toThrow(/sees each record by itself/);
    },
  );

  it("takes input as the name of a field, and keeps spaces and empty lines", async () => {
    const filter = (await Jq.compile("{input: .inputs} | .input | ascii_downcase")).forStream();
    expect(filter('{"inputs":" A"}\n{"inputs":""}\n')).toBe(" a\n\n");
  });

  it("gives jq's own error where the shortcut meets one", async () => {
    const filter = (await Jq.compile(".a.b")).forStream();
    expect(() => filter('{"a":1}\n')).toThrow(/Cannot index number/);
  });
});
