// Gets the maps that `map show` and `map diff` work on: from the live stream, from captures, or from files.
import { stat } from "node:fs/promises";
import { topologiesIn } from "../../formats/itf/folder.js";
import { type Identified, openFile } from "../../formats/open.js";
import { type Given, unwrapped } from "../../formats/pasted/text.js";
import { readIdentified } from "../../formats/read.js";
import { NotFoundError, UsageError } from "../../kit/errors.js";
import { after } from "../../kit/timers.js";
import { listSome, plural } from "../../kit/values/text.js";
import { TlcMap } from "../../map/tlc-map.js";
import { isRecord } from "../../records/batch.js";
import { matcher } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import { type FileFlags, readOptions } from "../input/file-flags.js";
import { givenMessages } from "../input/messages.js";
import { readSelection } from "../input/selection.js";
import type { SourceFlags } from "../source/flags.js";
import { openSource } from "../source/open.js";
import { type KnownMap, MapCollector } from "./collector.js";

/** The exchange sends each TLC's last MAPEM as soon as we connect. */
const LIVE_WAIT_MS = 10_000;
/** How long to wait, once all maps are in, for the SPATEMs that name the signal groups. */
const NAMES_WAIT_MS = 1500;

/** The maps of the live stream, or of `--input`. */
export async function mapsInSource(ctx: TlexContext, flags: SourceFlags): Promise<KnownMap[]> {
  const collector = new MapCollector((text) => ctx.log.warn(text));
  const duration = flags.duration ?? (flags.input ? undefined : LIVE_WAIT_MS);
  const tlcs = await collectSource(ctx, { ...flags, duration }, collector);
  const lacking = tlcs.filter((tlc) => collector.of(tlc).map === TlcMap.empty);
  const maps = collector.maps;
  if (maps.length === 0) {
    throw new NotFoundError(`No MAPEM was found${lacking.length > 0 ? ` for ${listSome(lacking)}` : ""}`, {
      hint: flags.input ? "Check the TLCs and the period." : "Wait longer with --duration, or ask the TLC's supplier.",
    });
  }
  if (lacking.length > 0) ctx.log.warn(`No MAPEM was found for ${listSome(lacking, 10)}.`);
  return maps;
}

/** The maps in files of any kind. */
export async function mapsInFiles(ctx: TlexContext, paths: readonly string[], flags: SourceFlags): Promise<KnownMap[]> {
  const collector = new MapCollector((text) => ctx.log.warn(text));
  const [input, messages]: [string[], string[]] = [[], []];
  for (const path of paths) {
    const found = await asInput(ctx, path);
    if (found) input.push(...found);
    else messages.push(path);
  }
  if (input.length > 0) await collectSource(ctx, { ...flags, input }, collector);
  if (messages.length > 0) await collectMessages(ctx, messages, flags, collector);
  const maps = collector.maps;
  if (maps.length > 0) return maps;
  const whose = flags.tlc || flags.tlcFile || flags.where ? " of the selected TLCs" : "";
  throw new NotFoundError(`There is no MAPEM or topology${whose} in ${listSome(paths)}`);
}

/**
 * The paths to read as `--input`. It is `undefined` for stdin and for bare messages, which are read as `decode` reads
 * them.
 */
async function asInput({ log }: TlexContext, path: string): Promise<string[] | undefined> {
  const info = await stat(path).catch(() => undefined);
  if (info?.isDirectory()) {
    const topologies = await topologiesIn(path);
    if (topologies.length === 0) return [path];
    log.note(
      `Reading ${plural(topologies.length, "topology file")} in ${path}. Any captures in that folder are not read.`,
    );
    return topologies;
  }
  const file = info?.isFile() ? await openFile(path).catch(() => undefined) : undefined;
  await file?.close();
  return file?.format || file?.head.text.startsWith("PAR1") ? [path] : undefined;
}

/** Reads a source into the collector, and returns the TLCs that were asked for. */
async function collectSource(
  ctx: TlexContext,
  flags: SourceFlags,
  collector: MapCollector,
): Promise<readonly string[]> {
  const source = await openSource(ctx, flags, { forAnalysis: true });
  let cancel: (() => void) | undefined;
  for await (const batch of source) {
    for (const item of batch) if (isRecord(item)) collector.add(item);
    if (!source.live) continue;
    const all = source.tlcs.map((tlc) => collector.of(tlc));
    if (all.some(({ map }) => map === TlcMap.empty || map.isWhole === false)) continue;
    if (all.every(({ map, spatemsRead }) => map.isWhole && spatemsRead > 0)) source.stop();
    cancel ??= after(NAMES_WAIT_MS, () => source.stop());
  }
  cancel?.();
  return source.tlcs;
}

async function collectMessages(
  ctx: TlexContext,
  messages: readonly string[],
  flags: SourceFlags & FileFlags,
  collector: MapCollector,
): Promise<void> {
  const isSelected = matcher(await readSelection(ctx, flags));
  async function* recordsIn(file: Identified): AsyncGenerator<Given[]> {
    for await (const batch of readIdentified(file, readOptions(ctx, flags))) yield batch.filter(isRecord);
  }
  const readers = { file: (file: Identified) => file.format && recordsIn(file) };
  for await (const given of givenMessages(ctx, { messages, files: [] }, readers)) {
    for (const each of given) {
      if (each instanceof UsageError) throw each;
      if (each.tlc === null || isSelected(each.tlc)) collector.add(unwrapped(each, (text) => ctx.log.note(text)));
    }
  }
}
