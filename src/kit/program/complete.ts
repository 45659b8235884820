import type { CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import type { Context } from "../context.js";
import { printable } from "../values/text.js";

/**
 * The functions that list values for completion, by placeholder. For example, `tlc` serves every `<tlc>` and `[tlc]`.
 */
export type Completers = Readonly<Record<string, () => Promise<readonly string[]>>>;

type Candidate = readonly [value: string, description?: string];

const FILE_PLACEHOLDERS = ["file", "dir", "capture"];
const FILES = ":files";
const TIMEOUT_MS = 2000;
// Shells put a candidate on the command line as it is, so one that needs quoting is not offered.
const SAFE_WORD = /^[\p{L}\d_.,:@+/=-]+$/u;

/**
 * Prints the candidates for the last word, each on a line with a tab before its description. It prints `:files` when
 * the shell should complete file names.
 */
export async function complete(
  ctx: Context,
  root: CommandUnknownOpts,
  words: readonly string[],
  completers: Completers,
): Promise<void> {
  const all: Completers = { profile: async () => Object.keys((await ctx.profiles.read()).profiles), ...completers };
  const typed = words.at(-1) ?? "";
  const { current, operands, awaiting } = walk(root, words.slice(0, -1));
  const [, flag, value = typed] = /^(--[^=]+)=(.*)$/.exec(typed) ?? [];
  const option = flag === undefined ? awaiting : findOption(current, flag);
  const argument = current.registeredArguments.find(
    (each, index) => index === operands || (index < operands && each.variadic),
  );
  const placeholder = option ? /[<[]([\w-]+)/.exec(option.flags)?.[1] : argument?.name();

  let candidates: readonly Candidate[] = [];
  let stem = "";
  if (!option && typed.startsWith("-")) {
    candidates = optionsOf(current).map((each) => [each.long ?? "", each.description]);
  } else if (!option && current.commands.length > 0) {
    candidates = current.commands.map((each) => [each.name(), each.summary()]);
  } else if (placeholder !== undefined && FILE_PLACEHOLDERS.includes(placeholder)) {
    return ctx.out.write(`${FILES}\n`);
  } else if (placeholder !== undefined) {
    // In `--tlc=a,b` only the last item is completed.
    stem = typed.slice(0, typed.length - value.length + value.lastIndexOf(",") + 1);
    const values = (option ?? argument)?.argChoices ?? (await lookUp(ctx, root, words, all[placeholder]));
    candidates = values.map((each) => [each]);
  }
  const lines = candidates
    .filter(([each]) => SAFE_WORD.test(each) && (stem + each).toLowerCase().startsWith(typed.toLowerCase()))
    .map(([each, description]) => `${stem}${each}${description ? `\t${printable(description)}` : ""}\n`);
  return ctx.out.write(lines.join(""));
}

interface Position {
  current: CommandUnknownOpts;
  operands: number;
  /** The flag whose value comes next. */
  awaiting?: Option;
}

function walk(root: CommandUnknownOpts, words: readonly string[]): Position {
  const position: Position = { current: root, operands: 0 };
  for (const word of words) {
    const member = position.current.commands.find((each) => each.name() === word);
    if (position.awaiting) {
      position.awaiting = undefined;
    } else if (word.startsWith("-")) {
      const option = findOption(position.current, word);
      position.awaiting = option?.required ? option : undefined;
    } else if (member) {
      position.current = member;
    } else {
      position.operands++;
    }
  }
  return position;
}

function optionsOf(command: CommandUnknownOpts): Option[] {
  const own = command.createHelp().visibleOptions(command);
  return command.parent ? [...own.filter(({ long }) => long !== "--help"), ...optionsOf(command.parent)] : own;
}

function findOption(command: CommandUnknownOpts, flag: string): Option | undefined {
  return optionsOf(command).find((option) => option.long === flag || option.short === flag);
}

/**
 * Runs a completer with the connection flags typed so far. A failure offers nothing, since an error would garble the
 * line being typed.
 */
async function lookUp(
  ctx: Context,
  root: CommandUnknownOpts,
  words: readonly string[],
  completer: Completers[string] | undefined,
): Promise<readonly string[]> {
  try {
    const earlier = words.slice(0, -1);
    root.parseOptions(findOption(root, earlier.at(-1) ?? "")?.required ? earlier.slice(0, -1) : earlier);
    Object.assign(ctx.flags, { timeout: TIMEOUT_MS, input: false });
    return (await completer?.()) ?? [];
  } catch {
    return [];
  }
}
