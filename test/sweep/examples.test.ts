import { expect, it } from "vitest";
import { commandPath, commandTree, textOf } from "../../src/kit/program/define.js";
import { PLAIN_EXAMPLES, runExample, tlexProgram } from "../support/examples.js";

it("has examples in every command's help", () => {
  expect(
    commandTree(tlexProgram)
      .filter((each) => !textOf(each).examples?.length)
      .map(commandPath),
  ).toEqual([]);
});

it.each(PLAIN_EXAMPLES)("runs %s", async (line) => {
  const { code, stdout, stderr } = await runExample(line);
  // A busy machine is late itself, and a live check rightly says so.
  const foundLateness = line.includes("stream check") && /\berror +latency\b|"rule": "latency"/.test(stdout);
  expect(code, stderr).toBe(foundLateness ? 6 : 0);
});
