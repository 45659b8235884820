import { Command, type CommandUnknownOpts, type Option } from "@commander-js/extra-typings";
import { UsageError } from "../errors.js";
import { didYouMean, listChoices, quote } from "../values/text.js";

/** A heading in the help, and the commands under it, each with its summary. */
export type Job = readonly [title: string, commands: Readonly<Record<string, string>>];

export interface CommandText {
  /** One line, for lists of commands. */
  summary: string;
  /** Further text, shown only in the command's own help. */
  details?: string;
  /** Whole command lines. Every one is run by the tests. */
  examples?: readonly string[];
  /** The values of `--format` that the command takes beside the usual ones. */
  extraFormats?: readonly string[];
  /** The groups of commands that the help shows instead of a flat list of subcommands. */
  jobs?: readonly Job[];
}

/** An optional flag whose value is parsed to `Value`. */
export type Flag<Usage extends string, Value> = Option<Usage, undefined, undefined, Value>;

const texts = new WeakMap<object, CommandText>();

export function command(name: string, text: CommandText): Command {
  const defined = new Command(name).summary(text.summary);
  texts.set(defined, text);
  return defined.description(text.details ? `${text.summary}.\n\n${text.details}` : `${text.summary}.`);
}

export function group(name: string, summary: string, members: readonly CommandUnknownOpts[]): Command {
  // A group's help shows the first example of each member.
  const examples = members.flatMap((member) => textOf(member)?.examples?.slice(0, 1) ?? []).slice(0, 8);
  const defined = command(name, { summary, examples });
  for (const member of members) defined.addCommand(member);
  return defined;
}

export function textOf(defined: CommandUnknownOpts): CommandText | undefined {
  return texts.get(defined);
}

/** The command and all below it, parents first. */
export function commandTree(root: CommandUnknownOpts): CommandUnknownOpts[] {
  return [root, ...root.commands.flatMap(commandTree)];
}

/** The command's full name, such as "tlex sessions create". */
export function commandPath(defined: CommandUnknownOpts): string {
  return defined.parent ? `${commandPath(defined.parent)} ${defined.name()}` : defined.name();
}

/** A parser for a flag that may be repeated. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** A parser for a flag that may be repeated and takes comma-separated values. */
export function listOf<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => {
    const items = text.split(",").map((item) => item.trim());
    if (!items.some(Boolean)) throw new UsageError("the value is empty");
    return [...earlier, ...items.filter(Boolean).map((item) => parse(item))];
  };
}

/** A parser that accepts one of the names, in upper or lower case. The keys of `synonyms` must be lower-case. */
export function oneOf<const T extends string>(
  names: readonly T[],
  synonyms: Readonly<Record<string, NoInfer<T>>> = {},
): (text: string) => T {
  return (text) => {
    const typed = text.trim().toLowerCase();
    const name = Object.hasOwn(synonyms, typed) ? synonyms[typed] : names.find((each) => each.toLowerCase() === typed);
    if (name !== undefined) return name;
    throw new UsageError(`${quote(text)} is not known`, {
      hint: `${didYouMean(text, names)}Use ${listChoices(names)}.`,
    });
  };
}

/** Adds a shared set of flags to a new command. The caller states their type, which cannot be inferred from a list. */
export function withOptions<Flags extends object>(
  defined: Command,
  options: readonly Option[],
): Command<[], Pick<Flags, keyof Flags>> {
  for (const option of options) defined.addOption(option);
  return defined as Command<[], Pick<Flags, keyof Flags>>;
}
