import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { ROLES } from "../api/roles.js";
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
import type { SelectionFlags } from "./input/selection-flags.js";
import { JOBS } from "./jobs.js";

type Members = Promise<{ members(ctx: TlexContext): CommandUnknownOpts[] }>;

const GROUPS: readonly (readonly [name: string, summary: string, load: () => Members])[] = [
  ["stream", "Watch, check, record and forward what intersections send", () => import("./commands/stream/index.js")],
  ["report", "Report on outages, waiting times, predictions and priority", () => import("./commands/report.js")],
  ["map", "Show and compare the lanes and signal groups of intersections", () => import("./commands/map.js")],
  ["archive", "Inspect, compact and prune what was recorded", () => import("./commands/archive.js")],
  ["sessions", "Create, change and end streaming sessions", () => import("./commands/sessions.js")],
  ["logs", "Read the logs of past and present sessions", () => import("./commands/logs.js")],
  ["tlcs", "List and register traffic light controllers", () => import("./commands/tlcs.js")],
  ["authorizations", "Manage the roles granted to the account", () => import("./commands/authorizations.js")],
  ["tokens", "Manage the secrets that give access to the API", () => import("./commands/tokens.js")],
];

const OTHERS = [
  decodeCommand,
  sandboxCommand,
  tlexApiCommand,
  tlexLoginCommand,
  profilesCommand,
  doctorCommand,
  completionCommand,
];

/** The command tree. Given the arguments, a group that they cannot need stays empty, and costs no start-up time. */
export async function program(ctx: TlexContext, args?: readonly string[]): Promise<CommandUnknownOpts> {
  const others = OTHERS.map((other) => other(ctx));
  const names = [...GROUPS.map(([name]) => name), ...others.map((other) => other.name())];
  const words = args?.filter((arg) => !arg.startsWith("-"));
  // Words that name no command get a suggestion from the whole tree.
  const needsAll = !words || (words.length > 0 && !words.some((word) => names.includes(word)));
  const groups = GROUPS.map(async ([name, summary, load]) =>
    group(name, summary, needsAll || words.includes(name) ? (await load()).members(ctx) : []),
  );
  const root = rootCommand(ctx, {
    commands: [...(await Promise.all(groups)), ...others],
    options: [
      new Option("--domain <domain>", "domain of new sessions; by default that of the TLCs (or TLEX_DOMAIN)"),
      new Option("--names <file>", "a sheet or GeoJSON that gives TLCs their names (or TLEX_NAMES)"),
      new Option("--security <mode>", "tls or none, for streams (default: tls, or none for an http: URL)").argParser(
        oneOf(["TLSv1.2", "NONE"], { tls: "TLSv1.2" }),
      ),
      new Option("--stream-proxy", "send streams through the proxy of HTTPS_PROXY too, with CONNECT"),
      new Option("--demo", "run against an embedded sandbox, with no account and no profile"),
    ],
    jobs: JOBS,
    extraFormats: ["pcapng", "geojson", "parquet"],
    examples: [
      "tlex stream tail --demo --tlc NLZH0023 --changes",
      "tlex stream signals --demo --tlc NLZH0023",
      "tlex tlcs list --jq '.[].identifier'",
    ],
  });
  return root.hook("preAction", (_, action) => resolveTlcFlag(ctx, action));
}

/** Replaces the names in `--tlc` by identifiers, so that no command has to. */
async function resolveTlcFlag(ctx: TlexContext, action: CommandUnknownOpts): Promise<void> {
  const { tlc, where } = action.opts() as SelectionFlags;
  if (!tlc) return;
  const { resolveTyped } = await import("./input/typed-tlcs.js");
  action.setOptionValue("tlc", resolveTyped(tlc, await ctx.names({ needed: where !== undefined }), where));
}

export function completers(ctx: TlexContext): Completers {
  return {
    tlc: async () => (await ctx.registry())?.map(({ identifier }) => identifier) ?? [],
    role: async () => ROLES,
    bin: async () => (await import("../analysis/reports/bins.js")).BIN_SIZES,
    sender: async () => ["tlc", "broker"],
    rule: async () => (await import("../analysis/rules/index.js")).RULES,
    mode: async () => ["tls", "none"],
    "session-type": async () => ["monitor", "broker", "tlc"],
    "message-type": async () =>
      (await import("../its/message-type.js")).MESSAGE_TYPES.map((type) => type.toLowerCase()),
  };
}
