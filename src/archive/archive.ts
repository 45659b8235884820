import type { ReadOptions } from "../formats/read.js";
import type { Batch } from "../records/batch.js";
import { Catalogue } from "./catalogue.js";
import { type Excerpt, excerpt } from "./excerpt.js";
import { listFiles, noCaptures } from "./files.js";
import { Follower } from "./follow.js";
import { merge, Recorders, type Strand } from "./merge.js";
import { isKeptMapsPath, keptMapsPathOf } from "./names.js";
import type { Part } from "./part.js";
import { PartReader } from "./part-reader.js";
import { isInView, TrackReader } from "./track-reader.js";
import { type Track, Tracks } from "./tracks.js";
import type { View } from "./view.js";

export interface Request extends Excerpt {
  /** Start at the present, or at `from`, and go on as the folders grow. */
  follow?: boolean;
}

export interface Reading {
  batches: AsyncIterable<Batch>;
  /** The files, in the order in which they start. */
  parts: readonly Part[];
  /** While following: a few words on a recorder that is not writing. */
  trouble(): string | undefined;
}

/** Opens files and folders of any kind as one stream in order of time, and reads only what the request needs. */
export async function openArchive(paths: readonly string[], request: Request, options: ReadOptions): Promise<Reading> {
  const files = await listFiles(paths);
  const catalogue = await Catalogue.of(files, options);
  const { parts } = catalogue;
  const { from = -Infinity, until = Infinity, isSelected, forAnalysis = false, follow = false } = request;
  const empty = paths.find((path) => !files.some((file) => file.path === path || file.root === path));
  if (!follow && (empty !== undefined || parts.length === 0)) throw noCaptures(empty ?? paths.join(", "));
  const view: View = {
    from,
    until,
    isSelected,
    withContext: forAnalysis,
    withStandIns: forAnalysis || follow || (request.durationMs ?? request.idleMs) !== undefined,
    options: { ...options, skipsUnknown: follow || parts.length > 1 },
  };
  const follower = follow ? new Follower(paths, catalogue, view) : undefined;
  const batches = follower?.batches() ?? merge(strandsOf(parts, view));
  return { batches: excerpt(batches, request), parts, trouble: () => follower?.trouble };
}

function strandsOf(parts: readonly Part[], view: View): Strand[] {
  const tracks = new Tracks(parts, view.withContext).all;
  const recorders = view.withContext && tracks.length > 1 ? new Recorders() : undefined;
  const strands = tracks.map((track): Strand => {
    const reader = new TrackReader(track, (part) => isInView(part, view));
    async function* batches(): AsyncGenerator<Batch> {
      yield* reader.read(view);
      if (recorders) yield reader.ending();
    }
    return { start: track[0]?.start ?? -Infinity, batches: batches(), pass: recorders?.join().pass };
  });
  // For an analysis, `TrackReader` already gives the saved MAPEMs, at the start of the file that needs them.
  return view.withContext && tracks.length > 0 ? strands : [...keptMaps(parts, tracks, view), ...strands];
}

/** The MAPEMs that pruning saved. If pruning was interrupted, those whose own file is still there are left out. */
function keptMaps(parts: readonly Part[], tracks: readonly Track[], view: View): Strand[] {
  const kept = new Map(parts.filter(({ path }) => isKeptMapsPath(path)).map((part) => [part.path, part]));
  const strand = (part: Part, until: number): Strand => {
    const batches = excerpt(new PartReader(part).read(view), { until });
    return { start: part.start, batches };
  };
  const ofTracks = (kept.size > 0 ? tracks : []).flatMap((track) => {
    const own = track.flatMap(({ path }) => kept.get(keptMapsPathOf(path)) ?? []);
    for (const { path } of own) kept.delete(path);
    const [first] = track;
    const isWhole = first && own[0]?.path === keptMapsPathOf(first.path);
    return own.slice(0, 1).map((part) => strand(part, isWhole ? Infinity : (first?.start ?? Infinity)));
  });
  return [...ofTracks, ...[...kept.values()].map((part) => strand(part, Infinity))];
}
