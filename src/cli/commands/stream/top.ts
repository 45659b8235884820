import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { command, withOptions } from "../../../kit/program/define.js";
import type { TlexContext } from "../../context.js";
import { PLAYBACK_HELP, type ScreenFlags, screenOptions } from "../../screens/flags.js";

export function topCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "List TLCs live with their rate, latency and findings, worst first",
    details: `Keys: arrows move, Enter opens a TLC's signals, s sorts, r reverses, / filters, q quits. ${PLAYBACK_HELP} In a pipe it prints snapshots. With --format geojson it watches for --duration (default: 15s), and prints each TLC as a point with its status.`,
    examples: [
      "tlex stream top --all",
      "tlex stream top --all --json --interval 1m",
      "tlex stream top --all --format geojson --duration 3s > status.geojson",
    ],
    extraFormats: ["geojson"],
  };
  return withOptions<ScreenFlags>(command("top", text), screenOptions()).action(async (flags) => {
    if (ctx.out.format === "geojson") return (await import("../../map/status.js")).printStatusMap(ctx, flags);
    const { show } = await import("../../screens/show.js");
    const { TopView } = await import("../../screens/top.js");
    await show(ctx, flags, (analysis) => new TopView(analysis));
  });
}
