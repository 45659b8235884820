import type { Defect } from "../defects.js";
import { DEFAULT_TLC_COUNT, tlcIdentifiers } from "../identifiers.js";
import type { Publication } from "../publication.js";
import { DEFAULT_SEED } from "../random.js";
import type { SpatRate } from "../spat-rate.js";
import { Intersection } from "./intersection.js";
import { TENTH_MS } from "./messages/common.js";

/** The first few intersections, and any with a defect, always have vehicles to show. Elsewhere they are rare. */
const BUSY = 3;

export interface SimulationOptions {
  /** Identifiers, or how many of the sandbox's own. Default 3. */
  tlcs?: number | readonly string[];
  seed?: number;
  defects?: readonly Defect[];
  /** Default: ten a second. */
  spat?: SpatRate;
  /** UTC milliseconds. Each intersection publishes its MAPEM in the first tenth of a second. */
  start: number;
}

interface Slot {
  tlc: string;
  /** Milliseconds into each round of a tenth of a second, which spreads the load. */
  phase: number;
  intersection(): Intersection;
  /** The MAPEM is kept, because encoding those of the whole country again would delay a reconnect by a third of a second. */
  map?: Publication;
}

/** Intersections and their traffic, with no clock or I/O of its own: the same options give the same messages. */
export class Simulation {
  readonly #start: number;
  readonly #slots: Slot[];
  readonly #byTlc: Map<string, Slot>;
  /** When the current round began, and whose turn it is. */
  #round: number;
  #cursor = 0;

  constructor({
    tlcs = DEFAULT_TLC_COUNT,
    seed = DEFAULT_SEED,
    defects = [],
    spat = "10hz",
    start,
  }: SimulationOptions) {
    const identifiers = typeof tlcs === "number" ? tlcIdentifiers(tlcs) : tlcs;
    const stray = defects.find(({ tlc }) => !identifiers.includes(tlc));
    if (stray) throw new RangeError(`cannot give ${stray.tlc} the defect ${stray.name}: no such TLC is simulated`);
    this.#start = start;
    this.#round = start;
    this.#slots = identifiers.map((tlc, index) => {
      const own = new Set(defects.filter((defect) => defect.tlc === tlc).map(({ name }) => name));
      const busy = index < BUSY || own.size > 0;
      let built: Intersection | undefined;
      const intersection = (): Intersection => (built ??= new Intersection({ tlc, seed, busy, spat, defects: own }));
      return { tlc, phase: Math.floor((index * TENTH_MS) / identifiers.length), intersection };
    });
    this.#byTlc = new Map(this.#slots.map((slot) => [slot.tlc, slot]));
  }

  /** What is published from the last call up to and including `until`, in order. An unwanted TLC costs nothing. */
  *advance(until: number, isWanted: (tlc: string) => boolean = () => true): Generator<Publication> {
    for (let slot = this.#slots[this.#cursor]; slot; slot = this.#slots[this.#cursor]) {
      const time = this.#round + slot.phase;
      if (time > until) return;
      const first = this.#round === this.#start;
      this.#cursor = (this.#cursor + 1) % this.#slots.length;
      if (this.#cursor === 0) this.#round += TENTH_MS;
      if (!isWanted(slot.tlc)) continue;
      const map = first ? this.mapOf(slot.tlc) : undefined;
      const publications = map ? [map] : [];
      slot.intersection().step(time, publications);
      yield* publications;
    }
  }

  /** Goes on from `time`, which may be earlier, and publishes nothing for the time between. */
  skipTo(time: number): void {
    const into = (((time - this.#start) % TENTH_MS) + TENTH_MS) % TENTH_MS;
    const next = this.#slots.findIndex(({ phase }) => phase >= into);
    this.#round = time - into + (next < 0 ? TENTH_MS : 0);
    this.#cursor = Math.max(0, next);
  }

  /** The MAPEM that a TLC published at the start. */
  mapOf(tlc: string): Publication | undefined {
    const slot = this.#byTlc.get(tlc);
    if (slot) slot.map ??= slot.intersection().map(this.#start + slot.phase);
    return slot?.map;
  }
}
