import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { command, withOptions } from "../../../kit/program/define.js";
import type { TlexContext } from "../../context.js";
import { PLAYBACK_HELP, type ScreenFlags, screenOptions } from "../../screens/flags.js";

export function signalsCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Show one intersection's signals, countdowns and priority requests",
    details: `Keys: + and - zoom the phase diagram, arrows scroll, q quits. ${PLAYBACK_HELP} In a pipe it prints snapshots.`,
    examples: [
      "tlex stream signals --tlc NLZH0023",
      "tlex stream signals --input captures/ --tlc NLZH0023 --speed 10",
      "tlex stream signals --tlc NLZH0023 --json --interval 1s",
    ],
  };
  return withOptions<ScreenFlags>(command("signals", text), screenOptions()).action(async (flags) => {
    const { show } = await import("../../screens/show.js");
    const { SignalsView } = await import("../../screens/signals.js");
    await show(ctx, flags, (analysis) => new SignalsView(analysis), { oneTlc: true });
  });
}
