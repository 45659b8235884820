import { type CommandUnknownOpts, Help } from "@commander-js/extra-typings";
import { type Job, textOf } from "./define.js";

/** A line of a description that is an item of a list: two spaces, a name, and what the name means. */
const LIST_ITEM = /^ {2}(\S+) +(.*)$/;

export const HELP_STYLE: Partial<Help> = {
  // By default commander stops wrapping below 40 columns, and a long flag leaves fewer than that of 80.
  minWidthToWrap: 24,
  subcommandTerm: (member) => member.name(),
  formatHelp,
};

/** Commander's help, but with the commands before the flags, and grouped by job where a command names its jobs. */
function formatHelp(shown: CommandUnknownOpts, helper: Help): string {
  const members = helper
    .visibleCommands(shown)
    .map((each) => [each.name(), helper.subcommandDescription(each)] as const);
  const jobs: readonly Job[] =
    members.length === 0 ? [] : (textOf(shown)?.jobs ?? [["Commands", Object.fromEntries(members)]]);
  const width = Math.max(...jobs.flatMap(([, commands]) => Object.keys(commands).map((name) => name.length)));
  const lists = jobs.map(([title, commands]) => {
    const rows = Object.entries(commands).map(([name, summary]) => helper.formatItem(name, width, summary, helper));
    return [helper.styleTitle(`${title}:`), ...rows].join("\n");
  });
  const flagsOnly = Object.assign(Object.create(helper), { visibleCommands: () => [], commandDescription: () => "" });
  const [usage = "", ...flags] = Help.prototype.formatHelp.call(helper, shown as never, flagsOnly).split("\n\n");
  const wrappedUsage = helper.boxWrap(usage, (helper.helpWidth ?? 80) - 2).replaceAll("\n", "\n  ");
  return [wrappedUsage, wrapDescription(helper.commandDescription(shown), helper), ...lists, ...flags].join("\n\n");
}

/** Wraps a description to the terminal. The text of a list's item wraps beside its name, as that of a flag does. */
function wrapDescription(description: string, helper: Help): string {
  const lines = description.split("\n");
  const width = Math.max(...lines.map((line) => LIST_ITEM.exec(line)?.[1]?.length ?? 0));
  const wrap = (line: string): string => {
    const [, name, text = ""] = LIST_ITEM.exec(line) ?? [];
    return name ? helper.formatItem(name, width, text, helper) : helper.boxWrap(line, helper.helpWidth ?? 80);
  };
  return lines.map(wrap).join("\n");
}
