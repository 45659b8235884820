import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { apiCommand } from "../../kit/commands/api.js";
import { completionCommand } from "../../kit/commands/completion.js";
import { type LoginSteps, loginCommand } from "../../kit/commands/login.js";
import { profilesCommand } from "../../kit/commands/profiles.js";
import { UsageError } from "../../kit/errors.js";
import type { HttpResponse } from "../../kit/http/response.js";
import { variableName } from "../../kit/product.js";
import { commandPath } from "../../kit/program/define.js";
import { rootCommand } from "../../kit/program/root.js";
import { resourceCommands } from "./commands.js";
import type { ConsoleContext } from "./context.js";
import { printRequests } from "./dry-run.js";
import { checkSecrets } from "./secrets.js";
import type { Resource } from "./table.js";

interface ConsoleParts {
  resources: readonly Resource[];
  /** Global flags beside `--user` and `--dry-run`. */
  options: readonly Option[];
  login: Omit<LoginSteps, "verify">;
  examples: { root: readonly string[]; api: readonly string[]; ids: readonly string[] };
}

/** The command line of one system. With no `args`, every command is built. */
export function consoleCommand(ctx: ConsoleContext, args: readonly string[], parts: ConsoleParts): CommandUnknownOpts {
  const { resources, options, examples } = parts;
  const login = loginCommand(ctx, { ...parts.login, verify: (settings) => ctx.verify(settings) });
  const profiles = profilesCommand(ctx);
  for (const each of [login, profiles]) {
    each.hook("preAction", (_, action) => {
      if (!ctx.flags.dryRun) return;
      throw new UsageError(`"${commandPath(action)}" has no dry run`, { hint: "Leave out --dry-run." });
    });
  }
  return rootCommand(ctx, {
    commands: [
      login,
      ...resourceCommands(ctx, resources, examples.ids, args),
      rawCommand(ctx, examples.api),
      profiles,
      completionCommand(ctx),
    ],
    options: [
      new Option("--user <name>", `log in as this user (or ${variableName(ctx.product, "user")})`),
      ...options,
      new Option("--dry-run", "print the request, with secrets masked, and change nothing"),
    ],
    examples: examples.root,
  });
}

function rawCommand(ctx: ConsoleContext, examples: readonly string[]): CommandUnknownOpts {
  let response: HttpResponse | undefined;
  const api: CommandUnknownOpts = apiCommand(ctx, {
    examples,
    async send(request) {
      const set = api.getOptionValue("set");
      checkSecrets(ctx, request.body, Array.isArray(set) ? set : [], "--data FILE, where - is stdin");
      const call = { ...request, purpose: `Send ${request.method} ${request.path.replace(/\?.*/s, "")}` };
      ctx.vet(call);
      if (ctx.flags.dryRun) await printRequests(ctx, [{ call }]);
      else response = await ctx.send(call);
      return response;
    },
  });
  return api.hook("postAction", () => response && ctx.judge(response));
}
