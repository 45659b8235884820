// Reads the files of --itf, and matches each to its TLC.
import { stat } from "node:fs/promises";
import { identifiersIn, topologiesIn } from "../../formats/itf/folder.js";
import { itf } from "../../formats/itf/format.js";
import { readTopology } from "../../formats/itf/read.js";
import { openFile } from "../../formats/open.js";
import { errorCode, fileProblem, UsageError } from "../../kit/errors.js";
import { formatCount, listSome } from "../../kit/values/text.js";
import type { Topology } from "../../map/topology.js";
import type { TlexContext } from "../context.js";
import type { SelectionFlags } from "./selection-flags.js";
import { tlcFilter } from "./tlc-filter.js";

/**
 * Returns the function that finds a TLC's topology. When the command ends, a warning names the TLCs that had none, so
 * that nobody assumes that their maps were compared.
 */
export async function readTopologies(
  ctx: TlexContext,
  paths: readonly string[],
  flags: SelectionFlags,
): Promise<(tlc: string) => Topology | undefined> {
  const isSelected = flags.all || flags.tlcFile !== undefined ? undefined : await tlcFilter(ctx, flags);
  const { topologies, unselected } = await readAll(ctx, paths, isSelected);
  const byTlc = newestByTlc(ctx, topologies);
  const covered = [...new Set([...byTlc.keys(), ...unselected])];
  if (covered.length === 0) {
    throw new UsageError(`No topology in ${listSome(paths)} can be matched to a TLC`, {
      hint: "A topology names its TLC in controlData/controller/tlcIdentifier.",
    });
  }
  const asked = new Set<string>();
  ctx.defer(() => {
    const lacking = [...asked].filter((tlc) => !byTlc.has(tlc.toLowerCase()));
    const others = lacking.length === asked.size ? ` Its files are for ${listSome(covered)}.` : "";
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
 * A folder may hold the whole country, so its files for other TLCs are not parsed; `unselected` lists those TLCs.
 */
async function readAll(
  ctx: TlexContext,
  paths: readonly string[],
  isSelected: ((tlc: string) => boolean) | undefined,
): Promise<{ topologies: Topology[]; unselected: string[] }> {
  const unselected: string[] = [];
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
      const mentioned = isFolder && isSelected ? await identifiersIn(file) : [];
      if (mentioned.length > 0 && !mentioned.some((tlc) => isSelected?.(tlc))) {
        unselected.push(...mentioned);
        continue;
      }
      const reading = inWords(file, readFile(ctx, file));
      const topology = await (isFolder ? reading.catch(leaveOut) : reading);
      if (topology) all.set(file, topology);
    }
  }
  ctx.log.progress("");
  return { topologies: [...all.values()], unselected };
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
