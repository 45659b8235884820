import { existsSync } from "node:fs";
import { UnknownFile } from "../formats/format.js";
import type { ReadOptions } from "../formats/read.js";
import { errorCode } from "../kit/errors.js";
import { formatSize } from "../kit/values/numbers.js";
import { plural } from "../kit/values/text.js";
import { isRecord } from "../records/batch.js";
import type { PayloadRecord } from "../records/record.js";
import { BlockFile } from "./block/file.js";
import { FileBytes } from "./bytes.js";
import { KnownMaps } from "./known-maps.js";
import { blockPathOf, keptMapsPathOf } from "./names.js";
import type { Part } from "./part.js";
import { PartReader } from "./part-reader.js";
import { contextView, wholeView } from "./view.js";

/** If more than this is missing between two files, a map may have changed unseen. */
const LONGEST_HOLE_MS = 60_000;

/**
 * The MAPEMs of some TLCs that were valid when a file began. A block holds them. For a journal, the files before it
 * are searched from the newest back, until each TLC's last MAPEM or connection is found, or `mostBytes` have been read.
 */
export async function mapsBefore(
  part: Part,
  tlcs: readonly string[],
  options: ReadOptions,
  mostBytes = Infinity,
): Promise<PayloadRecord[]> {
  const wanted = new Set(tlcs);
  const found: PayloadRecord[] = [];
  // Damage in a file is reported to those who ask for that file's records.
  const quietly = { ...options, onDamage() {}, parse: undefined, skipsUnknown: true };
  let searched = 0;
  for (let later = part; wanted.size > 0; ) {
    const stored = await storedMaps(later, quietly);
    if (stored) return [...found, ...stored.filter(({ tlc }) => tlc !== null && wanted.has(tlc))];
    const earlier = later.previous;
    if (!earlier || later.start - earlier.until > LONGEST_HOLE_MS) break;
    if (earlier.kind !== "block" && searched >= mostBytes) {
      options.onDamage(
        `The MAPEMs of ${plural(wanted.size, "TLC")} lie more than ${formatSize(mostBytes)} of captures back, and are left out. After "tlex archive compact", every file has its own.`,
      );
      break;
    }
    searched += earlier.size;
    const known = new KnownMaps();
    let opensWith: ReadonlySet<string> | undefined;
    for await (const batch of new PartReader(earlier).read(contextView(quietly, (tlc) => wanted.has(tlc)))) {
      for (const item of batch) {
        opensWith ??= new Set(!isRecord(item) && item.event === "capture" ? item.tlcs : wanted);
        known.add(item);
      }
    }
    const settled = [...wanted].filter((tlc) => known.has(tlc) || opensWith?.has(tlc) === false);
    found.push(...known.take(settled));
    for (const tlc of settled) wanted.delete(tlc);
    later = earlier;
  }
  return found;
}

/** The MAPEMs of all TLCs that were valid when a file began. */
export async function mapsAtStart(part: Part, options: ReadOptions): Promise<PayloadRecord[]> {
  const tlcs = part.opensWith ?? (part.isOurs ? part.tlcs : []);
  return (await storedMaps(part, { ...options, onDamage() {} })) ?? mapsBefore(part, tlcs, options);
}

/** The maps that a block carries, or that were kept for a journal when the files before it were pruned. */
async function storedMaps(part: Part, options: ReadOptions): Promise<PayloadRecord[] | undefined> {
  const kept = keptMapsPathOf(part.path);
  try {
    if (part.kind === "block" || !existsSync(part.path)) {
      const path = part.kind === "block" ? part.path : blockPathOf(part.path);
      return FileBytes.with(path, (file) => new BlockFile(file).maps());
    }
    if (!existsSync(kept)) return undefined;
    const maps: PayloadRecord[] = [];
    const reader = new PartReader({ ...part, path: kept, kind: "block" });
    for await (const batch of reader.read(wholeView(options))) maps.push(...batch.filter(isRecord));
    return maps;
  } catch (error) {
    if (error instanceof UnknownFile || errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}
