import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { ExitCode } from "../../kit/errors.js";
import { command } from "../../kit/program/define.js";
import type { Checkup } from "../actions/diagnose.js";
import type { TlexContext } from "../context.js";
import { asOption, tlcOption } from "../input/selection-flags.js";

export function doctorCommand(ctx: TlexContext): CommandUnknownOpts {
  return command("doctor", {
    summary: "Find out why tlex cannot reach or use the service",
    details:
      "It checks the settings, name lookup, TLS, the token, its role and the clock, and exits with 6 if one fails.",
    examples: ["tlex doctor", "tlex doctor --tlc NLZH0023"],
  })
    .addOption(tlcOption("also open a stream, for these TLCs"))
    .addOption(asOption())
    .action(async ({ tlc, as: type = "Monitor" }) => {
      ctx.actsAs = type;
      const { diagnose } = await import("../actions/diagnose.js");
      const checks: Checkup[] = [];
      for await (const checkup of diagnose(ctx, tlc)) {
        checks.push(checkup);
        if (checkup.status === "failed") ctx.exitCode = ExitCode.problemsFound;
        if (ctx.out.format === "table")
          await ctx.out.write((await import("../text/checkup.js")).checkupLines(checkup, ctx.out));
      }
      if (ctx.out.format === "table") return;
      const rows = ctx.out.format === "quiet" ? checks.filter(({ status }) => status === "failed") : checks;
      await ctx.out.document({ ok: ctx.exitCode === ExitCode.done, checks }, rows, { id: ({ check }) => check });
    });
}
