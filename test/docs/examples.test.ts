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
  const { code, stderr } = await runExample(line);
  expect(code, stderr).toBe(0);
});
