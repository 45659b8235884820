import { hash } from "node:crypto";
import { type Item, isRecord } from "../../records/batch.js";

const ID_LENGTH = 27;

/** `tlex.NLZH0023.SPATEM`, or `tlex._events.gap`. What would split a subject or match others is percent-encoded. */
export function subjectOf(item: Item, prefix: string): string {
  if (!isRecord(item)) return eventSubject(item.event, prefix);
  const tlc = item.tlc?.replace(/^_|[^\w-]/g, (character) => `%${Buffer.from(character).toString("hex")}`);
  return `${prefix}.${tlc || "_unknown"}.${item.type}`;
}

export function eventSubject(name: string, prefix: string): string {
  return `${prefix}._events.${name}`;
}

/** Checkpoints are for tlex's own readers, so they lie outside `tlex._events.>` and `tlex.*.*`, which others subscribe to. */
export function checkpointSubject(name: string, prefix: string): string {
  return `${prefix}._reader._events.${name}`;
}

/** The TLC that a record's subject names, or `undefined` for the subject of an event. */
export function tlcOfSubject(subject: string): string | undefined {
  const token = subject.split(".").at(-2) ?? "";
  if (token === "_events") return undefined;
  return token.replace(/%([\da-f]{2})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Derives each message's id from its line, so that neither a retry nor forwarding a capture twice adds a duplicate. */
export class MessageIds {
  readonly #seen = new Map<string, number>();
  #time: number | null = null;

  next(item: Item, line: Uint8Array): string {
    // A line holds its time, so equal lines are real repeats within one millisecond. Each gets a number of its own.
    if (isRecord(item) && item.received !== this.#time) {
      this.#time = item.received;
      this.#seen.clear();
    }
    const digest = hash("sha256", line, "base64url").slice(0, ID_LENGTH);
    const repeats = this.#seen.get(digest) ?? 0;
    this.#seen.set(digest, repeats + 1);
    return repeats === 0 ? digest : `${digest}.${repeats}`;
  }
}
