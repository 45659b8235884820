import { open, realpath, truncate } from "node:fs/promises";
import { extname, sep } from "node:path";
import { finished } from "node:stream/promises";
import { fileProblem, UsageError } from "../../kit/errors.js";
import { Output } from "../../kit/output/output.js";
import { paletteFor } from "../../kit/terminal/io.js";
import type { TlexContext } from "../context.js";
import type { SourceFlags } from "../source/flags.js";

type ReadFlags = Pick<SourceFlags, "input" | "tlcFile">;

const FORMATS = new Map([
  [".pcapng", "pcapng"],
  [".csv", "csv"],
  [".json", "ndjson"],
  [".jsonl", "ndjson"],
  [".ndjson", "ndjson"],
]);

/** The output of `--out`, which stands in for stdout. The file keeps what it held until `start` is called. */
export async function outputFile(
  ctx: TlexContext,
  path: string,
  readFlags: ReadFlags,
): Promise<{ out: Output; start(): Promise<void> }> {
  const extension = extname(path).toLowerCase();
  if ([".gz", ".zip", ".parquet", ".xlsx"].includes(extension)) {
    throw new UsageError(`--out cannot write a ${extension} file`, {
      hint: 'Use .ndjson, .csv or .pcapng. "tlex stream record" and "tlex archive compact" write gzip and Parquet.',
    });
  }
  await refuseInput(ctx, path, readFlags);
  const file = await open(path, "a").catch((error: unknown) => {
    throw new UsageError(`Cannot write to ${path}: ${fileProblem(error)}`);
  });
  const stream = file.createWriteStream();
  ctx.defer(() => finished(stream.end()).catch(() => {}));
  const { json, jq, format } = ctx.flags;
  const flags = { json, jq, format: format ?? (json || jq !== undefined ? undefined : FORMATS.get(extension)) };
  const out = new Output(stream, paletteFor(stream, ctx.io.env, "never"), flags, ctx.product.isSecret, ctx.log);
  // Windows cannot truncate through a handle that appends, and nothing can truncate a pipe or a device.
  return { out, start: async () => ((await file.stat()).isFile() ? truncate(path) : undefined) };
}

/** Throws if `path` is one of the files that the command reads: a capture, the list of TLCs or the names file. */
export async function refuseInput(ctx: TlexContext, path: string, { input = [], tlcFile }: ReadFlags): Promise<void> {
  const inputs = [...input, tlcFile, (await ctx.names()).file].filter((each) => each !== undefined);
  const [target, ...sources] = await Promise.all(
    [path, ...inputs].map((each) => realpath(each).catch(() => undefined)),
  );
  if (target && sources.some((source) => source && (target === source || target.startsWith(source + sep)))) {
    throw new UsageError(`--out would overwrite ${path}, which is among the files being read`, {
      hint: "Choose another name.",
    });
  }
}
