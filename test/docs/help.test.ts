import { expect, it } from "vitest";
import { createProgram as arm } from "../../src/consoles/arm/program.js";
import { createProgram as fudo } from "../../src/consoles/fudo/program.js";
import { commandPath, commandTree, textOf } from "../../src/kit/program/define.js";
import { HELP_STYLE } from "../../src/kit/program/help.js";
import { tlexProgram } from "../support/examples.js";

const helpOf = (command) => {
  const helper = Object.assign(command.createHelp(), HELP_STYLE, { helpWidth: 80 });
  return helper.formatHelp(command, helper);
};

it.each([
  ["tlex", tlexProgram],
  ["tlex-arm", arm(process).root],
  ["tlex-fudo", fudo(process).root],
])("the help of every command of %s fits 80 columns", (_, root) => {
  const tooLong = commandTree(root).flatMap((each) =>
    helpOf(each)
      .split("\n")
      .filter((line) => line.length > 80)
      .map((line) => `${commandPath(each)}: ${line}`),
  );
  expect(tooLong).toEqual([]);
});

it("wraps a list in a description beside its names", () => {
  const help = helpOf(tlexProgram.commands.find((each) => each.name() === "sandbox"));
  const lines = help.slice(help.indexOf("Faults:"), help.indexOf("Options:")).split("\n");
  expect(lines.filter((line) => /^\S/.test(line))).toEqual(["Faults:", "Defects:"]);
  expect(lines.some((line) => /^ {10,}\S/.test(line))).toBe(true);
});

it("lists every command of tlex under a job, and every format that one takes", () => {
  const listed = textOf(tlexProgram).jobs.flatMap(([, commands]) => Object.keys(commands));
  const names = tlexProgram.commands.flatMap((each) =>
    each.name() === "stream" ? each.commands.map((member) => `stream ${member.name()}`) : each.name(),
  );
  expect(listed.toSorted()).toEqual(names.toSorted());
  const formats = commandTree(tlexProgram).flatMap((each) => textOf(each).extraFormats ?? []);
  expect(tlexProgram.options.find(({ long }) => long === "--format").argChoices).toEqual(
    expect.arrayContaining(formats),
  );
});
