import type { ReadOptions } from "../formats/read.js";
import { LONGEST_UNBROKEN_MS } from "../records/event.js";
import { Catalogue } from "./catalogue.js";
import { listFiles, noCaptures } from "./files.js";
import { inspect } from "./inspect.js";
import { isKeptMapsPath } from "./names.js";
import type { Part } from "./part.js";
import { type Contents, countRecords, type Gap } from "./tally.js";
import { Tracks } from "./tracks.js";

const DAY_MS = 86_400_000;
const NOT_RECORDING = "not recording";

export interface ArchiveInfo extends Contents {
  from: number | null;
  until: number | null;
  messages: number;
  files: number;
  compactedFiles: number;
  bytes: number;
  compactedBytes: number;
  /** What a day of recording adds. If any files are compacted it goes by those, as the others will follow. */
  bytesPerDay: number | null;
}

interface Span {
  from: number;
  until: number;
}

/** What files and folders hold. A block tells that at once, and any other file is read. */
export async function archiveInfo(
  paths: readonly string[],
  options: ReadOptions,
  onProgress?: (position: number, total: number, lines: number) => void,
): Promise<ArchiveInfo> {
  const { parts } = await Catalogue.of(await listFiles(paths), options);
  if (parts.length === 0) throw noCaptures(paths.join(", "));
  Tracks.link(parts);
  const [tlcs, types, gaps] = [new Set<string>(), new Map<string, number>(), [] as Gap[]];
  const spans = new Map<Part, Span>();
  const recorded = parts.filter(({ path }) => !isKeptMapsPath(path));
  for (const [index, part] of recorded.entries()) {
    let lines = 0;
    const count = (size: number): void => {
      lines += size;
      onProgress?.(index + 1, recorded.length, lines);
    };
    count(0);
    const { from, until, ...found } = await inspect(part, { ...options, skipsUnknown: parts.length > 1 }, count);
    for (const tlc of found.tlcs) tlcs.add(tlc);
    for (const [type, count] of Object.entries(found.types)) types.set(type, (types.get(type) ?? 0) + count);
    for (const gap of found.gaps) gaps.push(gap);
    if (from === null || until === null) continue;
    spans.set(part, { from, until });
    const earlier = part.previous && spans.get(part.previous);
    const isAfterHole = earlier && from - earlier.until > LONGEST_UNBROKEN_MS;
    if (isAfterHole) gaps.push({ from: earlier.until, until: from, reason: NOT_RECORDING });
  }

  const files = parts.flatMap((part) => [part, ...part.copies]);
  const blocks = files.filter(({ kind }) => kind === "block");
  const whole = joined([...spans.values()], LONGEST_UNBROKEN_MS);
  // Files that share no TLC are not each other's neighbours, so a hole between those shows only here.
  for (const [index, { until }] of whole.entries()) {
    const next = whole[index + 1];
    if (next) gaps.push({ from: until, until: next.from, reason: NOT_RECORDING });
  }
  const contents = { tlcs: [...tlcs].sort(), types: Object.fromEntries(types), gaps: joined(gaps, 0) };
  return {
    from: whole[0]?.from ?? null,
    until: whole.at(-1)?.until ?? null,
    messages: countRecords(contents),
    ...contents,
    files: files.length,
    compactedFiles: blocks.length,
    bytes: sum(files.map(({ size }) => size)),
    compactedBytes: sum(blocks.map(({ size }) => size)),
    bytesPerDay: growth([...spans].filter(([{ kind }]) => kind === "block")) ?? growth([...spans]),
  };
}

function growth(files: readonly [Part, Span][]): number | null {
  const spans = files.map(([, span]) => span);
  const covered = sum(joined(spans, LONGEST_UNBROKEN_MS).map(({ from, until }) => until - from));
  return covered > 0 ? Math.round((sum(files.map(([{ size }]) => size)) / covered) * DAY_MS) : null;
}

/** Sorts spans, and makes one of those that overlap or lie within `slack` of each other. */
function joined<T extends Span>(spans: readonly T[], slack: number): T[] {
  const result: T[] = [];
  for (const span of spans.toSorted((one, other) => one.from - other.from)) {
    const last = result.at(-1);
    if (last && span.from <= last.until + slack) last.until = Math.max(last.until, span.until);
    else result.push({ ...span });
  }
  return result;
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
