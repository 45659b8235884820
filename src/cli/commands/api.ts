import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { apiCommand } from "../../kit/commands/api.js";
import type { TlexContext } from "../context.js";

export function tlexApiCommand(ctx: TlexContext): CommandUnknownOpts {
  return apiCommand(ctx, {
    examples: ["tlex api GET '/sessions?type=Monitor'", "tlex api POST /authorizations --set role=MONITOR_SYSTEM"],
    send: async ({ method, path, body }) => (await ctx.api()).request(method, path, body),
  });
}
