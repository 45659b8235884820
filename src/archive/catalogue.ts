import { dirname, resolve } from "node:path";
import { UnknownFile } from "../formats/format.js";
import { type ReadOptions, readRecords } from "../formats/read.js";
import { errorCode, fileProblem, UsageError } from "../kit/errors.js";
import { timeOf } from "../records/batch.js";
import { OtherParquet } from "./block/file.js";
import { FileBytes } from "./bytes.js";
import type { Found } from "./files.js";
import { contentKey, startsAs } from "./fingerprint.js";
import { isRecordedName } from "./names.js";
import { describePart, judgeBy, type Part } from "./part.js";

/** Two files that have the same fingerprint are also compared in full, up to this size. */
const LARGEST_COMPARED = 64 * 1024 * 1024;

/** The files of an archive, in which a file that is there twice, or both as a capture and as a block, counts once. */
export class Catalogue {
  readonly #parts = new Set<Part>();
  readonly #byContent = new Map<string, Part>();
  readonly #byName = new Map<string, Part[]>();

  static async of(files: readonly Found[], options: ReadOptions): Promise<Catalogue> {
    const catalogue = new Catalogue();
    for (const file of files) {
      const part = describeFound(file, options.skipsUnknown ?? files.length > 1, options);
      if (part) catalogue.add(part);
    }
    if (catalogue.#parts.size > 1) for (const part of catalogue.#parts) await findStart(part, options);
    return catalogue;
  }

  /** By the time at which they start, and otherwise as they were given. */
  get parts(): Part[] {
    return [...this.#parts].sort((one, other) => (one.start === other.start ? 0 : one.start - other.start));
  }

  /** Returns false if the part is a copy, or another form, of one that is already there. The better of the two stays. */
  add(part: Part): boolean {
    const { source } = part;
    const twin = source?.size ? this.#twinOf(part) : undefined;
    if (twin && !isBetter(part, twin)) {
      if (resolve(part.path) !== resolve(twin.path)) twin.copies.push(part);
      return false;
    }
    if (twin) {
      this.#parts.delete(twin);
      part.copies = [...twin.copies.splice(0), twin];
    }
    this.#parts.add(part);
    if (source) {
      this.#byContent.set(contentKey(source), part);
      this.#byName.set(source.name, [...(this.#byName.get(source.name) ?? []), part]);
    }
    return !twin;
  }

  #twinOf(part: Part): Part | undefined {
    if (!part.source) return undefined;
    const same = this.#byContent.get(contentKey(part.source));
    if (same && this.#parts.has(same) && !differWithin(part, same)) return same;
    return this.#byName.get(part.source.name)?.find((other) => this.#parts.has(other) && hasGrown(part, other));
  }
}

/** Describes a file, or warns of it and leaves it out if it is one among others. */
export function describeFound({ path, root }: Found, isOneOfMany: boolean, options: ReadOptions): Part | undefined {
  try {
    return describePart(path);
  } catch (error) {
    // A report may have been saved beside the captures, and a file may have been pruned since the folder was listed.
    if (root !== undefined && (error instanceof OtherParquet || errorCode(error) === "ENOENT")) return undefined;
    if (error instanceof UnknownFile && isOneOfMany) return void options.onDamage(`${error.message}. It is skipped.`);
    if (error instanceof UsageError || errorCode(error) === undefined) throw error;
    throw new UsageError(`Cannot read ${path}: ${fileProblem(error)}`);
  }
}

/** Finds when a packet capture or log export starts, which takes reading its first records. */
async function findStart(part: Part, options: ReadOptions): Promise<void> {
  if (part.kind !== "other" || !part.source) return;
  const quietly = { ...options, onDamage() {}, onNote() {}, skipsUnknown: true };
  for await (const batch of readRecords(part.path, quietly)) {
    if (!batch[0]) continue;
    Object.assign(part, { start: timeOf(batch[0]) ?? -Infinity, ...judgeBy(batch) });
    return;
  }
}

function isBetter(part: Part, twin: Part): boolean {
  const more = (part.source?.size ?? 0) - (twin.source?.size ?? 0);
  return more > 0 || (more === 0 && part.kind === "block" && twin.kind !== "block");
}

function differWithin(one: Part, other: Part): boolean {
  const isComparable = one.kind !== "block" && other.kind !== "block" && one.size <= LARGEST_COMPARED;
  if (!isComparable || resolve(one.path) === resolve(other.path)) return false;
  const content = ({ path, size }: Part): Buffer => FileBytes.with(path, (file) => file.read(0, size));
  return ifStillThere(() => !content(one).equals(content(other))) ?? false;
}

/** Whether one of two files with the same name is an earlier state of the other. */
function hasGrown(one: Part, other: Part): boolean {
  const [earlier, later] = (one.source?.size ?? 0) < (other.source?.size ?? 0) ? [one, other] : [other, one];
  const { source } = earlier;
  if (!source?.size || source.size === later.source?.size) return false;
  const isInSameFolder = resolve(dirname(one.path)) === resolve(dirname(other.path));
  // In one folder, a recorder never uses a name twice.
  const isSameRecording = isInSameFolder && isRecordedName(source.name);
  if (later.kind === "block") return isSameRecording || source.head === later.source?.head;
  return ifStillThere(() => FileBytes.with(later.path, (file) => startsAs(file, source))) ?? isSameRecording;
}

function ifStillThere<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}
