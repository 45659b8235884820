import { formatDuration } from "../../kit/values/duration.js";
import { plural } from "../../kit/values/text.js";
import type { Item } from "../../records/batch.js";
import type { TlexContext } from "../context.js";
import type { Source } from "./open.js";

const PROGRESS_MS = 250;

interface Reading {
  add(item: Item): void;
  /** The start of the progress line, such as "Checking 3 TLCs". */
  doing(): string;
  /** The length of a live run, to show how much is left. */
  duration: number | undefined;
}

/** Reads a source to its end for a command that prints only then, with a line of progress on a terminal. */
export async function readWithProgress(
  { log }: TlexContext,
  source: Source,
  { add, doing, duration }: Reading,
): Promise<void> {
  const started = Date.now();
  const timer = setInterval(() => {
    const left = source.live && duration ? Math.ceil((started + duration - Date.now()) / 1000) * 1000 : 0;
    const rest = left > 0 ? `, ${formatDuration(left)} to go` : "";
    log.progress(`${doing()}: ${plural(source.totals.records, "message")}${rest}`);
  }, PROGRESS_MS);
  try {
    for await (const batch of source) for (const item of batch) add(item);
  } finally {
    clearInterval(timer);
    log.progress("");
  }
}
