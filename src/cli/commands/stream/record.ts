import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { command, withOptions } from "../../../kit/program/define.js";
import { parseDuration } from "../../../kit/values/duration.js";
import { parseSize } from "../../../kit/values/numbers.js";
import { codecOption, keepOptions } from "../../archive/flags.js";
import type { TlexContext } from "../../context.js";
import { type SourceFlags, sourceOptions } from "../../source/flags.js";

export function recordCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Write the stream to a folder, to read now or later",
    details:
      "It writes gzipped captures, and never overwrites one. Other commands can read the folder while it grows, with --follow. With --compact, each closed file becomes a Parquet file that is far smaller.",
    examples: [
      "tlex stream record --all --out captures/",
      "tlex stream record --all --out captures/ --compact --keep 30d --keep-size 200GB",
      "tlex stream record --tlc NLZH0023 --out captures/ --rotate 10m --duration 2h",
    ],
  };
  const record = withOptions<SourceFlags>(command("record", text), sourceOptions())
    .optionsGroup("Files:")
    .requiredOption("--out <dir>", "the folder to write to; it is made if needed")
    .option("--rotate <duration>", "start a new file this often, by the UTC clock (default: 1h)", parseDuration)
    .option("--rotate-size <size>", "and when a file has reached this size (default: 1GiB)", parseSize)
    .option("--compact", "turn each closed file into Parquet, in the background");
  for (const option of [codecOption(), ...keepOptions()]) record.addOption(option);
  return record.action(async (flags) => (await import("../../archive/record.js")).runRecord(ctx, flags));
}
