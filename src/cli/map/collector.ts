import { topologyOf } from "../../formats/itf/read.js";
import type { GroupRef } from "../../map/conflicts.js";
import { TlcMap } from "../../map/tlc-map.js";
import { declaredFor, type Topology } from "../../map/topology.js";
import type { PayloadRecord } from "../../records/record.js";

/** A SPATEM may hold only some groups, so this many are read after each new map to learn the groups' names. */
const SPATEMS_FOR_NAMES = 10;

/** The map of one TLC, as far as the records so far show it. */
export class KnownMap {
  map = TlcMap.empty;
  /** Set if the map was read from a topology file. */
  topology: Topology | undefined;
  /** When the newest part of the map was received, or the topology was made. */
  time: number | null = null;
  spatemsRead = 0;
  /** By intersection id and signal group. */
  readonly #groupNames = new Map<string, string>();

  constructor(readonly tlc: string | null) {}

  nameOf({ intersection: { id }, group }: GroupRef): string | undefined {
    return declaredFor(this.topology, id)?.groups.get(group)?.name ?? this.#groupNames.get(`${id.id} ${group}`);
  }

  /** Takes in a record. If it is a MAPEM that does not decode, the reason is returned. */
  add(record: PayloadRecord): string | undefined {
    if (record.type === "SPATEM" && this.spatemsRead < SPATEMS_FOR_NAMES) this.#learnNames(record);
    if (record.type !== "MAPEM" || (this.map.has(record.payload) && !topologyOf(record))) return undefined;
    const { message } = record;
    if (!message || !("map" in message)) return record.error;
    const topology = topologyOf(record);
    const next = topology?.map ?? this.map.with(record.payload, message);
    if (next === this.map) return undefined;
    [this.map, this.topology, this.time, this.spatemsRead] = [next, topology, record.received, 0];
    return undefined;
  }

  #learnNames({ message }: PayloadRecord): void {
    this.spatemsRead++;
    for (const { id, states } of message && "spat" in message ? message.spat.intersections : []) {
      for (const { signalGroup, movementName } of states) {
        if (movementName !== undefined) this.#groupNames.set(`${id.id} ${signalGroup}`, movementName);
      }
    }
  }
}

/** Keeps the present map of each TLC in a stream of records. */
export class MapCollector {
  readonly #byTlc = new Map<string, KnownMap>();
  readonly #warned = new Set<KnownMap>();

  constructor(private readonly warn: (text: string) => void) {}

  /** The TLCs that have a map, in order. */
  get maps(): KnownMap[] {
    return [...this.#byTlc]
      .sort(([a], [b]) => a.localeCompare(b))
      .flatMap(([, known]) => (known.map === TlcMap.empty ? [] : known));
  }

  /** The map of a TLC. Messages that name no TLC share one map. */
  of(tlc: string | null): KnownMap {
    const key = tlc?.toLowerCase() ?? "";
    const known = this.#byTlc.get(key) ?? new KnownMap(tlc);
    this.#byTlc.set(key, known);
    return known;
  }

  add(record: PayloadRecord): void {
    const known = this.of(record.tlc);
    const problem = known.add(record);
    if (problem === undefined || this.#warned.has(known)) return;
    this.#warned.add(known);
    this.warn(`A MAPEM${known.tlc === null ? "" : ` of ${known.tlc}`} does not decode, and is left out: ${problem}`);
  }
}
