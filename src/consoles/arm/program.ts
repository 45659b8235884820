import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import type { Context } from "../../kit/context.js";
import type { Io } from "../../kit/terminal/io.js";
import { consoleCommand } from "../core/program.js";
import { ArmContext, AUTH_METHODS, usesAzure } from "./context.js";
import { ADMINISTRATION } from "./tables/administration.js";
import { CONFIGURATION } from "./tables/configuration.js";
import { MONITORING } from "./tables/monitoring.js";
import { ROUTING } from "./tables/routing.js";
import { STATISTICS } from "./tables/statistics.js";
import { TOPOLOGY } from "./tables/topology.js";

export function createProgram(io: Io, args: readonly string[] = []): { ctx: Context; root: CommandUnknownOpts } {
  const ctx = new ArmContext(io);
  const root = consoleCommand(ctx, args, {
    resources: [...MONITORING, ...TOPOLOGY, ...ROUTING, ...STATISTICS, ...ADMINISTRATION, ...CONFIGURATION],
    options: [
      new Option(
        "--azure-token-file <file>",
        "log in with this Azure AD access token, - for stdin (or TLEX_ARM_AZURE_TOKEN)",
      ),
      new Option(
        "--auth <method>",
        "basic, or azure to use the password as an Azure AD token (or TLEX_ARM_AUTH)",
      ).choices(AUTH_METHODS),
    ],
    login: {
      ask: (extra): Record<string, string> => (usesAzure(extra) ? {} : { user: "User:" }),
      examples: [
        "tlex-arm login",
        "tlex-arm login --url <url> --user Operator --password-file password.txt",
        "tlex-arm login --url <url> --auth azure --password-command 'cat token.txt'",
      ],
    },
    examples: {
      root: [
        "tlex-arm alarms active list --severity major,critical",
        "tlex-arm topology node list",
        "tlex-arm topology peer-con lock 12 --dry-run",
      ],
      api: ["tlex-arm api GET '/topology/peerCon?filter=(nodeId=12)'"],
      ids: ["12", "13"],
    },
  });
  return { ctx, root };
}
