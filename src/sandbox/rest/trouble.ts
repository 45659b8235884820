import type { Tlc } from "../exchange/directory.js";

type Spell = "outage" | "unauthorized" | "forbidden" | "refuse";

/** The faults that affect the REST API now. */
export class ApiTrouble {
  readonly #until = new Map<Spell, number>();
  #requestsInOutage = 0;
  #shrinksNextList = false;

  begin(spell: Spell, durationMs: number): void {
    this.#until.set(spell, performance.now() + durationMs);
    if (spell === "outage") this.#requestsInOutage = 0;
  }

  has(spell: Spell): boolean {
    return performance.now() < (this.#until.get(spell) ?? 0);
  }

  /** An outage drops every third request without an answer. */
  dropsRequest(): boolean {
    return this.has("outage") && ++this.#requestsInOutage % 3 === 0;
  }

  shrinkNextList(): void {
    this.#shrinksNextList = true;
  }

  /** The registry as the next answer gives it. */
  listed(tlcs: Tlc[]): Tlc[] {
    const shrinks = this.#shrinksNextList;
    this.#shrinksNextList = false;
    return shrinks ? tlcs.slice(0, Math.ceil(tlcs.length / 3)) : tlcs;
  }
}
