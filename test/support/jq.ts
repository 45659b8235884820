import fc from "fast-check";
import { expect } from "vitest";
import { loadEngine } from "../../src/kit/jq/engine.js";
import { compileShortcut } from "../../src/kit/jq/shortcut.js";
import { FUNCTIONS, FUNCTIONS_OF_ONE, OPERATORS, textOf } from "../../src/kit/jq/values.js";

const DOCUMENTS = [
  { a: 1, b: "x", c: [1, "two", null, true], d: { a: -2.5, "e-f": [{ b: 'q"\t\\' }] }, n: null },
  { a: "é😀\x7f", b: false, c: [], d: { a: 1_790_000_000_123, b: 0 } },
  { a: [[1], { a: 2 }], b: 3, c: ["b", "a"], d: null },
  [3, 0.1, "x"],
  "text",
  7,
  null,
];

const steps = fc.constantFrom(
  ".a",
  ".b",
  ".c",
  ".d",
  ".n",
  '."e-f"',
  "[0]",
  "[-1]",
  '["a"]',
  "[]",
  ".[]",
  ".constructor",
);
const path = fc
  .array(fc.tuple(steps, fc.constantFrom("", "", "?")), { minLength: 1, maxLength: 3 })
  .map((parts) => parts.flat().join("").replace(/^\[/, ".["));
const { expression } = fc.letrec((tie) => {
  const inner = tie("expression");
  const operator = fc.constantFrom(...OPERATORS.keys(), "|", "|", "|", ",", "//", "and", "or");
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      path,
      fc.constantFrom(".", "0", "1", "2.5", "1.0", '"x"', '"a"', '""', "{a}", '{"e-f", b}', ...FUNCTIONS.keys()),
      { weight: 3, arbitrary: fc.tuple(inner, operator, inner).map((parts) => parts.join(" ")) },
      fc.tuple(fc.constantFrom(...FUNCTIONS_OF_ONE.keys()), inner).map(([name, each]) => `${name}(${each})`),
      fc
        .tuple(
          fc.constantFrom(
            "(#)",
            "[#]",
            "{k: #}",
            "{k: (#), b}",
            '"<\\(#)>"',
            "(#).a?",
            "if # then .a else 1, 2 end",
            "if .b then # else . end",
            "[#][0]",
          ),
          inner,
        )
        .map(([form, each]) => form.replace("#", () => each)),
    ),
  };
});

/** Wherever the shortcut gives an answer to a random expression, it must be the one that jq gives. */
export async function agreesWithJq(parameters) {
  const engine = await loadEngine();
  let compared = 0;
  const agrees = (text) => {
    const { filter, rest } = compileShortcut(text) ?? {};
    if (rest !== "") return;
    const answered = DOCUMENTS.flatMap((document) => {
      try {
        return [{ document, lines: filter(document).map((value) => `${textOf(value)}\n`) }];
      } catch {
        return [];
      }
    });
    if (answered.length === 0) return;
    const run = engine(Buffer.from(answered.map(({ document }) => JSON.stringify(document)).join("\n")), text);
    if (run.exitCode === 3) return;
    compared++;
    expect([run.stdout, run.stderr]).toEqual([answered.flatMap(({ lines }) => lines).join(""), ""]);
  };
  fc.assert(fc.property(expression, agrees), parameters);
  expect(compared).toBeGreaterThan(parameters.numRuns / 3);
}
