import { UsageError } from "../../kit/errors.js";
import type { Output } from "../../kit/output/output.js";
import { listSome } from "../../kit/values/text.js";
import { isTooLargeForConflicts } from "../../map/conflicts.js";
import type { TlexContext } from "../context.js";
import type { SourceFlags } from "../source/flags.js";
import type { KnownMap } from "./collector.js";
import { type Feature, featureCollection, mapFeatures } from "./geojson.js";
import { LISTS, type ListName } from "./lists.js";
import { mapsInFiles, mapsInSource } from "./load.js";
import { MapRows, type Row } from "./rows.js";
import { printTables } from "./tables.js";

export interface ShowFlags extends SourceFlags {
  list?: ListName;
}

/** The `kind` of the features that each list has. */
const FEATURE_KINDS: Partial<Record<ListName, string>> = {
  intersections: "intersection",
  lanes: "lane",
  connections: "connection",
};

/** What `--quiet` prints of a row. */
const IDS: Record<ListName, (row: Row) => unknown> = {
  intersections: ({ intersection }) => intersection,
  groups: ({ group }) => group,
  lanes: ({ laneID }) => laneID,
  connections: ({ fromLane, toLane }) => `${fromLane} ${toLane}`,
  conflicts: ({ group, otherGroup }) => `${group} ${otherGroup}`,
  faults: ({ fault }) => fault,
};

export async function showMaps(ctx: TlexContext, files: readonly string[], flags: ShowFlags): Promise<void> {
  const { out } = ctx;
  const { list } = flags;
  if (files.length > 0 && flags.input) throw new UsageError("Give either files or --input, not both");
  if (out.format === "geojson" && list && !FEATURE_KINDS[list]) {
    throw new UsageError(`GeoJSON has no ${list}`, { hint: "Use --list intersections, lanes or connections." });
  }
  const maps = files.length > 0 ? await mapsInFiles(ctx, files, flags) : await mapsInSource(ctx, flags);
  tellLimits(ctx, maps);
  const names = await ctx.names();
  const all = maps.map((known) => new MapRows(known, names.of(known.tlc) ?? known.topology?.name ?? null));

  if (out.format === "geojson") {
    for (const piece of featureCollection(features(all, list))) await out.write(piece);
  } else if (out.format === "table") {
    for (const [index, rows] of all.entries()) {
      await out.write(index > 0 ? "\n" : "");
      await printTables(out, rows, list ? [list] : LISTS);
    }
  } else {
    await printData(out, all, list);
  }
}

function* features(all: readonly MapRows[], list: ListName | undefined): Generator<Feature[]> {
  for (const rows of all)
    yield mapFeatures(rows).filter(({ properties }) => !list || properties.kind === FEATURE_KINDS[list]);
}

/** Prints JSON as one object with every list, unless one list was asked for. CSV and NDJSON always hold one list. */
function printData(out: Output, all: readonly MapRows[], list: ListName | undefined): Promise<void> {
  const rowsOf = (name: ListName): Row[] => all.flatMap((rows) => rows.list(name));
  const chosen = list ?? "lanes";
  const view = { id: (row: Row): string => String(IDS[chosen](row)) };
  if (out.format === "json" && !list) {
    return out.document(Object.fromEntries(LISTS.map((name) => [name, rowsOf(name)])), [], view);
  }
  const rows = rowsOf(chosen);
  return out.document(rows, rows, view);
}

function tellLimits({ log, out }: TlexContext, maps: readonly KnownMap[]): void {
  const tell = (isConcerned: (known: KnownMap) => boolean, text: (tlcs: string) => string): void => {
    const tlcs = maps.filter(isConcerned).map(({ tlc }) => tlc ?? "the TLC");
    if (tlcs.length > 0) log.warn(text(listSome(tlcs)));
  };
  tell(
    ({ map, topology }) => map.isWhole === false && !topology,
    (tlcs) => `Parts of the MAPEM of ${tlcs} are missing, so some lanes and conflicts are too.`,
  );
  tell(
    ({ map }) => isTooLargeForConflicts(map),
    (tlcs) => `The map of ${tlcs} has too many connections to work out its conflicts.`,
  );
  tell(
    ({ map }) => out.format === "geojson" && map.intersections.some(({ position }) => !position),
    (tlcs) => `The map of ${tlcs} has no position, so its features have no geometry.`,
  );
}
