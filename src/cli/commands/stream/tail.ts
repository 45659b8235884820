import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { command, withOptions } from "../../../kit/program/define.js";
import type { TlexContext } from "../../context.js";
import { type SourceFlags, sourceOptions } from "../../source/flags.js";
import { type PrintFlags, printOptions, type ViewFlags, viewOptions } from "./print-flags.js";

export function tailCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Print what intersections are sending, as it comes",
    details: "It makes its own sessions, and new ones when a connection is lost. --json prints one record a line.",
    examples: [
      "tlex stream tail --tlc NLZH0023",
      "tlex stream tail --tlc NLZH0023 --changes --group 02,05",
      "tlex stream tail --all --type srem,ssem",
      "tlex stream tail --tlc NLZH0023 --count 10 --jq .latencyMs",
      "tlex stream tail --tlc NLZH0023 --format pcapng | wireshark -k -i -",
    ],
    extraFormats: ["pcapng"],
  };
  return withOptions<SourceFlags & PrintFlags & ViewFlags>(command("tail", text), [
    ...sourceOptions(),
    ...viewOptions(),
    ...printOptions(),
  ]).action(async (flags) => (await import("../../actions/print-stream.js")).printStream(ctx, flags));
}
