// Reads the files of --itf, and matches each to its TLC.
import { stat } from "node:fs/promises";
import { topologiesIn } from "../../formats/itf/folder.js";
import { itf } from "../../formats/itf/format.js";
import { readTopology } from "../../formats/itf/read.js";
import { openFile } from "../../formats/open.js";
import { errorCode, fileProblem, UsageError } from "../../kit/errors.js";
import { formatCount, listSome } from "../../kit/values/text.js";
import type { Topology } from "../../map/topology.js";
import type { TlexContext } from "../context.js";

/**
 * Returns the function that finds a TLC's topology. When the command ends, a warning names the TLCs that had none, so
 * that nobody assumes that their maps were compared.
 */
export async function readTopologies(
  ctx: TlexContext,
  paths: readonly string[],
): Promise<(tlc: string) => Topology | undefined> {
  const byTlc = newestByTlc(ctx, await readAll(ctx, paths));
  if (byTlc.size === 0) {
    throw new UsageError(`No topology in ${listSome(paths)} can be matched to a TLC`, {
      hint: "A topology names its TLC in controlData/controller/tlcIdentifier.",
    });
  }
  const asked = new Set<string>();
  ctx.defer(() => {
    const lacking = [...asked].filter((tlc) => !byTlc.has(tlc.toLowerCase()));
    const others = lacking.length === asked.size ? ` Its files are for ${listSome([...byTlc.keys()])}.` : "";
    if (lacking.length > 0) ctx.log.warn(`--itf has no topology for ${listSome(lacking)}.${others}`);
  });
  return (tlc) => {
    asked.add(tlc);
    return byTlc.get(tlc.toLowerCase());
  };
}

function newestByTlc({ log }: TlexContext, all: readonly Topology[]): Map<string, Topology> {
  const byTlc = new Map<string, Topology>();
  const newestFirst = (a: Topology, b: Topology): number =>
    (b.time ?? 0) - (a.time ?? 0) || Number(b.version) - Number(a.version) || 0;
  for (const topology of all.toSorted(newestFirst)) {
    const { tlc, file } = topology;
    const newer = tlc === undefined ? undefined : byTlc.get(tlc.toLowerCase());
    if (tlc === undefined) log.warn(`${file} has no tlcIdentifier, and is left out.`);
    else if (newer) log.warn(`${file} is left out, because ${newer.file} is for the same TLC and is not older.`);
    else byTlc.set(tlc.toLowerCase(), topology);
  }
  return byTlc;
}

/**
 * Reads the topologies. An unusable file is an error if the user named it, and a warning if it was found in a folder.
 */
async function readAll(ctx: TlexContext, paths: readonly string[]): Promise<Topology[]> {
  const all = new Map<string, Topology>();
  const leaveOut = (error: unknown): undefined => {
    if (!(error instanceof UsageError)) throw error;
    ctx.log.warn(`${error.message}. It is left out.`);
  };
  for (const path of paths) {
    const isFolder = (await stat(path).catch(() => undefined))?.isDirectory() === true;
    const files = isFolder ? await inWords(path, topologiesIn(path)) : [path];
    if (files.length === 0) throw new UsageError(`There is no topology file (ITF) in ${path}`);
    for (const [index, file] of files.entries()) {
      if (isFolder) ctx.log.progress(`Reading topology ${formatCount(index + 1)} of ${formatCount(files.length)}`);
      const reading = inWords(file, readFile(ctx, file));
      const topology = await (isFolder ? reading.catch(leaveOut) : reading);
      if (topology) all.set(file, topology);
    }
  }
  ctx.log.progress("");
  return [...all.values()];
}

async function readFile(ctx: TlexContext, path: string): Promise<Topology> {
  const file = await openFile(path, { stdin: () => ctx.stdin("a topology") });
  try {
    if (file.format === itf) return await readTopology(file, { onDamage: (text) => ctx.log.warn(text) });
    throw new UsageError(`${file.name} is not a topology file${file.format ? `, but ${file.format.noun}` : ""}`, {
      hint: "--itf takes XML in the Intersection Topology Format, which starts with <topology>.",
    });
  } finally {
    await file.close();
  }
}

/** Turns an error of the file system into one that names the file. */
function inWords<T>(path: string, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    if (error instanceof UsageError || errorCode(error) === undefined) throw error;
    throw new UsageError(`Cannot read ${path}: ${fileProblem(error)}`);
  });
}
