import { existsSync, statSync } from "node:fs";
import { mkdir, stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve } from "node:path";
import { UnknownFile } from "../../formats/format.js";
import { formatOf } from "../../formats/open.js";
import type { ReadOptions } from "../../formats/read.js";
import { errorCode, UsageError } from "../../kit/errors.js";
import { BlockFile, DamagedBlock, isParquet } from "../block/file.js";
import { FileBytes } from "../bytes.js";
import { Catalogue } from "../catalogue.js";
import { type Found, listFiles, noCaptures } from "../files.js";
import { contentKey, type Fingerprint, startsAs } from "../fingerprint.js";
import { mapsAtStart } from "../maps-before.js";
import { blockPathOf, isRecordedName } from "../names.js";
import type { Codec } from "../parquet/decode.js";
import type { Part } from "../part.js";
import { Tracks } from "../tracks.js";
import { convert } from "./convert.js";
import { remove, sweepDrafts, writeFailure } from "./draft.js";
import { type WriterOptions, Writers } from "./writers.js";

export interface CompactOptions extends WriterOptions {
  /** Write the blocks to this folder, and leave every source alone. */
  out?: string;
  codec?: Codec;
  /** Leave subfolders alone. */
  isFlat?: boolean;
  /** Files that are not to be tried. */
  skip?(path: string): boolean;
  onProgress?(text: { step: string; items: number; path: string; position: number; total: number }): void;
}

export interface Outcome {
  file: string;
  /** `compacted` means that the block has replaced the file, and `converted` that both are there. */
  result: "compacted" | "converted" | "open" | "damaged" | "left";
  block: string | null;
  /** Why there is no block. */
  reason: string | null;
  messages: number | null;
  bytes: number;
  blockBytes: number | null;
}

/** Thrown to leave a file as it is and go on with the next. */
class Left extends Error {
  constructor(
    readonly result: Outcome["result"],
    reason: string,
  ) {
    super(reason);
  }
}

/** Turns the closed captures among the paths into blocks, oldest first. Files that need nothing give no outcome. */
export async function* compact(
  paths: readonly string[],
  options: CompactOptions,
  read: ReadOptions,
): AsyncGenerator<Outcome> {
  const given = await listFiles(paths, options);
  if (given.length === 0 && !options.isFlat) throw noCaptures(paths.join(", "));
  // A recorded file that is named by itself still needs the MAPEMs of the files before it.
  const homes = new Set(given.flatMap(({ path, root }) => (!root && isRecordedName(path) ? dirname(path) : [])));
  const { parts } = await Catalogue.of([...given, ...(await listFiles([...homes], { isFlat: true }))], read);
  Tracks.link(parts);
  const found = new Map(given.map((file) => [file.path, file]));
  const jobs = parts.flatMap((first) =>
    (options.out === undefined ? [first, ...first.copies] : [first]).flatMap((part) => {
      const file = found.get(part.path);
      const isDone = options.out === undefined && (part.kind === "block" || (part !== first && !part.isOurs));
      return file && !isDone && !options.skip?.(part.path) ? { part, first, file } : [];
    }),
  );
  const writers = new Writers(options);
  for (const folder of new Set(given.map(({ path }) => dirname(path)))) if (!options.out) await sweepDrafts(folder);
  for (const [index, job] of jobs.entries()) {
    const { path, size } = job.part;
    const nothing = { file: path, block: null, reason: null, messages: null, bytes: size, blockBytes: null };
    const onProgress = (step: string, items: number): void =>
      options.onProgress?.({ step, items, path, position: index + 1, total: jobs.length });
    try {
      onProgress("Opening", 0);
      const made = await compactOne(job, writers, onProgress, options, read);
      if (made) yield { ...nothing, ...made };
    } catch (error) {
      if (read.signal?.aborted) return;
      if (error instanceof Left) yield { ...nothing, result: error.result, reason: error.message };
      else if (error instanceof UnknownFile && jobs.length > 1)
        yield { ...nothing, result: "left", reason: error.message };
      else if (errorCode(error) !== "ENOENT" || existsSync(path)) throw writeFailure(`compact ${path}`, error);
    }
  }
}

interface Job {
  part: Part;
  /** The part that stands for it and its copies in the archive. */
  first: Part;
  file: Found;
}

async function compactOne(
  { part, first, file }: Job,
  writers: Writers,
  onProgress: (step: string, items: number) => void,
  { out, codec = "brotli" }: CompactOptions,
  read: ReadOptions,
): Promise<Pick<Outcome, "result" | "block" | "messages" | "blockBytes"> | undefined> {
  const { path, source } = part;
  if (!source) throw new UsageError(`${path === "-" ? "Stdin" : path} is not a file`, { hint: "Save it first." });
  const before = await stat(path);
  const whyOpen = await writers.whyOpen({ ...part, next: first.next });
  if (whyOpen) throw new Left("open", whyOpen);
  if (part.size === 0) throw new Left("damaged", "it is empty");
  const format = part.kind === "other" && out === undefined ? await formatOf(path) : undefined;
  if (format && format.name !== "capture") throw new Left("left", `it is ${format.noun}, which needs --out`);

  const replaces = part.isOurs && out === undefined;
  const home = out === undefined ? path : join(out, file.root ? relative(file.root, path) : basename(path));
  const { target, isCurrent } = chooseTarget(part, source, blockPathOf(home), codec, replaces);
  const useBlock = (): unknown => Object.assign(first, { path: target, kind: "block" });
  // With --column or --assume-tlc, a log export or packet capture may give other records than its earlier block holds.
  const isOverruled = (read.columns ?? read.tlc) !== undefined && part.kind === "other";
  if (isCurrent && !replaces && !isOverruled) return void useBlock();
  await mkdir(dirname(target), { recursive: true });
  if ((await sweepDrafts(dirname(target))).includes(join(target)))
    throw new Left("open", "another tlex is compacting it");

  // With --out, the sound part of a damaged file is converted. Beside the file, such a block would hide the damage.
  const onDamage = (text: string): void => {
    if (out === undefined) throw new Left("damaged", text);
    read.onDamage(text);
  };
  const beforePublishing = async (): Promise<void> => {
    const { size, mtimeMs } = await stat(path);
    if (size !== part.size || mtimeMs !== before.mtimeMs) throw new Left("open", "it changed while it was being read");
  };
  const maps = await mapsAtStart(first, read);
  const conversion = { part, source, target, codec, maps, onProgress, beforePublishing };
  const { records } = await convert(conversion, { ...read, onDamage });
  const blockBytes = statSync(target).size;
  if (replaces) await beforePublishing().then(() => remove(path));
  useBlock();
  return { result: replaces ? "compacted" : "converted", block: target, messages: records, blockBytes };
}

/** Where the block goes, and whether it is there already. Only an earlier block of the same file is ever overwritten. */
function chooseTarget(
  part: Part,
  source: Fingerprint,
  usual: string,
  codec: Codec,
  replaces: boolean,
): { target: string; isCurrent: boolean } {
  // Readers look for a recorded file's block under its usual name only. Any other file's block may take a suffix.
  const others = replaces ? [] : [usual.replace(/\.parquet$/, `-${Buffer.from(source.tail).toString("hex", 0, 4)}$&`)];
  for (const target of [usual, ...others]) {
    if (!existsSync(target)) return { target, isCurrent: false };
    try {
      const { summary } = FileBytes.with(target, (file) => new BlockFile(file));
      if (contentKey(summary.source) === contentKey(source)) return { target, isCurrent: summary.codec === codec };
      const hasGrown = part.kind !== "block" && FileBytes.with(part.path, (file) => startsAs(file, summary.source));
      if (hasGrown) return { target, isCurrent: false };
    } catch (error) {
      if (!(error instanceof UnknownFile)) throw error;
      const isBroken = error instanceof DamagedBlock && FileBytes.with(target, (file) => !file.size || isParquet(file));
      if (isBroken && replaces) return { target, isCurrent: false };
    }
  }
  throw new Left("left", `another file is called ${resolve(usual)}`);
}
