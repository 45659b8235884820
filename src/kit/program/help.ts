import { type CommandUnknownOpts, Help } from "@commander-js/extra-typings";
import { type Job, textOf } from "./define.js";

/** Commander's help, but with the commands before the flags, and grouped by job where a command names its jobs. */
export function formatHelp(shown: CommandUnknownOpts, helper: Help): string {
  const usual = (changes: Partial<Help>): string =>
    Help.prototype.formatHelp.call(helper, shown as never, Object.assign(Object.create(helper), changes));
  const members = helper
    .visibleCommands(shown)
    .map((each) => [each.name(), helper.subcommandDescription(each)] as const);
  if (members.length === 0) return usual({});

  const jobs: readonly Job[] = textOf(shown)?.jobs ?? [["Commands", Object.fromEntries(members)]];
  const width = Math.max(...jobs.flatMap(([, commands]) => Object.keys(commands).map((name) => name.length)));
  const lists = jobs.map(([title, commands]) => {
    const rows = Object.entries(commands).map(([name, summary]) => helper.formatItem(name, width, summary, helper));
    return [helper.styleTitle(`${title}:`), ...rows].join("\n");
  });
  const [usage, ...flags] = usual({ visibleCommands: () => [], commandDescription: () => "" }).split("\n\n");
  const about = helper.boxWrap(helper.commandDescription(shown), helper.helpWidth ?? 80);
  return [usage, about, ...lists, ...flags].join("\n\n");
}
