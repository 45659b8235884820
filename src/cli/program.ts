import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { ROLES } from "../api/roles.js";
import { MESSAGE_TYPES } from "../its/message-type.js";
import { completionCommand } from "../kit/commands/completion.js";
import { profilesCommand } from "../kit/commands/profiles.js";
import type { Completers } from "../kit/program/complete.js";
import { oneOf } from "../kit/program/define.js";
import { rootCommand } from "../kit/program/root.js";
import { tlexApiCommand } from "./commands/api.js";
import { authorizationsCommand } from "./commands/authorizations.js";
import { decodeCommand } from "./commands/decode.js";
import { doctorCommand } from "./commands/doctor.js";
import { tlexLoginCommand } from "./commands/login.js";
import { logsCommand } from "./commands/logs.js";
import { sandboxCommand } from "./commands/sandbox.js";
import { sessionsCommand } from "./commands/sessions.js";
import { streamCommand } from "./commands/stream/index.js";
import { tlcsCommand } from "./commands/tlcs.js";
import { tokensCommand } from "./commands/tokens.js";
import type { TlexContext } from "./context.js";

export function program(ctx: TlexContext): CommandUnknownOpts {
  return rootCommand(ctx, {
    commands: [
      streamCommand(ctx),
      decodeCommand(ctx),
      sandboxCommand(ctx),
      tlexLoginCommand(ctx),
      sessionsCommand(ctx),
      logsCommand(ctx),
      tlcsCommand(ctx),
      authorizationsCommand(ctx),
      tokensCommand(ctx),
      tlexApiCommand(ctx),
      profilesCommand(ctx),
      doctorCommand(ctx),
      completionCommand(ctx),
    ],
    options: [
      new Option("--domain <domain>", "domain of new sessions; by default that of the TLCs (or TLEX_DOMAIN)"),
      new Option("--security <mode>", "tls or none, for streams (default: tls, or none for an http: URL)").argParser(
        oneOf(["TLSv1.2", "NONE"], { tls: "TLSv1.2" }),
      ),
      new Option("--demo", "run against an embedded sandbox, with no account and no profile"),
    ],
    examples: [
      "tlex stream tail --demo --tlc NLZH0023",
      "tlex stream signals --demo --tlc NLZH0023",
      "tlex tlcs list --jq '.[].identifier'",
    ],
  });
}

export function completers(ctx: TlexContext): Completers {
  return {
    tlc: async () => (await ctx.registry())?.map(({ identifier }) => identifier) ?? [],
    role: async () => ROLES,
    sender: async () => ["tlc", "broker"],
    mode: async () => ["tls", "none"],
    "session-type": async () => ["monitor", "broker", "tlc"],
    "message-type": async () => MESSAGE_TYPES.map((type) => type.toLowerCase()),
  };
}
