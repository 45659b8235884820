import { type Item, isRecord } from "../records/batch.js";
import { PayloadRecord } from "../records/record.js";

/** A large intersection comes in several MAPEMs. */
const MOST_MAPS_PER_TLC = 16;

/** The MAPEMs of each TLC that are valid after the items so far. */
export class KnownMaps {
  /** By TLC and then by payload, oldest first. */
  readonly #maps = new Map<string, Map<string, PayloadRecord>>();
  /** The TLCs that events have named. If a later `capture` event lacks one, its recording broke off and its maps go. */
  #announced = new Set<string>();

  get size(): number {
    return this.#maps.size;
  }

  add(item: Item): void {
    if (isRecord(item)) {
      if (item.type === "MAPEM" && item.tlc !== null) this.#keep(item.tlc, item);
    } else if (item.event === "connected" || item.event === "scope") {
      // A map may have changed while we were away, and the exchange sends the valid one again.
      for (const tlc of item.event === "scope" ? item.added : item.tlcs) {
        this.#maps.set(tlc, new Map());
        this.#announced.add(tlc);
      }
    } else if (item.event === "capture") {
      const listed = new Set(item.tlcs);
      for (const tlc of this.#announced) if (!listed.has(tlc)) this.#maps.delete(tlc);
      this.#announced = listed;
    }
  }

  /** Whether the items tell which maps the TLC has, even if that is none. */
  has(tlc: string): boolean {
    return this.#maps.has(tlc);
  }

  /** Gives the maps of these TLCs, or of all, and forgets them. */
  take(tlcs: Iterable<string> = [...this.#maps.keys()]): PayloadRecord[] {
    return [...tlcs].flatMap((tlc) => {
      const maps = [...(this.#maps.get(tlc)?.values() ?? [])];
      this.#maps.delete(tlc);
      return maps.filter((map, index) => !maps.slice(index + 1).some((later) => replaces(later, map)));
    });
  }

  #keep(tlc: string, record: PayloadRecord): void {
    const maps = this.#maps.get(tlc) ?? new Map<string, PayloadRecord>();
    const key = record.payload.toString("latin1");
    maps.delete(key);
    const [oldest = key] = maps.set(key, record).keys();
    if (maps.size > MOST_MAPS_PER_TLC) maps.delete(oldest);
    this.#maps.set(tlc, maps);
  }
}

/** A MAPEM replaces an earlier one of the same intersection, unless it is another part of the same revision. */
function replaces({ message: later }: PayloadRecord, { message: earlier }: PayloadRecord): boolean {
  if (!later || !("map" in later)) return false;
  if (!earlier || !("map" in earlier)) return true;
  const isSamePart = later.map.layerID === earlier.map.layerID;
  return (earlier.map.intersections ?? []).every(({ id, revision }) =>
    later.map.intersections?.some(
      (other) => other.id.id === id.id && other.id.region === id.region && (isSamePart || other.revision !== revision),
    ),
  );
}

/** The same record, as if it had come at another time. */
export function receivedAt(record: PayloadRecord, time: number): PayloadRecord {
  const { tlc, payloadType, bytes, start, end, origin, published, sent, publisher } = record;
  return new PayloadRecord(tlc, payloadType, bytes, start, end, time, origin, published, sent, publisher);
}
