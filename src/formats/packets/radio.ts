import type { PayloadRecord } from "../../records/record.js";

/** Shorter pauses are the usual rhythm of a controller that sends once a second. */
const SHORTEST_PAUSE_MS = 2000;
const MOST_REMEMBERED = 100_000;

/** Whether a packet with these layers came over the air. A radio unit that passes it on keeps its GeoNetworking header. */
export function isByRadio(layers: readonly string[]): boolean {
  return layers.includes("802.11") || layers.includes("GeoNetworking");
}

/**
 * Marks where a radio hears a TLC again after a pause, which may mean only that the receiver was out of range.
 * The mark is the field `unheardSince`, so that it is kept in a capture or an archive that is made from the file.
 */
export class RadioContact {
  readonly #tlcs = new Map<string, { heardAt: number; unheardSince?: number }>();

  hear(record: PayloadRecord): void {
    const { tlc, type, received } = record;
    // An SREM is filed under a TLC too, but a vehicle sent it.
    if (tlc === null || received === null || !["SPATEM", "MAPEM", "SSEM"].includes(type)) return;
    const contact = this.#tlcs.get(tlc) ?? { heardAt: received };
    if (this.#tlcs.size < MOST_REMEMBERED) this.#tlcs.set(tlc, contact);
    const isBack = received - contact.heardAt > SHORTEST_PAUSE_MS;
    if (isBack) contact.unheardSince = contact.heardAt;
    contact.heardAt = received;
    const { unheardSince } = contact;
    // The first SPATEM is marked too, for a reader that leaves the other types out.
    if (unheardSince !== undefined && (isBack || type === "SPATEM")) record.extra = { unheardSince };
    if (type === "SPATEM") contact.unheardSince = undefined;
  }
}
