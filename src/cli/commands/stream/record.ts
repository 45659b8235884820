import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { command, withOptions } from "../../../kit/program/define.js";
import { parseDuration } from "../../../kit/values/duration.js";
import { formatSize, parseSize } from "../../../kit/values/numbers.js";
import { plural } from "../../../kit/values/text.js";
import type { TlexContext } from "../../context.js";
import { type SourceFlags, sourceOptions } from "../../source/flags.js";
import { showProgress } from "../../text/progress.js";

const HOUR_MS = 3_600_000;
const GIB = 1024 ** 3;

export function recordCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Write the stream to a folder of gzipped captures",
    details: "It never overwrites a file, and each file is readable while it is being written.",
    examples: [
      "tlex stream record --all --out captures/",
      "tlex stream record --tlc NLZH0023 --out captures/ --rotate 10m --duration 2h",
    ],
  };
  return withOptions<SourceFlags>(command("record", text), sourceOptions())
    .optionsGroup("Files:")
    .requiredOption("--out <dir>", "the folder to write to; it is made if needed")
    .option("--rotate <duration>", "start a new file this often, by the UTC clock (default: 1h)", parseDuration)
    .option("--rotate-size <size>", "and when a file has reached this size (default: 1GiB)", parseSize)
    .action(async ({ out: folder, rotate = HOUR_MS, rotateSize = GIB, ...flags }) => {
      const [{ Recorder }, { openSource }] = await Promise.all([
        import("../../../archive/journal/recorder.js"),
        import("../../source/open.js"),
      ]);
      await Recorder.prepare(folder);
      const source = await openSource(ctx, flags);
      const recorder = new Recorder({
        folder,
        rotateMs: rotate,
        rotateBytes: rotateSize,
        types: flags.type,
        onFailure: source.stop,
      });
      const written = (): string => `${formatSize(recorder.totals.bytes)} in ${plural(recorder.totals.files, "file")}`;
      const finish = showProgress(ctx, source, (totals) => `Recorded ${totals}: ${written()}`);
      try {
        for await (const batch of source) await recorder.write(batch);
      } finally {
        await recorder.close();
      }
      await finish({ folder, ...recorder.totals, gaps: source.totals.gaps });
    });
}
