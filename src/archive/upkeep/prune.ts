import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import type { ReadOptions } from "../../formats/read.js";
import { timeOf } from "../../records/batch.js";
import { BlockWriter } from "../block/write.js";
import { Catalogue } from "../catalogue.js";
import { isDiskFull } from "../disk.js";
import { listFiles } from "../files.js";
import { inspect } from "../inspect.js";
import { mapsAtStart } from "../maps-before.js";
import { isKeptMapsPath, keptMapsPathOf } from "../names.js";
import type { Part } from "../part.js";
import { Tracks } from "../tracks.js";
import { Draft, remove, writeFailure } from "./draft.js";
import { type WriterOptions, Writers } from "./writers.js";

export interface Retention {
  /** Remove the files whose last line is older than this. */
  keepMs?: number;
  /** Remove the oldest files until ours take no more than this. */
  keepBytes?: number;
}

export interface Expired {
  file: string;
  from: number;
  until: number;
  bytes: number;
}

export interface PrunePlan {
  /** Oldest first. */
  expired: Expired[];
  /** The size of our files afterwards. */
  remainingBytes: number;
  /** The blocks to write first, by path, with the MAPEMs that the remaining files need. */
  keptMaps: Map<string, Buffer>;
}

/** Works out which files would go. Only closed files that tlex wrote and named can. */
export async function planPrune(
  paths: readonly string[],
  options: Retention & WriterOptions & { isFlat?: boolean },
  read: ReadOptions,
): Promise<PrunePlan> {
  const { keepMs = Infinity, keepBytes = Infinity } = options;
  const { parts } = await Catalogue.of(await listFiles(paths, options), { ...read, skipsUnknown: true });
  Tracks.link(parts);
  const ours = (part: Part | undefined): Part[] => (part ? [part, ...part.copies].filter(({ isOurs }) => isOurs) : []);
  const byPath = new Map(parts.map((part) => [part.path, part]));
  const candidates: { part: Part; until: number }[] = [];
  for (const part of parts) {
    if (!isKeptMapsPath(part.path) && ours(part).length > 0) candidates.push({ part, until: await endOf(part, read) });
  }
  candidates.sort((one, other) => one.until - other.until);

  const plan: PrunePlan = { expired: [], remainingBytes: sizeOf(parts.flatMap(ours)), keptMaps: new Map() };
  const [gone, writers, cutoff] = [new Set<Part>(), new Writers(options), Date.now() - keepMs];
  /** Plans which MAPEMs to save, and returns the room that they add. It is slow, so it waits until the rest would fit. */
  const keepMaps = async (): Promise<number> => {
    plan.keptMaps.clear();
    for (const { next } of gone) {
      const bytes = next && !gone.has(next) ? await keptMapsFor(next, read) : undefined;
      if (next && bytes) plan.keptMaps.set(keptMapsPathOf(next.path), bytes);
    }
    const added = [...plan.keptMaps].map(([path, { length }]) => length - (byPath.get(path)?.size ?? 0));
    return added.reduce((sum, size) => sum + size, 0);
  };
  let mapBytes: number | undefined;
  for (const { part, until } of candidates) {
    if (until >= cutoff && plan.remainingBytes <= keepBytes) {
      mapBytes ??= await keepMaps();
      if (plan.remainingBytes + mapBytes <= keepBytes) break;
    }
    const files = [...ours(byPath.get(keptMapsPathOf(part.path))), ...ours(part)];
    const reasons = await Promise.all(ours(part).map((file) => writers.whyOpen({ ...file, next: part.next })));
    if (reasons.some(Boolean)) continue;
    gone.add(part);
    mapBytes = undefined;
    const from = Number.isFinite(part.start) ? part.start : until;
    plan.expired.push(...files.map(({ path, size }) => ({ file: path, from, until, bytes: size })));
    plan.remainingBytes -= sizeOf(files);
  }
  plan.remainingBytes += mapBytes ?? (await keepMaps());
  return plan;
}

/** Carries out a plan. A crash midway leaves every remaining file with its MAPEMs. */
export async function prune({ expired, keptMaps }: PrunePlan): Promise<void> {
  const files = expired.map(({ file }) => file);
  const removeFile = (file: string): Promise<void> =>
    remove(file).catch((error: unknown) => Promise.reject(writeFailure(`remove ${file}`, error)));
  for (const [path, bytes] of keptMaps) {
    for (let isWritten = false; !isWritten; ) {
      try {
        await writeWhole(path, bytes);
        isWritten = true;
      } catch (error) {
        // A full disk is the usual reason for pruning, so the oldest file makes room.
        const oldest = isDiskFull(error) ? files.shift() : undefined;
        if (oldest === undefined) throw writeFailure(`write ${path}`, error);
        await removeFile(oldest);
      }
    }
  }
  for (const file of files) await removeFile(file);
}

async function writeWhole(path: string, bytes: Buffer): Promise<void> {
  const draft = await Draft.create(path);
  try {
    await draft.append(bytes);
    await draft.close();
    await draft.publish();
  } finally {
    await draft.discard();
  }
}

async function keptMapsFor(part: Part, read: ReadOptions): Promise<Buffer | undefined> {
  const path = keptMapsPathOf(part.path);
  const maps = existsSync(path) ? [] : await mapsAtStart(part, read);
  if (maps.length === 0) return undefined;
  const pieces: Buffer[] = [];
  const writer = new BlockWriter(async (bytes) => void pieces.push(Buffer.from(bytes)), "gzip");
  await writer.write(maps.sort((one, other) => (timeOf(one) ?? 0) - (timeOf(other) ?? 0)));
  const name = basename(path);
  await writer.finish({ name, source: { name, size: 0, head: "", tail: "" } }, []);
  return Buffer.concat(pieces);
}

async function endOf(part: Part, read: ReadOptions): Promise<number> {
  if (Number.isFinite(part.until)) return part.until;
  const { until } = await inspect(part, { ...read, onDamage() {}, skipsUnknown: true });
  return until ?? statSync(part.path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
}

function sizeOf(parts: readonly Part[]): number {
  return parts.reduce((sum, { size }) => sum + size, 0);
}
