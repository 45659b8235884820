import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { ROLES } from "../api/roles.js";
import { MESSAGE_TYPES } from "../its/message-type.js";
import { completionCommand } from "../kit/commands/completion.js";
import { profilesCommand } from "../kit/commands/profiles.js";
import type { Completers } from "../kit/program/complete.js";
import { group, oneOf } from "../kit/program/define.js";
import { rootCommand } from "../kit/program/root.js";
import { tlexApiCommand } from "./commands/api.js";
import { decodeCommand } from "./commands/decode.js";
import { doctorCommand } from "./commands/doctor.js";
import { tlexLoginCommand } from "./commands/login.js";
import { sandboxCommand } from "./commands/sandbox.js";
import type { TlexContext } from "./context.js";

type Members = Promise<{ members(ctx: TlexContext): CommandUnknownOpts[] }>;

/** The command tree. Given the arguments, a group that they do not name stays empty, so that it costs no start-up time. */
export async function program(ctx: TlexContext, args?: readonly string[]): Promise<CommandUnknownOpts> {
  const lazy = async (name: string, summary: string, load: () => Members): Promise<CommandUnknownOpts> =>
    group(name, summary, (args?.includes(name) ?? true) ? (await load()).members(ctx) : []);
  return rootCommand(ctx, {
    commands: [
      await lazy(
        "stream",
        "Watch, check, record and forward what intersections send",
        () => import("./commands/stream/index.js"),
      ),
      decodeCommand(ctx),
      sandboxCommand(ctx),
      tlexLoginCommand(ctx),
      await lazy("sessions", "Create, change and end streaming sessions", () => import("./commands/sessions.js")),
      await lazy("logs", "Read the logs of past and present sessions", () => import("./commands/logs.js")),
      await lazy("tlcs", "List and register traffic light controllers", () => import("./commands/tlcs.js")),
      await lazy(
        "authorizations",
        "Manage the roles granted to the account",
        () => import("./commands/authorizations.js"),
      ),
      await lazy("tokens", "Manage the secrets that give access to the API", () => import("./commands/tokens.js")),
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
    rule: async () => (await import("../analysis/rules.js")).RULES,
    mode: async () => ["tls", "none"],
    "session-type": async () => ["monitor", "broker", "tlc"],
    "message-type": async () => MESSAGE_TYPES.map((type) => type.toLowerCase()),
  };
}
