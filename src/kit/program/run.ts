import { CommanderError, type CommandUnknownOpts, type Option } from "@commander-js/extra-typings";
import type { Context } from "../context.js";
import { AppError, ExitCode, errorMessage, UsageError } from "../errors.js";
import { ClosedPipe } from "../output/output.js";
import { formatJson } from "../values/json.js";
import { listChoices } from "../values/text.js";
import { prepareArguments, unshield } from "./arguments.js";
import type { Completers } from "./complete.js";
import { commandPath, commandTree, textOf } from "./define.js";
import { HELP_STYLE } from "./help.js";

/** Runs the program, and leaves its exit code for the process to end with once all output is out. */
export async function run(
  ctx: Context,
  root: CommandUnknownOpts,
  args: readonly string[],
  completers: Completers = {},
): Promise<void> {
  // If the work stalls with nothing left to wait for, Node exits early. That must not look like success.
  process.exitCode = ExitCode.failure;
  process.exitCode = await execute(ctx, root, args, completers);
}

/** Returns the exit code. This is the one place where an error becomes text. */
export async function execute(
  ctx: Context,
  root: CommandUnknownOpts,
  args: readonly string[],
  completers: Completers = {},
): Promise<number> {
  for (const each of commandTree(root)) configure(ctx, each);
  root.hook("preAction", (_, action) => {
    action.processedArgs = unshield(action.processedArgs);
  });
  try {
    try {
      if (args[0] === "__complete")
        await (await import("./complete.js")).complete(ctx, root, args.slice(1), completers);
      else await root.parseAsync(prepareArguments(root, args), { from: "user" });
    } finally {
      await ctx.close();
    }
    return ctx.exitCode;
  } catch (error) {
    if (error instanceof ClosedPipe) return ctx.exitCode;
    // Commander has shown the help or the version. Help shown because no command was given counts as bad usage.
    if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.done : ExitCode.usage;
    return report(ctx, error, args.includes("--json"));
  }
}

function report(ctx: Context, thrown: unknown, askedForJson: boolean): number {
  const unexpected = { code: "internal", hint: "This is a fault in the program. --verbose shows where." };
  const error = thrown instanceof AppError ? thrown : new AppError(errorMessage(thrown), unexpected);
  const { log, flags } = ctx;
  if (thrown instanceof Error) log.trace(thrown.stack ?? "");
  if (askedForJson || flags.jq !== undefined || flags.format?.endsWith("json")) {
    const { code, message, status, hint } = error;
    log.plain(formatJson({ error: { code, message: log.redact(message), status, hint } }));
  } else {
    log.error(error.message, error.hint);
  }
  return error.exitCode;
}

function configure(ctx: Context, each: CommandUnknownOpts): void {
  const { stdout, stderr } = ctx.io;
  const bold = (text: string): string => ctx.palette(stdout).bold(text);
  each.configureHelp({ ...HELP_STYLE, styleTitle: bold });
  each.configureOutput({
    writeOut: (text) => void ctx.out.write(text).catch(() => {}),
    writeErr: (text) => void stderr.write(text),
    getOutHasColors: () => ctx.palette(stdout).level > 0,
    getErrHasColors: () => ctx.palette(stderr).level > 0,
    outputError: (text) => {
      throw usageError(text, each);
    },
  });
  each.exitOverride();
  if (each.parent) each.helpOption("-h, --help", "show help");
  if (each.commands.length > 0) each.helpCommand("help [command]", "Show the help of a command");
  each.addHelpText("after", () => {
    const examples = textOf(each)?.examples?.map((line) => `\n  ${line}`) ?? [];
    const globals = `\nGlobal flags such as --json and --profile work here too: see "${ctx.product.name} --help".`;
    return [examples.length > 0 && `\n${bold("Examples:")}${examples.join("")}`, each.parent && globals]
      .filter(Boolean)
      .join("\n");
  });
  for (const option of each.options) nameInErrors(option);
}

function usageError(text: string, each: CommandUnknownOpts): UsageError {
  const [first = "", suggestion = ""] = unshield(text).trim().split("\n");
  // The value of a flag that we do not know may be a secret.
  const message = first
    .replace(/^error: (.)/, (_, letter: string) => letter.toUpperCase())
    .replace(/(option '[^=']+)=.*/, "$1'");
  // A user who types "tlex tail" means "tlex stream tail", so subcommands with that name are suggested.
  const [, unknown] = /unknown command '(.*)'/.exec(first) ?? [];
  const deeper = commandTree(each)
    .filter((below) => below.name() === unknown)
    .map((below) => `"${commandPath(below)}"`);
  const guess =
    deeper.length > 0 ? `Did you mean ${listChoices(deeper.slice(0, 5))}? ` : suggestion.replace(/^\((.*)\)$/, "$1 ");
  const example = !guess && each.commands.length === 0 && textOf(each)?.examples?.[0];
  const hint = `${example ? `For example: ${example}\n` : guess}See "${commandPath(each)} --help".`;
  return new UsageError(message, { hint });
}

/** Puts the flag's name in front of its parser's errors, since a parser does not know which flag it serves. */
function nameInErrors(option: Option): void {
  const parse = option.parseArg;
  if (!parse) return;
  option.parseArg = (text, earlier) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw error instanceof UsageError ? error.restate(`${option.long}: ${error.message}`) : error;
    }
  };
}
