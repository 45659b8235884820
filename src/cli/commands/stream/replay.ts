import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { UsageError } from "../../../kit/errors.js";
import { command, withOptions } from "../../../kit/program/define.js";
import type { TlexContext } from "../../context.js";
import { filterOptions, playbackOptions, type SourceFlags } from "../../source/flags.js";
import { type PrintFlags, printOptions, type ViewFlags, viewOptions } from "./print-flags.js";

export function replayCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Print captures, with the filters and formats of tail",
    details: "It reads as fast as it can unless --speed is given. Durations are in the capture's own time.",
    examples: [
      "tlex stream replay captures/ --type srem,ssem",
      "tlex stream replay captures/ --tlc NLZH0023 --from yesterday --speed 10",
      "tlex stream replay captures/ --follow --type mapem --duration 2s",
      "tlex stream replay captures/ --out captures.pcapng",
    ],
    extraFormats: ["pcapng"],
  };
  return withOptions<SourceFlags & PrintFlags & ViewFlags>(command("replay", text), [
    ...filterOptions(),
    ...playbackOptions(),
    ...viewOptions(),
    ...printOptions(),
  ])
    .argument("[capture...]", "files or folders, plain or gzipped, or nats://host:port (default: stdin)")
    .action(async (paths, flags) => {
      if (paths.length === 0 && ctx.io.stdin.isTTY)
        throw new UsageError("No capture given", { hint: "Name files or folders, or pipe one in." });
      const { printStream } = await import("../../actions/print-stream.js");
      await printStream(ctx, { ...flags, input: paths.length > 0 ? paths : ["-"] });
    });
}
