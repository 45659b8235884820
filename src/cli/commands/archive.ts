import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { command, withOptions } from "../../kit/program/define.js";
import { type CodecFlags, codecOption, type KeepFlags, keepOptions } from "../archive/flags.js";
import type { TlexContext } from "../context.js";
import { type FileFlags, fileOptions } from "../input/file-flags.js";

const PATHS = "folders, with their subfolders, or files";

export function members(ctx: TlexContext): CommandUnknownOpts[] {
  return [infoCommand(ctx), compactCommand(ctx), pruneCommand(ctx)];
}

function infoCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Show the period, TLCs, messages, gaps and size of an archive",
    details: "Compacted files answer at once. Other files are read whole. With --quiet, it lists the TLCs.",
    examples: ["tlex archive info captures/", "tlex archive info captures/ --jq .gaps"],
  };
  return withOptions<FileFlags>(command("info", text), fileOptions())
    .argument("<folder...>", PATHS)
    .action(async (paths, flags) => (await import("../archive/info.js")).showInfo(ctx, paths, flags));
}

function compactCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Turn closed captures into Parquet files, which are far smaller",
    details:
      'Each Parquet file is read back and compared before its capture is removed. Only files that "tlex stream record" named are ever removed, and not while they are being written or if they are damaged. Packet captures and log exports need --out.',
    examples: ["tlex archive compact captures/", "tlex archive compact captures/ --out for-spark/ --codec gzip"],
  };
  return withOptions<CodecFlags & FileFlags>(command("compact", text), [codecOption(), ...fileOptions()])
    .argument("<folder...>", PATHS)
    .option("--out <dir>", "write the Parquet files to this folder, and leave the sources alone")
    .action(async (paths, flags) => (await import("../archive/compact.js")).runCompact(ctx, paths, flags));
}

function pruneCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Remove the oldest files of an archive",
    details:
      "It shows what would go and asks first. Only closed files that tlex wrote and named are removed, so rename a file to keep it. The files that remain keep their MAPEMs.",
    examples: [
      "tlex archive prune captures/ --keep 30d --dry-run",
      "tlex archive prune captures/ --keep-size 200GB --yes",
    ],
  };
  return withOptions<KeepFlags>(command("prune", text), keepOptions())
    .argument("<folder...>", "folders, with their subfolders")
    .option("--dry-run", "only show what would go")
    .action(async (paths, flags) => (await import("../archive/prune.js")).runPrune(ctx, paths, flags));
}
