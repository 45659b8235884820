import { commandPath, commandTree, textOf } from "../../src/kit/program/define.js";

const cell = (text) => text.replaceAll("|", "\\|").replaceAll("*", "\\*").replaceAll("<", "\\<");
const code = (text) => `\`${text.replaceAll("|", "\\|")}\``;
const table = (rows) => (rows.length > 0 ? ["| | |", "| --- | --- |", ...rows].join("\n") : "");

/** A program's command reference, as Markdown. A flag that many commands have is described once. */
export function reference(root) {
  const help = root.createHelp();
  const row = (option) => `| ${code(option.flags)} | ${cell(help.optionDescription(option))} |`;
  const leaves = commandTree(root).filter((each) => each.commands.length === 0);
  const rows = leaves.flatMap((leaf) => leaf.options.map(row));
  const shared = new Set(rows.filter((each) => rows.filter((other) => other === each).length >= 3));

  const section = (leaf) => {
    const usage = leaf.registeredArguments.map((argument) => {
      const name = argument.name() + (argument.variadic ? "..." : "");
      return argument.required ? `<${name}>` : `[${name}]`;
    });
    const own = leaf.options.map(row).filter((each) => !shared.has(each));
    const borrowed = leaf.options.filter((option) => shared.has(row(option))).map(({ long }) => code(long));
    const given = leaf.registeredArguments.map(
      (each, index) => `| ${code(usage[index])} | ${cell(help.argumentDescription(each))} |`,
    );
    return [
      `### ${code([commandPath(leaf), ...usage].join(" "))}`,
      leaf
        .description()
        .replaceAll("<", "\\<")
        .replace(/\n {2}(\S+) +/g, "\n- `$1`: "),
      table([...given, ...own]),
      borrowed.length > 0 && `Shared flags: ${borrowed.join(", ")}.`,
      ["```sh", ...textOf(leaf).examples, "```"].join("\n"),
    ];
  };

  const blocks = [
    `# Command reference of ${root.name()}`,
    "Made from the commands by `npm run generate`. `--help` after any command gives the same.",
    table(root.commands.map((each) => `| [${each.name()}](#${each.name()}) | ${cell(each.summary())} |`)),
    "## Global flags",
    "They work before and after the command.",
    table(root.options.map(row)),
    "## Shared flags",
    table([...shared]),
    ...root.commands.flatMap((each) => [
      `## ${each.name()}`,
      ...commandTree(each)
        .filter((leaf) => leaves.includes(leaf))
        .flatMap(section),
    ]),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
