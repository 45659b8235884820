import type { Batch } from "../records/batch.js";

export interface ArchiveOptions {
  /** The start of the period, as a Date or UTC milliseconds. */
  from?: Date | number;
  /** The end of the period, which is not part of it. */
  until?: Date | number;
  /** Only these TLCs, in any case. */
  tlcs?: readonly string[];
  /** Start at the present, or at `from`, and go on as a recorder writes the folder. */
  follow?: boolean;
  /** Ends the iteration, without an error. */
  signal?: AbortSignal;
  /** Told of damaged files, and of a recorder that has stopped. */
  onWarning?(text: string): void;
}

/** The records and events of captures and Parquet files, or of folders with them, in order of time. */
export async function* readArchive(
  paths: string | readonly string[],
  { from, until, tlcs, follow, signal, onWarning = () => {} }: ArchiveOptions = {},
): AsyncGenerator<Batch> {
  const { openArchive } = await import("./archive.js");
  const selected = tlcs && new Set(tlcs.map((tlc) => tlc.toLowerCase()));
  const isSelected = selected && ((tlc: string): boolean => selected.has(tlc.toLowerCase()));
  const request = { from: from?.valueOf(), until: until?.valueOf(), isSelected, follow };
  yield* (await openArchive([paths].flat(), request, { signal, onDamage: onWarning })).batches;
}
