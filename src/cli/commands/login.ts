import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { probeAccess } from "../../api/access.js";
import { loginCommand } from "../../kit/commands/login.js";
import type { TlexContext } from "../context.js";

export function tlexLoginCommand(ctx: TlexContext): CommandUnknownOpts {
  return loginCommand(ctx, {
    examples: [
      "tlex login",
      "tlex login --url <url> --token-file token.txt --profile test",
      'tlex login --url <url> --token-command "cat $PWD/token.txt"',
    ],
    verify: async (settings) => {
      // A names file is stored in the profile only if it can be read.
      if (ctx.given("names")) await ctx.names({ needed: true });
      return `The token may ${(await probeAccess(await ctx.clientFor(settings))).abilities.join(", ")}.`;
    },
  });
}
