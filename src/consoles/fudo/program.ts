import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import type { Context } from "../../kit/context.js";
import type { Io } from "../../kit/terminal/io.js";
import { consoleCommand } from "../core/program.js";
import { FudoContext, SESSION_PLACES } from "./context.js";
import { RESOURCES } from "./resources.js";

export function createProgram(io: Io, args: readonly string[] = []): { ctx: Context; root: CommandUnknownOpts } {
  const ctx = new FudoContext(io);
  const root = consoleCommand(ctx, args, {
    resources: RESOURCES,
    options: [
      new Option(
        "--session-in <place>",
        "send the session id in the query (the default) or a header (or TLEX_FUDO_SESSION_IN)",
      ).choices(SESSION_PLACES),
    ],
    login: {
      ask: () => ({ user: "User:" }),
      examples: ["tlex-fudo login", "tlex-fudo login --url <url> --user admin --password-file password.txt"],
    },
    examples: {
      root: ["tlex-fudo sessions list --active", "tlex-fudo users block jsmith --reason 'Left the company' --yes"],
      api: ["tlex-fudo api GET '/users?page=1&page_size=2'"],
      ids: ["688817234205737171", "688817234205737172", "688817234205737173"],
    },
  });
  return { ctx, root };
}
