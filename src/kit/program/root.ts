import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import manifest from "../../../package.json" with { type: "json" };
import type { Context } from "../context.js";
import { UsageError } from "../errors.js";
import { variableName } from "../product.js";
import { COLOR_MODES } from "../terminal/io.js";
import { parseDuration } from "../values/duration.js";
import { listChoices } from "../values/text.js";
import { command, commandPath, type Job, textOf } from "./define.js";

const DATA_FORMATS = ["table", "json", "ndjson", "csv"];

export interface RootParts {
  commands: readonly CommandUnknownOpts[];
  /** The product's own global flags, which the help lists under "Connection". */
  options?: readonly Option[];
  examples: readonly string[];
  jobs?: readonly Job[];
  /** The values of `--format` that only some commands take. */
  extraFormats?: readonly string[];
}

/** The program: its commands, and the flags that work before and after each of them. */
export function rootCommand(
  ctx: Context,
  { commands, options = [], examples, jobs, extraFormats = [] }: RootParts,
): CommandUnknownOpts {
  const { product } = ctx;
  const { secretName } = product;
  const root: CommandUnknownOpts = command(product.name, { summary: product.description, examples, jobs });
  const or = (setting: string): string => `(or ${variableName(product, setting)})`;
  const formats = [...DATA_FORMATS, ...extraFormats];

  root.optionsGroup("Connection:");
  root.option("--url <url>", `address of the API; there is no default ${or("url")}`);
  root.option(`--${secretName}-file <file>`, `read the ${secretName} from a file, - for stdin ${or(secretName)}`);
  root.option("--profile <profile>", `use a stored profile ${or("profile")}`);
  for (const option of options) root.addOption(option);
  root.option("--ca-file <file>", `trust these certificates too ${or("caFile")}`);
  root.option("--pin <sha256>", `accept only the certificate with this fingerprint ${or("pin")}`);
  root.option("--allow-http", "allow http: to a host other than this machine");
  root.option("--timeout <duration>", "give up on a request after this long (default: 30s)", parseDuration);
  root.optionsGroup("Output:");
  root.option("--json", "print JSON");
  root.option("--jq <expression>", "filter the JSON with a jq expression");
  root.addOption(new Option("--format <format>", "print in this format").choices(formats));
  root.option("-q, --quiet", "print identifiers only, and no notices");
  root.option("--show-secrets", "print credentials instead of masking them");
  root.addOption(new Option("--color <when>", "use colours").choices(COLOR_MODES));
  root.option("--no-color", "use no colours (or NO_COLOR)");
  root.option("--verbose", "trace to stderr, with secrets masked");
  root.optionsGroup("General:");
  root.option("-y, --yes", "answer yes to confirmations");
  root.option("--no-input", "never prompt");
  root.version(manifest.version, "-V, --version", "print the version");
  root.helpOption("-h, --help", "show help");
  for (const each of commands) root.addCommand(each);

  ctx.flags = root.opts();
  // A bad format or filter must stop a command before it changes anything.
  return root.hook("preAction", async (_, action) => {
    const allowed = [...DATA_FORMATS, ...(textOf(action)?.extraFormats ?? [])];
    if (ctx.flags.format !== undefined && !allowed.includes(ctx.flags.format)) {
      throw new UsageError(`"${commandPath(action)}" cannot print ${ctx.flags.format}`, {
        hint: `Use --format ${listChoices(allowed)}.`,
      });
    }
    await ctx.out.jq();
  });
}
