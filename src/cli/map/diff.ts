import { ExitCode, NotFoundError, UsageError } from "../../kit/errors.js";
import type { Output } from "../../kit/output/output.js";
import { listSome, plural, printable } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";
import { diffDeclarations } from "../../map/declaration-diff.js";
import { diffMaps } from "../../map/diff.js";
import { type Difference, pairUp } from "../../map/differences.js";
import { TlcMap } from "../../map/tlc-map.js";
import { isRecord } from "../../records/batch.js";
import type { TlexContext } from "../context.js";
import type { SourceFlags } from "../source/flags.js";
import { openSource } from "../source/open.js";
import { type KnownMap, MapCollector } from "./collector.js";
import { mapsInFiles } from "./load.js";

export interface DiffFlags extends SourceFlags {
  exitCode?: boolean;
}

/** How one TLC's map differs. `time` is when the change was received, and absent when two files are compared. */
interface Change {
  known: KnownMap;
  time: number | null;
  differences: Difference[];
}

export async function diff(
  ctx: TlexContext,
  before: string | undefined,
  after: string | undefined,
  flags: DiffFlags,
): Promise<void> {
  const areFiles = before !== undefined && after !== undefined && !flags.input;
  if (!areFiles && !(flags.input && before === undefined)) {
    throw new UsageError("Give two files to compare, or --input", {
      hint: 'Write "tlex map diff old.xml new.xml", or "tlex map diff --input captures/".',
    });
  }
  const all = areFiles ? await compareFiles(ctx, before, after, flags) : await changesInCaptures(ctx, flags);
  const changes = all.filter(({ differences }) => differences.length > 0);
  if (flags.exitCode && changes.length > 0) ctx.exitCode = ExitCode.problemsFound;

  const { out } = ctx;
  const names = await ctx.names();
  const nameOf = ({ tlc, topology }: KnownMap): string | null => names.of(tlc) ?? topology?.name ?? null;
  if (out.format === "table") {
    if (changes.length === 0) return out.write(areFiles ? "No differences.\n" : "No MAPEM changed.\n");
    for (const [index, change] of changes.entries()) await printChange(out, change, nameOf(change.known), index === 0);
    return;
  }
  const rows = changes.flatMap(({ known, time, differences }) =>
    differences.map(({ intersection, subject, change, lane = null, text }) => ({
      time: time === null ? null : new Date(time).toJSON(),
      tlc: known.tlc,
      name: nameOf(known),
      intersection,
      subject,
      change,
      laneID: lane,
      message: text,
    })),
  );
  const listed = out.format === "quiet" ? [...new Map(rows.map((row) => [row.tlc, row])).values()] : rows;
  return out.document(rows, listed, { id: ({ tlc, intersection }) => tlc ?? intersection });
}

/**
 * Compares the maps of the same TLC in both files. If each file has one map, those are compared even if their TLCs
 * differ.
 */
async function compareFiles(ctx: TlexContext, before: string, after: string, flags: DiffFlags): Promise<Change[]> {
  const [old, now] = [await mapsInFiles(ctx, [before], flags), await mapsInFiles(ctx, [after], flags)];
  const pairs = pairUp(
    old,
    now,
    (a, b) => a.tlc?.toLowerCase() === b.tlc?.toLowerCase(),
    (a, b) => (a.tlc === null || b.tlc === null) && a.map.intersections.some(({ id }) => b.map.intersection(id)),
    () => old.length === 1 && now.length === 1,
  );
  const changes = pairs.flatMap(([a, b]) => (a && b ? compare(ctx, a, b) : []));
  if (changes.length === 0) throw new NotFoundError(`${before} and ${after} have no TLC in common`);
  const lone = pairs.flatMap(([a, b, { tlc }]) => (a && b ? [] : (tlc ?? [])));
  if (lone.length > 0) ctx.log.note(`Not compared, as only one side has them: ${listSome(lone)}.`);
  return changes;
}

function compare({ log }: TlexContext, a: KnownMap, b: KnownMap): Change {
  if ([a, b].some(({ map, topology }) => map.isWhole === false && !topology)) {
    log.warn(`Parts of the MAPEM of ${b.tlc ?? "the TLC"} are missing, so only the others are compared.`);
  }
  const differences = diffMaps(a.map, b.map, { isConverted: !a.topology !== !b.topology });
  if (a.topology && b.topology) differences.push(...diffDeclarations(a.topology, b.topology));
  return { known: b.tlc === null ? a : b, time: null, differences };
}

async function changesInCaptures(ctx: TlexContext, flags: DiffFlags): Promise<Change[]> {
  const collector = new MapCollector((text) => ctx.log.warn(text));
  /** Each TLC's last map that had all its parts. */
  const settled = new Map<KnownMap, TlcMap>();
  const changes: Change[] = [];
  for await (const batch of await openSource(ctx, { ...flags, type: ["MAPEM"] }, { forAnalysis: true })) {
    for (const record of batch.filter(isRecord)) {
      collector.add(record);
      const known = collector.of(record.tlc);
      const [before, now] = [settled.get(known) ?? TlcMap.empty, known.map];
      const isComing = now.isWhole === false || (now.isWhole === undefined && now.parts.length < before.parts.length);
      if (isComing) continue;
      if (!now.extends(before)) changes.push({ known, time: known.time, differences: diffMaps(before, now) });
      settled.set(known, now);
    }
  }
  const count = collector.maps.length;
  if (count === 0) throw new NotFoundError("No MAPEM was found", { hint: "Check the TLCs and the period." });
  ctx.log.note(`Followed the MAPEMs of ${plural(count, "TLC")}.`);
  return changes;
}

async function printChange(out: Output, change: Change, name: string | null, isFirst: boolean): Promise<void> {
  const { default: wrap } = await import("wrap-ansi");
  const { known, time, differences } = change;
  const marks = { added: out.color.green("+"), removed: out.color.red("-"), moved: "~", changed: "~" };
  const blocks = [...new Set(differences.map(({ intersection }) => intersection))].map((intersection) => {
    const title = [time !== null && formatLocalTime(time), known.tlc, name, `intersection ${intersection}`];
    const lines = differences
      .filter((each) => each.intersection === intersection)
      .map(
        ({ change, text }) => `  ${marks[change]} ${wrap(printable(text), out.width - 4).replaceAll("\n", "\n    ")}\n`,
      );
    return `${out.color.bold(printable(title.filter(Boolean).join("  ")))}\n${lines.join("")}`;
  });
  return out.write((isFirst ? "" : "\n") + blocks.join("\n"));
}
